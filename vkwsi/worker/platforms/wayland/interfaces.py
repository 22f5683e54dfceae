"""Wayland's protocols as the tables that libwayland marshals by.

The core protocol's are in the library. The others are described here, each message at the place
of its opcode, in libwayland's own notation: `n` is a new object, `o` an object, `i` and `u`
integers, `f` a fixed-point number, `s` a string, `a` an array, `h` a descriptor, and `?` allows
null. Each is described up to the version that we bind.
"""

import ctypes
from ctypes import POINTER, c_char_p, c_int, c_void_p
from typing import NamedTuple

_EXTENSIONS = {
    "xdg_wm_base": (6, "destroy create_positioner:n get_xdg_surface:no pong:u", "ping:u"),
    "xdg_surface": (
        6,
        "destroy get_toplevel:n get_popup:n?oo set_window_geometry:iiii ack_configure:u",
        "configure:u",
    ),
    "xdg_toplevel": (
        6,
        "destroy set_parent:?o set_title:s set_app_id:s show_window_menu:ouii move:ou resize:ouu "
        "set_max_size:ii set_min_size:ii set_maximized unset_maximized set_fullscreen:?o "
        "unset_fullscreen set_minimized",
        "configure:iia close configure_bounds:ii wm_capabilities:a",
    ),
    "zxdg_output_manager_v1": (3, "destroy get_xdg_output:no", ""),
    "zxdg_output_v1": (
        3,
        "destroy",
        "logical_position:ii logical_size:ii done name:s description:s",
    ),
    "zxdg_decoration_manager_v1": (1, "destroy get_toplevel_decoration:no", ""),
    "zxdg_toplevel_decoration_v1": (1, "destroy set_mode:u unset_mode", "configure:u"),
    "wp_viewporter": (1, "destroy get_viewport:no", ""),
    "wp_viewport": (1, "destroy set_source:ffff set_destination:ii", ""),
    "wp_fractional_scale_manager_v1": (1, "destroy get_fractional_scale:no", ""),
    "wp_fractional_scale_v1": (1, "destroy", "preferred_scale:u"),
}
# No argument of these protocols needs its type checked, and none has more than eight.
_UNTYPED = (c_void_p * 8)()


class _Message(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("signature", c_char_p), ("types", c_void_p))


class _Table(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("version", c_int),
        ("request_count", c_int),
        ("requests", POINTER(_Message)),
        ("event_count", c_int),
        ("events", POINTER(_Message)),
    )


class Message(NamedTuple):
    name: str
    opcode: int
    kinds: str
    """A letter for each argument."""


class Interface:
    def __init__(self, library: ctypes.CDLL, name: str) -> None:
        core = name not in _EXTENSIONS
        table = _Table.in_dll(library, f"{name}_interface") if core else _describe(name)
        self._table = table
        self.name = name
        self.address = ctypes.addressof(table)
        self.version: int = table.version
        self.requests = {m.name: m for m in _read(table.requests[: table.request_count])}
        self.events = _read(table.events[: table.event_count])


def _describe(name: str) -> _Table:
    version, *messages = _EXTENSIONS[name]
    requests, events = map(_array, messages)
    return _Table(name.encode(), version, len(requests), requests, len(events), events)


def _array(messages: str) -> "ctypes.Array[_Message]":
    entries = [
        _Message(name, signature, ctypes.addressof(_UNTYPED))
        for name, _, signature in (word.partition(b":") for word in messages.encode().split())
    ]
    return (_Message * len(entries))(*entries)


def _read(entries: list[_Message]) -> list[Message]:
    return [
        Message(entry.name.decode(), opcode, "".join(filter(str.isalpha, entry.signature.decode())))
        for opcode, entry in enumerate(entries)
    ]
