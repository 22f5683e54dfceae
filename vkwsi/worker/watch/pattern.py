"""The picture of a watch."""

from vkwsi.model.geometry import Extent
from vkwsi.model.presentation import Color
from vkwsi.worker.vulkan.painter import Patch, Picture

BORDER, GROUND = Color(96, 128, 160), Color(32, 40, 52)
SQUARE, BAR = Color(56, 72, 92), Color(128, 112, 72)
_BORDER_WIDTH, _SQUARE_SIDE, _BAR_WIDTH = 6, 96, 12
_PIXELS_A_SECOND = 120


def pattern(size: Extent, seconds: float) -> Picture:
    """A border shows a wrong size, a square any stretching, and a moving bar a stale frame."""
    edge = _BORDER_WIDTH
    width, height = size.width - 2 * edge, size.height - 2 * edge
    side = min(_SQUARE_SIDE, width, height)
    track = max(width - _BAR_WIDTH, 1)
    position = abs(int(seconds * _PIXELS_A_SECOND) % (2 * track) - track)
    return Picture(
        BORDER,
        (
            Patch(edge, edge, width, height, GROUND),
            Patch((size.width - side) // 2, (size.height - side) // 2, side, side, SQUARE),
            Patch(edge + position, edge, min(_BAR_WIDTH, width), height, BAR),
        ),
    )
