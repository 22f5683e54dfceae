"""A window's own thread, which handles its messages.

Dragging a border runs a modal loop inside the window procedure. On this thread, that stops
neither the sampling nor a driver that sends the window a message.
"""

import collections
import threading
from collections.abc import Callable
from ctypes import byref
from ctypes.wintypes import MSG, RECT
from functools import cache

from vkwsi.model.geometry import Extent
from vkwsi.worker.platforms.protocol import WindowSystemError
from vkwsi.worker.platforms.win32 import api, desktop

SWP_NOMOVE, SWP_FRAMECHANGED = 0x2, 0x20
_SWP_NOZORDER, _SWP_NOACTIVATE = 0x4, 0x10
_WM_DESTROY, _WM_SIZE, _WM_CLOSE, _WM_CANCELMODE = 0x2, 0x5, 0x10, 0x1F
_WM_MOUSEACTIVATE, _WM_GETMINMAXINFO, _WM_WINDOWPOSCHANGED = 0x21, 0x24, 0x47
_WM_DPICHANGED, _WM_RUN_TASKS = 0x2E0, 0x8000
_MA_NOACTIVATE = 3
_IDC_ARROW, _BLACK_BRUSH = 32512, 4
_LARGEST_SIDE = 0x7FFF
_CLASS_NAME = "vkwsi"

_thread = threading.local()


def client_size(window: int) -> Extent | None:
    """None if the window is gone."""
    client = RECT()
    if not api.GetClientRect(window, byref(client)):
        return None
    return Extent(max(client.right, 0), max(client.bottom, 0))


def place(window: int, area: RECT, flags: int = 0) -> None:
    size = area.right - area.left, area.bottom - area.top
    flags |= _SWP_NOZORDER | _SWP_NOACTIVATE
    api.SetWindowPos(window, None, area.left, area.top, *size, flags)


class Pump:
    """Creates a hidden window. Raises WindowSystemError."""

    def __init__(self, title: str, style: int, extended_style: int) -> None:
        self.window = 0
        self.changed = threading.Event()
        self.minimized = False
        self.ending: str | None = None
        """Why the window should be taken for gone."""
        self._lock = threading.Lock()
        self._sizes: list[Extent] = []
        self._recording = False
        self._tasks: collections.deque[Callable[[], object]] = collections.deque()
        self._bug: Exception | None = None
        self._created = threading.Event()
        _register_class()
        arguments = (title, style, extended_style)
        threading.Thread(target=self._live, args=arguments, daemon=True).start()
        self._created.wait()
        self._raise_bug()
        if self.ending:
            raise WindowSystemError(self.ending)

    def run(self, task: Callable[[], object]) -> None:
        """On the window's thread, even during a modal loop. Returns when it is done."""
        self._tasks.append(task)
        api.SendMessageW(self.window, _WM_RUN_TASKS, 0, 0)
        self._raise_bug()

    def destroy(self) -> None:
        api.SendMessageW(self.window, _WM_CANCELMODE, 0, 0)  # Ends a drag.
        self.run(lambda: api.DestroyWindow(self.window))

    def start_recording(self) -> None:
        with self._lock:
            self._sizes, self._recording = self._sizes[-1:], True

    def stop_recording(self) -> list[Extent]:
        """The last size that the window was told of before the start, and each one since."""
        with self._lock:
            self._recording = False
            return list(self._sizes)

    def _raise_bug(self) -> None:
        if self._bug:
            raise self._bug

    def _live(self, title: str, style: int, extended_style: int) -> None:
        _thread.pump = self
        try:
            desktop.make_thread_dpi_aware()
            area = desktop.monitor_info(desktop.monitor_of(None)).work_area
            self.window = api.CreateWindowExW(
                *(extended_style, _CLASS_NAME, title, style, area.left, area.top, 1, 1),
                *(None, None, api.GetModuleHandleW(None), None),
            )
            if not self.window:
                self.ending = f"no window can be created: {api.last_error()}"
        except Exception as error:
            self._bug = error
        self._created.set()
        message = MSG()
        while self.window and api.GetMessageW(byref(message), None, 0, 0) > 0:
            api.DispatchMessageW(byref(message))

    def handle(self, window: int, message: int, wparam: int, lparam: int) -> int:
        try:
            answer = self._answer(window, message, lparam)
        except Exception as error:  # ctypes would only print it.
            self._bug, answer = error, None
        if answer is None:
            return int(api.DefWindowProcW(window, message, wparam, lparam))
        return answer

    def _answer(self, window: int, message: int, lparam: int) -> int | None:
        """None leaves the message to Windows."""
        if message in (_WM_WINDOWPOSCHANGED, _WM_SIZE):
            self._note_size(window)
        elif message == _WM_RUN_TASKS:
            while self._tasks:
                self._tasks.popleft()()
        elif message == _WM_CLOSE:  # The window must outlive its surface, so it stays for now.
            self._end("the window was closed")
            return 0
        elif message == _WM_DESTROY:
            self._end("the window was destroyed")
            api.PostQuitMessage(0)
        elif message == _WM_MOUSEACTIVATE:  # The keyboard stays with the console.
            return _MA_NOACTIVATE
        elif message == _WM_GETMINMAXINFO:  # Tiny and huge windows are where the faults are.
            limits = api.MinMaxInfo.from_address(lparam)
            limits.smallest, limits.largest = (1, 1), (_LARGEST_SIDE, _LARGEST_SIDE)
            return 0
        elif message == _WM_DPICHANGED:
            place(window, RECT.from_address(lparam))
            return 0
        return None

    def _note_size(self, window: int) -> None:
        size, self.minimized = client_size(window), bool(api.IsIconic(window))
        with self._lock:
            if size and self._sizes[-1:] != [size]:
                self._sizes = [*self._sizes, size] if self._recording else [size]
        self.changed.set()

    def _end(self, reason: str) -> None:
        self.ending = self.ending or reason
        self.changed.set()


_procedure = api.WindowProcedure(lambda *message: _thread.pump.handle(*message))


@cache
def _register_class() -> None:
    window_class = api.WindowClass(
        procedure=_procedure,
        instance=api.GetModuleHandleW(None),
        cursor=api.LoadCursorW(None, _IDC_ARROW),
        background=api.GetStockObject(_BLACK_BRUSH),
        name=_CLASS_NAME,
    )
    if not api.RegisterClassW(byref(window_class)):
        raise WindowSystemError(f"no window class can be registered: {api.last_error()}")
