"""Asking the same thing again, or in another way."""

from collections.abc import Callable

from vkwsi.model import names
from vkwsi.model.capabilities import SurfaceFormat
from vkwsi.model.experiments import Answer, DeviceGroup, Rectangle
from vkwsi.worker.experiments.bench import Bench, DisturbedError, SkippedError
from vkwsi.worker.vulkan import api
from vkwsi.worker.vulkan.api import NULL, CData, ffi
from vkwsi.worker.vulkan.extended import ExtendedQueries
from vkwsi.worker.vulkan.instance import CAPABILITIES_2, VULKAN_1_1
from vkwsi.worker.vulkan.surface import read_capabilities, read_format

FORMATS = "vkGetPhysicalDeviceSurfaceFormatsKHR"
FORMATS_2 = "vkGetPhysicalDeviceSurfaceFormats2KHR"
PRESENT_MODES = "vkGetPhysicalDeviceSurfacePresentModesKHR"
_SUPPORT = "vkGetPhysicalDeviceSurfaceSupportKHR"
_CAPABILITIES = "vkGetPhysicalDeviceSurfaceCapabilities"
_REPEATS = 4


def repeat(bench: Bench) -> None:
    surface = bench.surface
    queries: list[Callable[[], Answer]] = [
        lambda: Answer(call=_SUPPORT, surface_support=[*map(bool, surface.support())]),
        lambda: _plain_capabilities(bench),
        lambda: _plain_formats(bench),
        lambda: Answer(call=PRESENT_MODES, present_modes=surface.present_modes()),
    ]
    for query in queries:
        bench.record(answers=[*bench.experiment.answers, *(query() for _ in range(_REPEATS))])


def capabilities_2(bench: Bench) -> None:
    _require_extension(bench, CAPABILITIES_2)
    queries = ExtendedQueries(bench.surface)

    def ask() -> Answer:
        struct = queries.capabilities_2([], []).as_struct("VkSurfaceCapabilities2KHR")
        capabilities = read_capabilities(struct.surfaceCapabilities)
        return Answer(call=f"{_CAPABILITIES}2KHR", capabilities=capabilities)

    _between_plain(bench, _plain_capabilities, ask)
    bench.record(damaged_structs=queries.damaged)


def surface_counters(bench: Bench) -> None:
    _require_extension(bench, "VK_EXT_display_surface_counter")
    damaged: list[str] = []

    def ask() -> Answer:
        struct = ExtendedQueries(bench.surface).capabilities_2_ext()
        _inspect(struct, "VkSurfaceCapabilities2EXT", damaged)
        return Answer(
            call=f"{_CAPABILITIES}2EXT",
            capabilities=read_capabilities(struct),
            supported_surface_counters=names.SURFACE_COUNTER.bits(struct.supportedSurfaceCounters),
        )

    _between_plain(bench, _plain_capabilities, ask)
    bench.record(damaged_structs=damaged)


def formats_2(bench: Bench) -> None:
    info = surface_info(bench)
    damaged: list[str] = []

    def read(item: CData) -> SurfaceFormat:
        _inspect(item, "VkSurfaceFormat2KHR", damaged)
        return read_format(item.surfaceFormat)

    def ask() -> Answer:
        gpu = bench.gpu
        formats = gpu.vk.enumerate(FORMATS_2, "VkSurfaceFormat2KHR", gpu.handle, info, read=read)
        _inspect(info, "VkPhysicalDeviceSurfaceInfo2KHR", damaged)
        return Answer(call=FORMATS_2, formats=formats)

    _between_plain(bench, _plain_formats, ask)
    bench.record(damaged_structs=damaged)


def present_rectangles(bench: Bench) -> None:
    _require_device_groups(bench)
    rectangles = bench.gpu.vk.enumerate(
        "vkGetPhysicalDevicePresentRectanglesKHR",
        "VkRect2D",
        bench.gpu.handle,
        bench.surface.handle,
        read=lambda r: Rectangle(r.offset.x, r.offset.y, r.extent.width, r.extent.height),
    )
    bench.record(rectangles=rectangles)


def device_group(bench: Bench) -> None:
    _require_device_groups(bench)
    vk, device = bench.gpu.vk, bench.device.handle
    group = api.new("VkDeviceGroupPresentCapabilitiesKHR")
    vk.require("vkGetDeviceGroupPresentCapabilitiesKHR", device, group)
    modes = ffi.new("VkDeviceGroupPresentModeFlagsKHR*")
    vk.require("vkGetDeviceGroupSurfacePresentModesKHR", device, bench.surface.handle, modes)
    masks = list(group.presentMask)
    while masks and not masks[-1]:
        masks.pop()
    bench.record(
        device_group=DeviceGroup(
            present_mask=masks,
            modes=names.DEVICE_GROUP_MODE.bits(group.modes),
            surface_modes=names.DEVICE_GROUP_MODE.bits(modes[0]),
        )
    )


def surface_info(bench: Bench) -> CData:
    _require_extension(bench, CAPABILITIES_2)
    return api.new("VkPhysicalDeviceSurfaceInfo2KHR", surface=bench.surface.handle)


def _plain_capabilities(bench: Bench) -> Answer:
    return Answer(call=f"{_CAPABILITIES}KHR", capabilities=bench.surface.capabilities())


def _plain_formats(bench: Bench) -> Answer:
    return Answer(call=FORMATS, formats=bench.surface.formats())


def _between_plain(
    bench: Bench, plain: Callable[[Bench], Answer], other: Callable[[], Answer]
) -> None:
    """Record the plain answer and the other, at a time when nothing was changing."""
    (before, answer, after), sizes = bench.surface.window.sizes_during(
        lambda: (plain(bench), other(), plain(bench))
    )
    if len(set(sizes)) > 1:
        raise DisturbedError("the window's size kept changing")
    if before.capabilities != after.capabilities or {*(before.formats or [])} != {
        *(after.formats or [])
    }:
        raise DisturbedError(f"the answers of {before.call} kept changing")
    bench.record(answers=[before, answer])


def _inspect(struct: CData, type_name: str, damaged: list[str]) -> None:
    intact = struct.sType == api.structure_type(type_name) and struct.pNext == NULL
    if not intact and type_name not in damaged:
        damaged.append(type_name)


def _require_extension(bench: Bench, extension: str) -> None:
    if extension not in bench.gpu.instance.extensions:
        raise SkippedError(f"{extension} isn't offered")


def _require_device_groups(bench: Bench) -> None:
    if bench.gpu.api_version < VULKAN_1_1 or "VK_KHR_swapchain" not in bench.gpu.extensions:
        raise SkippedError("it needs Vulkan 1.1 and VK_KHR_swapchain")
