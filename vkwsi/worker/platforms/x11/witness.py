"""Our own view of the X server."""

import contextlib
from collections.abc import Iterator
from functools import cache
from typing import Any

import Xlib.error
from Xlib import X

from vkwsi.model.base import decode_text
from vkwsi.model.display import Visual
from vkwsi.worker.channel import Channel
from vkwsi.worker.platforms.protocol import DisplayGoneError, WindowGoneError, WindowSystemError
from vkwsi.worker.platforms.x11.reach import open_witness

XObject = Any
"""A python-xlib resource, reply or event. They get their attributes at run time."""

_VISUAL_CLASSES = (
    "StaticGray",
    "GrayScale",
    "StaticColor",
    "PseudoColor",
    "TrueColor",
    "DirectColor",
)


class Witness:
    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.display: XObject = open_witness(channel)
        self.screen: XObject = self.display.screen()
        self.root: XObject = self.screen.root
        self.visual_types: dict[int, XObject] = {}
        self.visuals: dict[int, Visual] = {}
        for depth in self.screen.allowed_depths:
            for visual in depth.visuals:
                self.visual_types[visual.visual_id] = visual
                self.visuals[visual.visual_id] = Visual(
                    id=visual.visual_id,
                    depth=depth.depth,
                    visual_class=_VISUAL_CLASSES[visual.visual_class],
                    default=visual.visual_id == self.screen.root_visual,
                )
        self.default_visual = self.visuals[self.screen.root_visual]

    @contextlib.contextmanager
    def asking(self, request: str) -> Iterator[None]:
        with self.channel.calling(f"X11 {request}", "display"):
            try:
                yield
            except (Xlib.error.ConnectionClosedError, OSError) as error:
                raise DisplayGoneError("the X server closed the connection") from error
            except (Xlib.error.BadWindow, Xlib.error.BadDrawable) as error:
                raise WindowGoneError("the window was destroyed") from error
            except Xlib.error.XError as error:
                name = type(error).__name__
                raise WindowSystemError(f"the X server refused {request} with {name}") from error

    def kinds_of_visual(self) -> list[Visual]:
        """One visual of each depth and class, the default one first."""
        kinds: dict[tuple[int, str], Visual] = {}
        for visual in (self.default_visual, *self.visuals.values()):
            kinds.setdefault((visual.depth, visual.visual_class), visual)
        return list(kinds.values())

    def window(self, window_id: int) -> XObject:
        return self.display.create_resource_object("window", window_id)

    def atom(self, name: str) -> int:
        return int(self.display.get_atom(name))

    def numbers(self, window: XObject, name: str) -> list[int]:
        reply = window.get_full_property(self.atom(name), X.AnyPropertyType)
        return list(reply.value) if reply and reply.format == 32 else []

    def text(self, window: XObject, name: str) -> str | None:
        reply = window.get_property(self.atom(name), X.AnyPropertyType, 0, 64)
        return decode_text(bytes(reply.value)) if reply and reply.format == 8 else None

    def window_manager(self) -> str | None:
        """Its name; None if no client manages the screen."""
        if not self.root.get_attributes().all_event_masks & X.SubstructureRedirectMask:
            return None
        with contextlib.suppress(Xlib.error.BadWindow):
            for window_id in self.numbers(self.root, "_NET_SUPPORTING_WM_CHECK"):
                return self.text(self.window(window_id), "_NET_WM_NAME") or "unnamed"
        return "unnamed"


@cache
def shared_witness(channel: Channel) -> Witness:
    return Witness(channel)
