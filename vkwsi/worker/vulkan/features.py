"""The device extensions and features that some swapchains need."""

from typing import NamedTuple

from vkwsi.model.presentation import SHARED_MODES
from vkwsi.worker.vulkan import api
from vkwsi.worker.vulkan.api import NULL, CData
from vkwsi.worker.vulkan.chain import Link
from vkwsi.worker.vulkan.gpu import Gpu
from vkwsi.worker.vulkan.instance import CAPABILITIES_2, VULKAN_1_1
from vkwsi.worker.vulkan.settings import CORE_MODES, MODE_EXTENSIONS

_LATEST_READY_FEATURES = "VkPhysicalDevicePresentModeFifoLatestReadyFeaturesKHR", 1000361000
_MAINTENANCE_FEATURES = "VkPhysicalDeviceSwapchainMaintenance1FeaturesKHR", 1000275000


class Needs(NamedTuple):
    """The last arguments of a LogicalDevice."""

    extensions: list[str]
    features: CData = NULL


def for_mode(gpu: Gpu, mode: str) -> Needs | None:
    """None where no device can be made that may use the mode."""
    if mode in CORE_MODES:
        return Needs([])
    offered = sorted(MODE_EXTENSIONS.get(mode, set()) & set(gpu.extensions))
    if not offered or gpu.api_version < VULKAN_1_1:
        return None
    if mode in SHARED_MODES:
        return Needs(offered) if CAPABILITIES_2 in gpu.instance.extensions else None
    return _with_feature(gpu, offered[-1], *_LATEST_READY_FEATURES)


def for_scaling(gpu: Gpu) -> Needs | None:
    for vendor in ("KHR", "EXT"):
        extension = f"VK_{vendor}_swapchain_maintenance1"
        paired = f"VK_{vendor}_surface_maintenance1" in gpu.instance.extensions
        if paired and extension in gpu.extensions and gpu.api_version >= VULKAN_1_1:
            return _with_feature(gpu, extension, *_MAINTENANCE_FEATURES)
    return None


def _with_feature(gpu: Gpu, extension: str, struct: str, stype: int) -> Needs | None:
    feature = Link(struct, stype, [0])
    query = api.new("VkPhysicalDeviceFeatures2", pNext=feature.pointer)
    gpu.vk.call("vkGetPhysicalDeviceFeatures2", gpu.handle, query)
    if not feature.words[0]:
        return None
    enabled = Link(struct, stype, [1])
    return Needs([extension], api.keeping(enabled.pointer, enabled))
