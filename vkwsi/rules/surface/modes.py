"""The list of present modes."""

from vkwsi.model.names import FIFO, PRESENT_MODE
from vkwsi.rules.registry import Cell, Judgement, failed, passed, rule


@rule(
    "error",
    call="vkGetPhysicalDeviceSurfacePresentModesKHR",
    spec="VK_KHR_surface/wsi.html#VkPresentModeKHR",
)
def fifo_required(cell: Cell) -> Judgement:
    """FIFO is among the present modes.

    Demanded by: the specification.

    Effect: Most applications use FIFO without looking for it, and so fail to make a swapchain.

    Harmless: For applications that choose from the list.

    Do: Update the driver, or report this to its vendor.
    """
    modes = cell.need(cell.surface.present_modes, "present modes")
    if FIFO in modes:
        return passed("FIFO is listed")
    listed = ", ".join(map(PRESENT_MODE.short, modes)) or "none"
    return failed(
        f"FIFO is missing from the present modes: {listed}.", expected="FIFO", actual=listed
    )
