"""Finding the compositor, and losing it."""

import signal
import socket
from pathlib import Path

import pytest

from tests.rig import wayland
from tests.rig.processes import alive, wait_for
from tests.worker.platforms.reading import cells, display, faults, findings

PROBE = ("probe", "--json")
X11_ALONE = {"xlib": "verified", "xcb": "verified"}


@pytest.fixture
def default_weston(keep):
    """One that is found only by the name of its socket."""
    compositor = keep(wayland.weston(name="wayland-0"))
    compositor.env["WAYLAND_DISPLAY"] = None
    return compositor


def leave_socket(base_env, name):
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(f"{base_env['XDG_RUNTIME_DIR']}/{name}")


def test_the_default_socket_is_found_without_the_variable(vkwsi, default_weston):
    result = vkwsi(*PROBE, env=default_weston.env)
    assert (result.code, cells(result.json)) == (0, {"wayland": "presented"})
    assert display(result.json)["name"] == "wayland-0"


def test_an_empty_variable_turns_the_default_socket_off(vkwsi, default_weston):
    result = vkwsi(*PROBE, env=default_weston.env | {"WAYLAND_DISPLAY": ""})
    assert (result.code, faults(result.json)) == (3, {"no-display"})


def test_a_default_socket_that_was_left_behind_is_passed_over(vkwsi, base_env, xvfb):
    leave_socket(base_env, "wayland-0")
    result = vkwsi(*PROBE, env=xvfb.env)
    assert (result.code, cells(result.json)) == (0, X11_ALONE)


def test_display_takes_any_sockets_name_or_path(vkwsi, keep, xvfb):
    folder = keep(wayland.weston(name="nested")).env["XDG_RUNTIME_DIR"]
    for name, runtime in (("nested", folder), (f"{folder}/nested", None)):
        result = vkwsi(*PROBE, "--display", name, env=xvfb.env | {"XDG_RUNTIME_DIR": runtime})
        assert cells(result.json) == {"wayland": "presented"}


@pytest.mark.parametrize(
    ("variables", "reason"),
    [
        ({"WAYLAND_DISPLAY": "wayland-9"}, "/wayland-9; that folder has wayland-1"),
        ({}, "no compositor listens at"),
        ({"WAYLAND_DISPLAY": __file__}, "is not a socket"),
        ({"WAYLAND_DISPLAY": "w" * 300}, "too long"),
        ({"XDG_RUNTIME_DIR": None}, "XDG_RUNTIME_DIR, the folder of its socket, is not set"),
        ({"XDG_RUNTIME_DIR": "missing"}, "not an absolute path"),
        ({"XDG_RUNTIME_DIR": f"{Path(__file__).parent}/missing"}, "no such folder"),
    ],
)
def test_a_stale_display_names_the_part_that_failed(vkwsi, base_env, xvfb, variables, reason):
    leave_socket(base_env, "wayland-1")
    result = vkwsi(*PROBE, env=xvfb.env | {"WAYLAND_DISPLAY": "wayland-1"} | variables)
    assert cells(result.json) == X11_ALONE | {"wayland": "unavailable"}
    assert faults(result.json) == {"display-unreachable"}
    assert reason in findings(result.json)["display-unreachable"]["message"]


def test_an_inherited_connection_gives_way_to_the_named_display(vkwsi, weston):
    result = vkwsi(*PROBE, env=weston.env | {"WAYLAND_SOCKET": "4"})
    assert (result.code, cells(result.json)) == (0, {"wayland": "presented"})


def test_an_inherited_connection_alone_is_explained(vkwsi):
    result = vkwsi(*PROBE, env={"WAYLAND_SOCKET": "4"})
    assert (result.code, faults(result.json)) == (3, {"platform-unavailable"})
    assert "WAYLAND_SOCKET" in findings(result.json)["platform-unavailable"]["message"]


def test_a_frozen_compositor_does_not_lose_x11(vkwsi, default_weston, xvfb):
    with default_weston.frozen():
        report = vkwsi(*PROBE, "--timeout", "3", env=default_weston.env | xvfb.env).json
    assert cells(report) == X11_ALONE | {"wayland": "unavailable"}
    assert faults(report) == {"display-hung"}


def test_a_frozen_x_server_does_not_lose_wayland(vkwsi, weston, start_xvfb):
    server = start_xvfb()
    with server.frozen():
        report = vkwsi(*PROBE, "--timeout", "3", env=weston.env | server.env).json
    assert (cells(report)["wayland"], faults(report)) == ("presented", {"display-hung"})


@pytest.mark.parametrize(
    ("number", "finding"),
    [(signal.SIGKILL, "display-unreachable"), (signal.SIGSTOP, "display-hung")],
)
@pytest.mark.parametrize("call", ["vkCreateWaylandSurfaceKHR", "vkQueuePresentKHR"])
def test_a_compositor_lost_midway_is_not_the_drivers_fault(
    start_vkwsi, weston, xvfb, faulty_driver, call, number, finding
):
    driver = faulty_driver("log", f"delay {call} 1 platform=wayland nth=1")
    platforms = ("--platform", "wayland", "--platform", "xcb")
    probe = start_vkwsi(
        *PROBE, *platforms, "--timeout", "3", env=weston.env | xvfb.env | driver.env
    )
    probe.wait_until(lambda: call in str(driver.calls()), call)
    weston.process.send_signal(number)
    wait_for(lambda: number == signal.SIGSTOP or not alive(weston.pid))
    report = probe.finish().json
    assert cells(report) == {"wayland": "not-tested", "xcb": "verified"}
    assert faults(report) == {finding}
