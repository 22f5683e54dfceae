"""Reading a window's pixels from the screen, and drawing on it, with GDI."""

import contextlib
from ctypes import byref
from ctypes.wintypes import POINT, RECT

from vkwsi.model.presentation import Color
from vkwsi.worker.platforms.protocol import Pixels, UnreadableError, sample_points
from vkwsi.worker.platforms.win32 import api, desktop

_SRCCOPY = 0x00CC0020
_CLR_INVALID = 0xFFFFFFFF


def read_pixels(window: int) -> Pixels:
    """From the screen: a window's own device context doesn't hold what a GPU presents."""
    points = _visible_points(window)
    with desktop.device_context(None) as screen:
        values = _copy_pixels(screen, points)
        bits = min(8, desktop.bits_per_pixel(screen) // 3)
    colors = [Color(value & 0xFF, value >> 8 & 0xFF, value >> 16 & 0xFF) for value in values]
    return Pixels(colors, max(bits, 1))


def fill(window: int, color: Color) -> None:
    brush = api.CreateSolidBrush(color.red | color.green << 8 | color.blue << 16)
    with desktop.device_context(window) as context:
        api.FillRect(context, byref(RECT(0, 0, 0x7FFF, 0x7FFF)), brush)
        api.GdiFlush()
    api.DeleteObject(brush)


def _visible_points(window: int) -> list[tuple[int, int]]:
    client, origin = RECT(), POINT()
    api.GetClientRect(window, byref(client))
    api.ClientToScreen(window, byref(origin))
    area = desktop.monitor_info(desktop.monitor_of(window)).area
    left, top = max(origin.x, area.left), max(origin.y, area.top)
    right = min(origin.x + client.right, area.right)
    bottom = min(origin.y + client.bottom, area.bottom)
    if right <= left or bottom <= top:
        raise UnreadableError("the window isn't on the screen")
    points = sample_points(left, top, right, bottom)
    if any(api.WindowFromPoint(POINT(x, y)) != window for x, y in points):
        raise UnreadableError("another window, or the lock screen, covers the test window")
    return points


def _copy_pixels(screen: int, points: list[tuple[int, int]]) -> list[int]:
    """In one copy, since each read of the screen waits for the compositor's next frame."""
    xs, ys = zip(*points, strict=True)
    left, top = min(xs), min(ys)
    size = max(xs) - left + 1, max(ys) - top + 1
    with contextlib.ExitStack() as stack:
        bitmap = api.CreateCompatibleBitmap(screen, *size)
        stack.callback(api.DeleteObject, bitmap)
        memory = api.CreateCompatibleDC(screen)
        stack.callback(api.DeleteDC, memory)
        api.SelectObject(memory, bitmap)
        copied = api.BitBlt(memory, 0, 0, *size, screen, left, top, _SRCCOPY)
        values = [api.GetPixel(memory, x - left, y - top) for x, y in points]
    if not copied or _CLR_INVALID in values:
        raise UnreadableError("the screen can't be read: is it locked, or the session remote?")
    return values
