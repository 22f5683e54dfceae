"""The list of formats."""

from vkwsi.rules.registry import Cell, Judgement, failed, passed, rule


@rule(
    "error",
    call="vkGetPhysicalDeviceSurfaceFormatsKHR",
    spec="VK_KHR_surface/wsi.html#vkGetPhysicalDeviceSurfaceFormatsKHR",
)
def formats_present(cell: Cell) -> Judgement:
    """A supported surface has at least one format.

    Demanded by: the specification.

    Effect: No swapchain can be made. Many applications read the first entry without looking at
    the count, and crash.

    Harmless: Never.

    Do: On X11, run the server at depth 24. Otherwise update the driver, or report this to its
    vendor.
    """
    formats = cell.need(cell.surface.formats, "formats")
    if formats:
        return passed(f"{len(formats)} listed")
    where = f" with visual {cell.surface.visual}" if cell.surface.visual else ""
    message = f"The driver supports the surface{where}, but lists no format for it."
    return failed(message, expected="at least 1 format", actual="none")
