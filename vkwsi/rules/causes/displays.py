"""Displays that can't be reached."""

from collections.abc import Iterator

from vkwsi.model.display import Display
from vkwsi.model.findings import Finding
from vkwsi.model.platforms import SYSTEMS
from vkwsi.model.report import Report
from vkwsi.rules.registry import cause


def _named(report: Report, state: str) -> Iterator[tuple[Display, str]]:
    for display in report.displays:
        if display.state == state and display.system in SYSTEMS:
            system = SYSTEMS[display.system]
            yield display, f"{system.variable}={display.name}" if system.variable else system.title


@cause("there is no display")
def no_display(report: Report) -> Iterator[Finding]:
    """No display is named, so there is nowhere to open a window.

    Effect: Applications fail before they reach Vulkan.

    Harmless: On a server or in CI, for work that shows nothing.

    Do: Run it inside a desktop session, or use --virtual to test the driver alone.
    """
    absent = [SYSTEMS[display.system].variable or "" for display, _ in _named(report, "absent")]
    if absent:
        unset = " and ".join(absent) + (" are" if len(absent) > 1 else " is")
        yield Finding(
            id="no-display",
            severity="error",
            message=f"{unset} not set, so no window can be opened. That is no driver fault.",
            fix="Run it inside a desktop session, or add --virtual to test on a private X server.",
        )


@cause("the display can't be reached")
def display_unreachable(report: Report) -> Iterator[Finding]:
    """The named display doesn't answer.

    Effect: Applications can't open a window there.

    Harmless: Where applications use another window system.

    Do: Correct or unset the variable, or start the server.
    """
    for display, variable in _named(report, "unreachable"):
        yield Finding(
            id="display-unreachable",
            severity="error",
            message=f"{variable}: {display.reason}.",
            fix="Correct or unset the variable, or start the server.",
        )


@cause("the X server refuses the connection")
def display_auth(report: Report) -> Iterator[Finding]:
    """The X server refuses this user's credentials.

    Effect: Applications can't open a window there.

    Harmless: Where applications use another window system.

    Do: Point XAUTHORITY at the session's cookie file.
    """
    for display, variable in _named(report, "refused"):
        yield Finding(
            id="display-auth",
            severity="error",
            message=f"{variable}: {display.reason}.",
            fix="Point XAUTHORITY at the session's cookie file.",
        )


@cause("the display server doesn't answer")
def display_hung(report: Report) -> Iterator[Finding]:
    """The display server is stopped, or grabbed by another client.

    Effect: Applications freeze, often inside a Vulkan call.

    Harmless: Never.

    Do: End the client that holds the server, or restart the session.
    """
    for display, variable in _named(report, "hung"):
        yield Finding(
            id="display-hung",
            severity="error",
            message=f"The server at {variable} gave {display.reason}. That is no driver fault.",
            fix="End the client that holds the server, or restart the session.",
        )
