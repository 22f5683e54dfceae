"""An X11 window, as the witness sees and steers it."""

import contextlib
import os
import select
import time
from collections.abc import Callable
from typing import Protocol, TypeVar

from Xlib import X, Xatom, Xutil
from Xlib.protocol.event import ClientMessage

from vkwsi.model.display import Visual
from vkwsi.model.geometry import Extent, WindowState
from vkwsi.model.presentation import Color
from vkwsi.worker.channel import Channel
from vkwsi.worker.platforms.protocol import (
    ConnectError,
    Pixels,
    UnreadableError,
    Window,
    WindowGoneError,
    WindowSpec,
    WindowSystemError,
)
from vkwsi.worker.platforms.x11 import pixels
from vkwsi.worker.platforms.x11.witness import Witness, XObject
from vkwsi.worker.vulkan.api import CData
from vkwsi.worker.vulkan.gpu import Gpu
from vkwsi.worker.vulkan.instance import Instance

T = TypeVar("T")

_SEQUENCE_NUMBERS = 1 << 16
_CLOSE_CHECK_SECONDS = 0.1
_MAP_SECONDS = 3.0
_UNCOVER_SECONDS = 0.3
_EVENTS = X.StructureNotifyMask | X.PropertyChangeMask | X.VisibilityChangeMask
_NET_STATES: dict[WindowState, tuple[str, ...]] = {
    "fullscreen": ("_NET_WM_STATE_FULLSCREEN",),
    "maximized": ("_NET_WM_STATE_MAXIMIZED_VERT", "_NET_WM_STATE_MAXIMIZED_HORZ"),
}
_FROM_AN_APPLICATION, _FROM_A_PAGER = 1, 2
_XWAYLAND_STALL = "Xwayland holds back the frames of a window that the compositor doesn't show"


class Client(Protocol):
    """The connection that the driver is given: all that differs between Xlib and XCB."""

    def __init__(self, channel: Channel) -> None: ...

    def create_window(self, root: int, visual: Visual, colormap: int, size: Extent) -> int: ...

    def destroy_window(self, window: int) -> None: ...

    def close_requested(self) -> bool:
        """WM_DELETE_WINDOW goes to the window's creator alone."""

    def presentation_support(self, gpu: Gpu, family: int, visual: int) -> int: ...

    def create_surface(self, instance: Instance, window: int) -> CData: ...


