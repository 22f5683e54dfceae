"""From the user's selection to the platforms to try and the environment to try them in."""

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import NamedTuple

from vkwsi.model.display import Display
from vkwsi.model.options import Selection, UsageError
from vkwsi.model.platforms import PLATFORMS, WAYLAND, X11, WindowSystem


class Plan(NamedTuple):
    platforms: list[str]
    optional_platforms: list[str]
    variables: dict[str, str | None]
    """Changes to the workers' environment; None unsets a variable."""
    dead_displays: list[Display]
    """Those known to be out of reach before any worker tries."""


@contextlib.contextmanager
def plan(selection: Selection) -> Iterator[Plan]:
    """Raises UsageError. A virtual display lives as long as the context."""
    _check(selection)
    variables: dict[str, str | None] = {}
    dead: list[Display] = []
    only: WindowSystem | None = None
    with contextlib.ExitStack() as stack:
        if selection.virtual:
            from vkwsi.collect.virtual import VirtualDisplayError, virtual_display

            only, variables = X11, {"DISPLAY": None, "WAYLAND_DISPLAY": None}
            try:
                variables["DISPLAY"] = stack.enter_context(virtual_display())
            except VirtualDisplayError as error:
                dead = [Display(system=X11.name, state="unavailable", reason=str(error))]
        elif selection.display is not None:
            only = _system_named_by(selection.display, selection.platforms)
            variables = {str(only.variable): selection.display}
        platforms = list(dict.fromkeys(selection.platforms)) or _default_platforms(only)
        optional = (
            [] if selection.platforms else [p for p in platforms if not PLATFORMS[p].on_screen]
        )
        yield Plan(platforms, optional, variables, dead)


def _check(selection: Selection) -> None:
    for name in selection.platforms:
        if name not in PLATFORMS:
            raise UsageError("--platform", f"{name!r} is not one of {', '.join(PLATFORMS)}")
    if selection.virtual and selection.display is not None:
        raise UsageError("--display", "--virtual makes its own display; give only one of them")
    if sys.platform == "win32" and (selection.virtual or selection.display is not None):
        option = "--virtual" if selection.virtual else "--display"
        raise UsageError(option, "Windows has no X11 or Wayland display to choose")


def _system_named_by(display: str, platforms: list[str]) -> WindowSystem:
    """X11's names have a colon. So a misspelt one is taken for X11's unless Wayland's is meant."""
    systems = {PLATFORMS[name].system for name in platforms}
    if WAYLAND in systems and X11 not in systems:
        return WAYLAND
    looks_wayland = ":" not in display and ("wayland" in display or "/" in display)
    return WAYLAND if looks_wayland and (WAYLAND in systems or not systems) else X11


def _default_platforms(only: WindowSystem | None) -> list[str]:
    """Those whose display is named. If none is, all: each then says what it misses."""
    here = [
        platform
        for platform in PLATFORMS.values()
        if (platform.system.on_windows if sys.platform == "win32" else platform.system.on_unix)
    ]

    def offered(system: WindowSystem) -> bool:
        if only:
            return system == only
        return system.variable is None or bool(os.environ.get(system.variable))

    if not any(platform.on_screen and offered(platform.system) for platform in here):
        return [platform.name for platform in here]
    return [p.name for p in here if offered(p.system) or not p.on_screen]
