"""Vulkan's packed version numbers."""

_NVIDIA = 0x10DE
_INTEL = 0x8086


def api_version(packed: int) -> str:
    return f"{packed >> 22 & 0x7F}.{packed >> 12 & 0x3FF}.{packed & 0xFFF}"


def driver_version(packed: int, vendor: int | None, driver_id: str | None, windows: bool) -> str:
    """Each vendor packs this as it likes. NVK has NVIDIA's vendor id, but Mesa's packing."""
    if "_MESA_" not in (driver_id or ""):
        if vendor == _NVIDIA:
            return f"{packed >> 22}.{packed >> 14 & 0xFF}.{packed >> 6 & 0xFF}.{packed & 0x3F}"
        if vendor == _INTEL and windows:
            return f"{packed >> 14}.{packed & 0x3FFF}"
    return f"{packed >> 22}.{packed >> 12 & 0x3FF}.{packed & 0xFFF}"
