"""Moving and resizing by the mouse, since GNOME and weston give a window no border of their own."""

from collections.abc import Callable

from vkwsi.model.geometry import Extent
from vkwsi.worker.platforms.wayland.client import Proxy

_LEFT_BUTTON, _PRESSED = 0x110, 1
_TOP, _BOTTOM, _LEFT, _RIGHT = 1, 2, 4, 8
_BORDER = 32


class Dragging:
    """A drag near an edge resizes the window, and any other moves it."""

    def __init__(
        self, seat: Proxy, pointer: Proxy, toplevel: Proxy, size: Callable[[], Extent]
    ) -> None:
        self._seat = seat
        self._toplevel = toplevel
        self._size = size
        self._x = self._y = 0.0
        pointer.on(enter=self._moved, motion=self._moved, button=self._button)

    def _moved(self, *values: float) -> None:
        self._x, self._y = values[-2:]

    def _button(self, serial: int, _time: int, button: int, state: int) -> None:
        if (button, state) != (_LEFT_BUTTON, _PRESSED):
            return
        size = self._size()
        edges = _edge(self._x, size.width, _LEFT, _RIGHT) | _edge(
            self._y, size.height, _TOP, _BOTTOM
        )
        if edges:
            self._toplevel.send("resize", self._seat, serial, edges)
        else:
            self._toplevel.send("move", self._seat, serial)


def _edge(position: float, length: int, first: int, last: int) -> int:
    border = min(_BORDER, length / 3)
    return first if position < border else last if position >= length - border else 0
