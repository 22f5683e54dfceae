"""A driver's answers about a surface, under Vulkan's names. Lists keep its order and duplicates."""

from vkwsi.model.base import Record
from vkwsi.model.geometry import Extent
from vkwsi.model.names import COLOR_SPACE, FORMAT, SUCCESS


class Capabilities(Record, frozen=True, kw_only=True):
    """VkSurfaceCapabilitiesKHR."""

    min_image_count: int
    max_image_count: int
    current_extent: Extent
    min_image_extent: Extent
    max_image_extent: Extent
    max_image_array_layers: int
    supported_transforms: list[str]
    current_transform: str
    supported_composite_alpha: list[str]
    supported_usage_flags: list[str]


class SurfaceFormat(Record, frozen=True):
    format: str
    color_space: str

    def __str__(self) -> str:
        return f"{FORMAT.short(self.format)} / {COLOR_SPACE.short(self.color_space)}"


class FormatSupport(Record, frozen=True, kw_only=True):
    """What the device can do with a listed format, or with the UNORM or SRGB twin of one."""

    format: str
    color_renderable: bool
    """`optimalTilingFeatures` has COLOR_ATTACHMENT."""
    image_format_result: str
    """Of vkGetPhysicalDeviceImageFormatProperties, for a 2D optimal colour attachment."""

    @property
    def usable(self) -> bool:
        return self.image_format_result == SUCCESS


def srgb_twin_of(format_name: str) -> str | None:
    """The SRGB format for a UNORM one, and the reverse. None where Vulkan has none."""
    for own, other in (("_UNORM", "_SRGB"), ("_SRGB", "_UNORM")):
        if own in format_name and FORMAT.knows(twin := format_name.replace(own, other)):
            return twin
    return None


class Scaling(Record, frozen=True, kw_only=True):
    """VkSurfacePresentScalingCapabilitiesKHR."""

    supported_present_scaling: list[str]
    supported_present_gravity_x: list[str]
    supported_present_gravity_y: list[str]
    min_scaled_image_extent: Extent
    max_scaled_image_extent: Extent


class ModeCapabilities(Record, frozen=True, kw_only=True):
    """The answer to a query that names one present mode."""

    present_mode: str
    min_image_count: int | None = None
    max_image_count: int | None = None
    min_image_extent: Extent | None = None
    max_image_extent: Extent | None = None
    scaling: Scaling | None = None
    compatible_modes: list[str] | None = None
    compatible_modes_one_slot: list[str] | None = None
    """The same list, asked for with room for one entry. Any more were written past its end."""


class PresentTiming(Record, frozen=True, kw_only=True):
    """VkPresentTimingSurfaceCapabilitiesEXT."""

    present_timing_supported: bool
    present_at_absolute_time_supported: bool
    present_at_relative_time_supported: bool
    present_stage_queries: list[str]


class ExtendedCapabilities(Record, frozen=True, kw_only=True):
    """What extensions add. None is "not asked", unless `unanswered` names the struct."""

    modes: list[ModeCapabilities] | None = None
    supports_protected: bool | None = None
    shared_present_supported_usage_flags: list[str] | None = None
    supported_surface_counters: list[str] | None = None
    present_id2_supported: bool | None = None
    present_wait2_supported: bool | None = None
    present_timing: PresentTiming | None = None
    full_screen_exclusive_supported: bool | None = None
    unanswered: list[str] = []
    """Chained structs that the driver left as they were."""
    damaged_structs: list[str] | None = None
    """Structs whose sType, pNext or input values a query overwrote."""