class X11Window(Window):
    """Any window, watched but never changed."""

    def __init__(self, witness: Witness, client: Client, window_id: int) -> None:
        self.id = window_id
        self._witness = witness
        self._client = client
        self._window = witness.window(window_id)
        self._changed = self._destroyed = self._covered = False
        self._state: WindowState | None = None
        with witness.asking("GetWindowAttributes"):
            self._window.change_attributes(event_mask=_EVENTS)
            attributes = self._window.get_attributes()
            self._told_size = _extent(self._window.get_geometry())
            self._state_atoms = {witness.atom("WM_STATE"), witness.atom("_NET_WM_STATE")}
        self._visual_id: int = attributes.visual
        self.visual = witness.visuals.get(attributes.visual)
        self._mapped: bool = attributes.map_state != X.IsUnmapped

    def create_surface(self, instance: Instance) -> CData:
        return self._client.create_surface(instance, self.id)

    def size(self) -> Extent:
        return _extent(self._geometry())

    def sizes_during(self, query: Callable[[], T]) -> tuple[T, list[Extent]]:
        """The sizes before and after aren't enough: a window can go from A to B and back.

        An event bears the number of our last request that the server had read. So those from
        the first request's number up to the second's are exactly the changes between the two.
        """
        before = self._geometry()
        answer = query()
        after = self._geometry()
        first = before.sequence_number
        requests = (after.sequence_number - first) % _SEQUENCE_NUMBERS
        with self._witness.asking("events"):
            between = [
                _extent(event)
                for event in self._handle_events()
                if (event.sequence_number - first) % _SEQUENCE_NUMBERS < requests
            ]
        return answer, [_extent(before), *between, _extent(after)]

    def sizes_for_claim(
        self, query: Callable[[], T], claim: Callable[[T], Extent]
    ) -> tuple[T, list[Extent]]:
        """Events tell every size, and cost no round trip to a server that may be swamped.

        Only a claim that they don't bear out needs one, to fetch the events still on their way.
        """
        sizes = [self._told_size]
        answer = query()
        with self._witness.asking("events"):
            sizes += map(_extent, self._handle_events())
        if claim(answer) not in sizes:
            self._geometry()
            with self._witness.asking("events"):
                sizes += map(_extent, self._handle_events())
        return answer, sizes

    def state(self) -> WindowState:
        if self._state is None:
            with self._witness.asking("GetProperty"):
                self._state = self._read_state()
        return self._state

    def wait(self, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        with self._witness.asking("events"):
            self._handle_events()
            while not self._changed and (left := deadline - time.monotonic()) > 0:
                if select.select([self._witness.display], [], [], left)[0]:
                    self._handle_events()
        if self._destroyed:
            raise WindowGoneError("the window was destroyed")
        changed, self._changed = self._changed, False
        return changed

    def request_size(self, size: Extent) -> bool:
        return False

    def request_state(self, state: WindowState) -> bool:
        return False

    def read_pixels(self) -> Pixels:
        with self._witness.asking("GetImage"):
            seen = pixels.read_pixels(self._witness, self._window, self._visual_id)
            self._handle_events()
        if self._covered:
            raise UnreadableError("another window covers the test window")
        return seen

    def draw_control(self, color: Color) -> None:
        raise UnreadableError("another application's window is never drawn on")

    def close(self) -> None:
        with contextlib.suppress(WindowSystemError), self._witness.asking("ChangeWindowAttributes"):
            self._window.change_attributes(event_mask=0)
            self._witness.display.sync()

    def _geometry(self) -> XObject:
        with self._witness.asking("GetGeometry"):
            return self._window.get_geometry()

    def _handle_events(self) -> list[XObject]:
        """Gives the true ConfigureNotify events; a window manager's synthetic ones can be stale."""
        display, configured = self._witness.display, []
        for _ in range(display.pending_events()):
            event = display.next_event()
            if event.send_event or getattr(event, "window", None) != self._window:
                continue
            if event.type == X.ConfigureNotify:
                configured.append(event)
                self._told_size, self._changed = _extent(event), True
            elif event.type == X.VisibilityNotify:
                self._covered = event.state == X.VisibilityFullyObscured
            elif event.type != X.PropertyNotify or event.atom in self._state_atoms:
                if event.type in (X.MapNotify, X.UnmapNotify):
                    self._mapped = event.type == X.MapNotify
                self._destroyed |= event.type == X.DestroyNotify
                self._state, self._changed = None, True
        return configured

    def _read_state(self) -> WindowState:
        witness = self._witness
        atoms = witness.numbers(self._window, "_NET_WM_STATE")
        iconic = witness.numbers(self._window, "WM_STATE")[:1] == [Xutil.IconicState]
        if iconic or not self._mapped or witness.atom("_NET_WM_STATE_HIDDEN") in atoms:
            return "minimized"
        for state, names in _NET_STATES.items():
            if all(witness.atom(name) in atoms for name in names):
                return state
        return "normal"


class OwnWindow(X11Window):
    def __init__(
        self, witness: Witness, client: Client, spec: WindowSpec, visual: Visual, xwayland: bool
    ) -> None:
        with witness.asking("CreateWindow"):
            self._colormap = witness.root.create_colormap(visual.id, X.AllocNone)
            self._managed = witness.window_manager() is not None
            window_id = client.create_window(witness.root.id, visual, self._colormap.id, spec.size)
        super().__init__(witness, client, window_id)
        self._xwayland = xwayland
        self._close_check_due = 0.0
        with witness.asking("MapWindow"):
            self._introduce(spec)
            self._window.map()
            witness.display.flush()
        self.wait_until(self._viewable, _MAP_SECONDS)

    def side_door(self) -> Window | None:
        try:
            return X11Window(self._witness, type(self._client)(self._witness.channel), self.id)
        except ConnectError:
            return None

    def wait(self, seconds: float) -> bool:
        changed = super().wait(seconds)
        # The driver shares that connection, so this waits for a frame that is on its way.
        if (now := time.monotonic()) >= self._close_check_due:
            self._close_check_due = now + _CLOSE_CHECK_SECONDS
            with self._witness.asking("events"):
                if self._client.close_requested():
                    raise WindowGoneError("the window was closed")
        return changed

    def request_size(self, size: Extent) -> bool:
        with self._witness.asking("ConfigureWindow"):
            self._window.configure(width=size.width, height=size.height)
            self._witness.display.flush()
        return True

    def request_state(self, state: WindowState) -> bool:
        if not self._managed:
            return False
        minimized = self.state() == "minimized"
        with self._witness.asking("SendEvent"):
            if state == "minimized":
                self._tell_manager("WM_CHANGE_STATE", Xutil.IconicState)
            else:
                if minimized:
                    self._window.map()
                    self._tell_manager("_NET_ACTIVE_WINDOW", _FROM_A_PAGER)
                for other, names in _NET_STATES.items():
                    atoms = [*map(self._witness.atom, names), 0][:2]
                    self._tell_manager(
                        "_NET_WM_STATE", other == state, *atoms, _FROM_AN_APPLICATION
                    )
            self._witness.display.flush()
        return True

    def no_state_reason(self) -> str | None:
        return "there is no window manager"

    def read_pixels(self) -> Pixels:
        if self._covered:  # Perhaps by another vkwsi, whose window goes at once.
            self.wait_until(lambda: not self._covered, _UNCOVER_SECONDS)
        return super().read_pixels()

    def draw_control(self, color: Color) -> None:
        with self._witness.asking("PolyFillRectangle"):
            pixels.fill(self._witness, self._window, self._visual_id, color)

    def stall_excuse(self) -> str | None:
        if self._xwayland:
            return _XWAYLAND_STALL
        return None if self._mapped else "the window isn't on the screen"

    def close(self) -> None:
        with contextlib.suppress(WindowSystemError), self._witness.asking("DestroyWindow"):
            self._colormap.free()
            self._witness.display.sync()  # Keeps the client library away from a dead server.
            self._client.destroy_window(self.id)

    def _viewable(self) -> bool:
        with self._witness.asking("GetWindowAttributes"):
            viewable: bool = self._window.get_attributes().map_state == X.IsViewable
            self._handle_events()
        return viewable

    def _introduce(self, spec: WindowSpec) -> None:
        window, atom = self._window, self._witness.atom
        window.set_wm_name(spec.title)
        window.change_property(atom("_NET_WM_NAME"), atom("UTF8_STRING"), 8, spec.title.encode())
        window.set_wm_class("vkwsi", "vkwsi")
        window.set_wm_protocols([atom("WM_DELETE_WINDOW")])
        window.change_property(atom("_NET_WM_PID"), Xatom.CARDINAL, 32, [os.getpid()])
        # The keyboard stays with the terminal.
        window.set_wm_hints(flags=Xutil.InputHint, input=False)
        window.change_property(atom("_NET_WM_USER_TIME"), Xatom.CARDINAL, 32, [0])
        # A window without focus may otherwise open behind the terminal.
        above = [atom("_NET_WM_STATE_ABOVE")]
        window.change_property(atom("_NET_WM_STATE"), Xatom.ATOM, 32, above)
        if not spec.interactive:  # Tiling window managers float a dialog, and move nothing.
            dialog = [atom("_NET_WM_WINDOW_TYPE_DIALOG")]
            window.change_property(atom("_NET_WM_WINDOW_TYPE"), Xatom.ATOM, 32, dialog)

    def _tell_manager(self, message: str, *values: int) -> None:
        data = (32, [*map(int, values), 0, 0, 0, 0][:5])
        event = ClientMessage(
            window=self._window, client_type=self._witness.atom(message), data=data
        )
        mask = X.SubstructureRedirectMask | X.SubstructureNotifyMask
        self._witness.root.send_event(event, event_mask=mask)


def _extent(geometry: XObject) -> Extent:
    return Extent(geometry.width, geometry.height)
