"""Facts about the machine, read without the loader."""

from vkwsi.model.base import Record


class Host(Record, frozen=True, kw_only=True):
    system: str | None = None
    """`linux`, `windows`, `darwin` and so on."""
    release: str | None = None
    """The distribution, or the version of Windows."""
    kernel: str | None = None
    architecture: str | None = None
    python: str | None = None
    variables: dict[str, str] = {}
    """The environment variables that bear on Vulkan, from an allow-list."""
