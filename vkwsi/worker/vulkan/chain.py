"""Structs for pNext chains, including those that are newer than the `vulkan` package."""

from vkwsi.worker.vulkan.api import NULL, CData, ffi, keeping

POISON = 0xCDCDCDCD
"""In an output field, this shows that the driver didn't write it."""


class Link:
    """A struct of sType, pNext and 32-bit words; a pointer takes two, and must be aligned."""

    def __init__(self, name: str, stype: int, words: list[int]) -> None:
        self.name = name
        header = ffi.sizeof("VkBaseOutStructure")
        self._memory = ffi.new("uint64_t[]", (header + 4 * len(words) + 7) // 8)
        self.pointer = ffi.cast("void*", self._memory)
        self._header = ffi.cast("uint32_t*", self._memory)
        self._next = ffi.cast("void**", self._memory) + 1
        self._words = self._header + header // 4
        self._words[0 : len(words)] = words
        self._initial = words
        self._stype = self._header[0] = stype
        self._linked: CData = NULL

    @property
    def words(self) -> list[int]:
        return list(self._words[0 : len(self._initial)])

    @property
    def untouched(self) -> bool:
        return self.words == self._initial

    @property
    def header_intact(self) -> bool:
        return bool(self._header[0] == self._stype and self._next[0] == self._linked)

    def as_struct(self, type_name: str) -> CData:
        return keeping(ffi.cast(f"{type_name}*", self.pointer), self)

    def link_to(self, following: CData) -> None:
        self._linked = self._next[0] = following


def chain(*links: Link) -> CData:
    """Join the links, and give the pointer to the first. The caller keeps them alive."""
    head = NULL
    for link in reversed(links):
        link.link_to(head)
        head = link.pointer
    return head
