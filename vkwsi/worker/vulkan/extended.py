"""What extensions add to a surface's capabilities."""

from collections.abc import Iterator

from vkwsi.model import names
from vkwsi.model.capabilities import ModeCapabilities, PresentTiming, Scaling
from vkwsi.model.geometry import Extent
from vkwsi.model.surface import OddBoolean
from vkwsi.worker.vulkan import api
from vkwsi.worker.vulkan.api import CData, ffi
from vkwsi.worker.vulkan.chain import POISON, Link, chain
from vkwsi.worker.vulkan.instance import CAPABILITIES_2, VULKAN_1_1
from vkwsi.worker.vulkan.settings import mode_is_valid
from vkwsi.worker.vulkan.surface import VulkanSurface, read_capabilities

Answers = dict[str, object]
"""Fields of ExtendedCapabilities."""

_MAINTENANCE = {"VK_KHR_surface_maintenance1", "VK_EXT_surface_maintenance1"}
_COMPATIBLE_MODE_SLOTS = 64
_CAPABILITY_WORDS = ffi.sizeof("VkSurfaceCapabilitiesKHR") // 4

# field: extension, struct, sType, number of words
_OUTPUTS = {
    "supports_protected": (
        "VK_KHR_surface_protected_capabilities",
        "VkSurfaceProtectedCapabilitiesKHR",
        1000239000,
        1,
    ),
    "shared_present_supported_usage_flags": (
        "VK_KHR_shared_presentable_image",
        "VkSharedPresentSurfaceCapabilitiesKHR",
        1000111000,
        1,
    ),
    "present_id2_supported": (
        "VK_KHR_present_id2",
        "VkSurfaceCapabilitiesPresentId2KHR",
        1000479000,
        1,
    ),
    "present_wait2_supported": (
        "VK_KHR_present_wait2",
        "VkSurfaceCapabilitiesPresentWait2KHR",
        1000480000,
        1,
    ),
    "present_timing": (
        "VK_EXT_present_timing",
        "VkPresentTimingSurfaceCapabilitiesEXT",
        1000208008,
        4,
    ),
}


