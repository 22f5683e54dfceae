"""The three extents against the window."""

from vkwsi.model.geometry import Extent
from vkwsi.rules.registry import SIZED, Cell, Judgement, NotCheckedError, failed, passed, rule

_CALL = "vkGetPhysicalDeviceSurfaceCapabilitiesKHR"
_SPEC = "VK_KHR_surface/wsi.html#platformCreateSurface_xcb"


def _steady_window(cell: Cell) -> Extent:
    window = cell.need(cell.surface.window, "the window's size")
    if not cell.surface.window_steady:
        raise NotCheckedError("the window's size changed during every query")
    return window


@rule("error", platforms=SIZED, call=_CALL, spec=_SPEC)
def extent_matches_window(cell: Cell) -> Judgement:
    """On X11 and Win32, currentExtent is the size of the window.

    Demanded by: the specification.

    Effect: The application makes a swapchain of the wrong size, and its picture is stretched,
    cut off or refused.

    Harmless: Never, once the window stands still.

    Do: Update the driver, or report this to its vendor.
    """
    current, window = cell.capabilities.current_extent, _steady_window(cell)
    if current == window:
        return passed(f"both are {window}")
    message = f"currentExtent is {current}, but the window is {window}."
    return failed(message, expected=window, actual=current)


@rule("error", platforms=SIZED, call=_CALL, spec=_SPEC)
def extent_limits_match_window(cell: Cell) -> Judgement:
    """On X11 and Win32, minImageExtent and maxImageExtent are the size of the window.

    Demanded by: the specification.

    Effect: An application that clamps its own size to these limits gets a swapchain that is
    out of date from the start.

    Harmless: For applications that always take currentExtent.

    Do: Update the driver, or report this to its vendor.
    """
    low, high = cell.capabilities.min_image_extent, cell.capabilities.max_image_extent
    window = _steady_window(cell)
    if low == high == window:
        return passed(f"all are {window}")
    message = f"minImageExtent is {low} and maxImageExtent is {high}, but the window is {window}."
    return failed(message, expected=f"{window} to {window}", actual=f"{low} to {high}")


@rule("error", platforms=SIZED, call=_CALL, spec=_SPEC)
def extent_zero_pair(cell: Cell) -> Judgement:
    """The sides of currentExtent are both positive, or both zero.

    Demanded by: the specification.

    Effect: An application that waits out a 0x0 extent misses this one, and asks for a
    swapchain with a side of zero.

    Harmless: For applications that test each side for zero.

    Do: Update the driver, or report this to its vendor.
    """
    current = cell.capabilities.current_extent
    if (current.width == 0) == (current.height == 0):
        return passed(f"currentExtent is {current}")
    message = f"currentExtent is {current}: one side is zero and the other isn't."
    return failed(message, expected="both sides positive, or 0x0", actual=current)