class ExtendedQueries:
    """Instance extensions are the union of all drivers', so any struct may stay unfilled."""

    def __init__(self, surface: VulkanSurface) -> None:
        self._surface = surface
        self._gpu = gpu = surface.gpu
        self._usable = set(gpu.instance.extensions)
        if gpu.api_version >= VULKAN_1_1 or (
            "VK_KHR_get_physical_device_properties2" in self._usable
        ):
            self._usable.update(gpu.extensions)
        self.unanswered: list[str] = []
        self.damaged: list[str] | None = None
        self.odd_booleans: list[OddBoolean] = []

    def ask(self, present_modes: list[str]) -> Iterator[Answers]:
        if CAPABILITIES_2 in self._usable:
            yield self._chained_outputs()
            monitor = self._surface.window.monitor_handle()
            if monitor and "VK_EXT_full_screen_exclusive" in self._usable:
                yield self._full_screen_exclusive(monitor)
        if self._usable & _MAINTENANCE:
            valid = [m for m in dict.fromkeys(present_modes) if mode_is_valid(self._gpu, m)]
            yield {"modes": [self.mode_capabilities(mode) for mode in valid]}
        if "VK_EXT_display_surface_counter" in self._usable:
            counters = self.capabilities_2_ext().supportedSurfaceCounters
            yield {"supported_surface_counters": names.SURFACE_COUNTER.bits(counters)}

    def capabilities_2(self, inputs: list[Link], outputs: list[Link]) -> Link:
        """Make the query, and note any struct that it damaged."""
        handle = int(ffi.cast("uintptr_t", self._surface.handle))
        info = Link("VkPhysicalDeviceSurfaceInfo2KHR", 1000119000, _split(handle))
        answer = Link("VkSurfaceCapabilities2KHR", 1000119001, [0] * _CAPABILITY_WORDS)
        self._gpu.vk.require(
            "vkGetPhysicalDeviceSurfaceCapabilities2KHR",
            self._gpu.handle,
            chain(info, *inputs),
            chain(answer, *outputs),
        )
        damaged = [link.name for link in (info, *inputs) if not link.untouched]
        damaged += [k.name for k in (info, answer, *inputs, *outputs) if not k.header_intact]
        self.damaged = list(dict.fromkeys([*(self.damaged or []), *damaged]))
        return answer

    def capabilities_2_ext(self) -> CData:
        struct = api.new("VkSurfaceCapabilities2EXT")
        call = "vkGetPhysicalDeviceSurfaceCapabilities2EXT"
        self._gpu.vk.require(call, self._gpu.handle, self._surface.handle, struct)
        return struct

    def mode_capabilities(self, mode: str) -> ModeCapabilities:
        scaling = Link("VkSurfacePresentScalingCapabilitiesKHR", 1000274001, [POISON] * 7)
        answer, compatible = self.query_mode(mode, _COMPATIBLE_MODE_SLOTS, [scaling])
        base = read_capabilities(answer.as_struct("VkSurfaceCapabilities2KHR").surfaceCapabilities)
        return ModeCapabilities(
            present_mode=mode,
            min_image_count=base.min_image_count,
            max_image_count=base.max_image_count,
            min_image_extent=base.min_image_extent,
            max_image_extent=base.max_image_extent,
            scaling=_scaling(scaling.words) if self._answered(scaling) else None,
            compatible_modes=compatible,
            compatible_modes_one_slot=self.query_mode(mode, 1, [])[1] if compatible else None,
        )

    def query_mode(
        self, mode: str, slots: int, outputs: list[Link]
    ) -> tuple[Link, list[str] | None]:
        """The capabilities under one present mode, and up to `slots` modes compatible with it."""
        asked = Link("VkSurfacePresentModeKHR", 1000274000, [names.PRESENT_MODE.number(mode)])
        modes = ffi.new("uint32_t[]", [POISON] * (slots + _COMPATIBLE_MODE_SLOTS))
        compatibility = Link("VkSurfacePresentModeCompatibilityKHR", 1000274002, [0] * 4)
        struct = compatibility.as_struct("VkSurfacePresentModeCompatibilityEXT")
        struct.presentModeCount = slots
        struct.pPresentModes = ffi.cast("void*", modes)
        answer = self.capabilities_2([asked], [*outputs, compatibility])
        if struct.presentModeCount == slots and modes[0] == POISON:
            self._note_unanswered(compatibility)
            return answer, None
        overrun = [n + 1 for n in range(slots, len(modes)) if modes[n] != POISON]
        written = modes[0 : max(overrun, default=min(struct.presentModeCount, slots))]
        return answer, [names.PRESENT_MODE.name(number) for number in written]

    def _chained_outputs(self) -> Answers:
        links = {
            field: Link(struct, stype, [POISON] * words)
            for field, (extension, struct, stype, words) in _OUTPUTS.items()
            if extension in self._usable
        }
        self.capabilities_2([], list(links.values()))
        return {f: self._read(f, link) for f, link in links.items() if self._answered(link)}

    def _read(self, field: str, link: Link) -> object:
        first, *rest = link.words
        if field == "shared_present_supported_usage_flags":
            return names.USAGE.bits(first)
        if field == "present_timing":
            return PresentTiming(
                present_timing_supported=self._boolean(link, first),
                present_at_absolute_time_supported=self._boolean(link, rest[0]),
                present_at_relative_time_supported=self._boolean(link, rest[1]),
                present_stage_queries=names.PRESENT_STAGE.bits(_unpoisoned(rest[2])),
            )
        return self._boolean(link, first)

    def _full_screen_exclusive(self, monitor: int) -> Answers:
        where = Link("VkSurfaceFullScreenExclusiveWin32InfoEXT", 1000255001, _split(monitor))
        support = Link("VkSurfaceCapabilitiesFullScreenExclusiveEXT", 1000255002, [POISON])
        self.capabilities_2([where], [support])
        if not self._answered(support):
            return {}
        return {"full_screen_exclusive_supported": self._boolean(support, support.words[0])}

    def _answered(self, link: Link) -> bool:
        if link.untouched:
            self._note_unanswered(link)
        return not link.untouched

    def _note_unanswered(self, link: Link) -> None:
        if link.name not in self.unanswered:
            self.unanswered.append(link.name)

    def _boolean(self, link: Link, word: int) -> bool:
        if word not in (0, 1, POISON):
            self.odd_booleans.append(OddBoolean(source=link.name, value=word))
        return bool(_unpoisoned(word))


def _unpoisoned(word: int) -> int:
    return 0 if word == POISON else word


def _split(handle: int) -> list[int]:
    """A 64-bit value as two words, in this machine's byte order."""
    value = ffi.new("uint64_t*", handle)
    return list(ffi.cast("uint32_t*", value)[0:2])


def _scaling(words: list[int]) -> Scaling:
    scaling, gravity_x, gravity_y, *sides = map(_unpoisoned, words)
    return Scaling(
        supported_present_scaling=names.SCALING.bits(scaling),
        supported_present_gravity_x=names.GRAVITY.bits(gravity_x),
        supported_present_gravity_y=names.GRAVITY.bits(gravity_y),
        min_scaled_image_extent=Extent(*sides[:2]),
        max_scaled_image_extent=Extent(*sides[2:]),
    )
