"""Probing a compositor that works."""

import pytest

from tests.rig.drivers import together
from tests.rig.processes import wait_for
from tests.rig.wayland_relay import FRACTIONAL, relay
from tests.worker.platforms.reading import (
    cells,
    display,
    extent,
    faults,
    findings,
    surfaces,
    word,
)

PROBE = ("probe", "--platform", "wayland", "--json")
HELD = "hang vkDestroySwapchainKHR"
"""Keeps the window and its last frame on the screen."""


@pytest.mark.parametrize("compositor", ["weston", "sway"])
@pytest.mark.parametrize("scale", [1, 2])
def test_an_odd_size_presents_at_any_scale(vkwsi, request, compositor, scale):
    server = request.getfixturevalue(f"start_{compositor}")(scale)
    result = vkwsi("probe", "--size", "333x177", "--json", env=server.env)
    (cell,) = result.json["surfaces"]
    assert (result.code, word(cell), faults(result.json)) == (0, "presented", set())
    assert cell["presentation"]["swapchain"]["imageExtent"] == extent(333, 177)
    assert cell["platformSupport"] == [{"visual": None, "queueFamilies": [True]}]
    assert display(result.json)["server"] == compositor
    (monitor,) = display(result.json)["monitors"]
    assert (monitor["scale"], monitor["integerScale"]) == (scale, scale)
    assert monitor["size"]["width"] == scale * monitor["logicalSize"]["width"]


def test_swiftshader_presents(vkwsi, weston, swiftshader):
    result = vkwsi(*PROBE, env=weston.env | swiftshader)
    assert cells(result.json) == {"wayland": "presented"}


def test_the_special_extent_is_explained_in_words(vkwsi, weston):
    assert "0xFFFFFFFF (the application chooses)" in vkwsi("probe", env=weston.env).stdout


def test_a_turned_monitor_has_its_fractional_and_integer_scale(vkwsi, sway):
    sway.swaymsg("output HEADLESS-1 scale 1.25 transform 90")
    (monitor,) = display(vkwsi(*PROBE, env=sway.env).json)["monitors"]
    assert monitor["name"] == "HEADLESS-1"
    assert (monitor["size"], monitor["logicalSize"]) == (extent(1024, 1280), extent(819, 1024))
    assert (monitor["scale"], monitor["integerScale"], monitor["refreshRate"]) == (1.25, 2, 60)


def test_protocols_have_their_version_or_null(vkwsi, weston, keep):
    changed = keep(relay(weston, hide=["wp_presentation"], fractional_scale=1))
    before, after = (
        display(vkwsi(*PROBE, env=e).json)["protocols"] for e in (weston.env, changed.env)
    )
    assert (before["wp_presentation"], before[FRACTIONAL]) == ("1", None)
    assert (after["wp_presentation"], after[FRACTIONAL]) == (None, "1")
    assert before["wp_fifo_manager_v1"] is None


def test_the_frame_arrives_in_a_small_floating_window(start_vkwsi, sway, faulty_driver):
    driver = faulty_driver(HELD)
    start_vkwsi(*PROBE, "--timeout", "100", env=sway.env | driver.env)
    driver.wait_for_hang()
    (window,) = sway.windows()
    box = window["rect"]
    assert (window["type"], box["width"], box["height"]) == ("floating_con", 320, 240)
    assert (window["app_id"], window["name"]) == ("vkwsi", "vkwsi test window")
    wait_for(lambda: sway.pixel(box["x"] + 160, box["y"] + 120) == (0x2A, 0x4A, 0x6A))


def test_one_run_shows_all_three_platforms(vkwsi, weston, start_xwayland):
    result = vkwsi("probe", "--json", env=weston.env | start_xwayland(weston).env)
    assert cells(result.json) == {"xlib": "verified", "xcb": "verified", "wayland": "presented"}
    assert (result.code, display(result.json, "x11")["server"]) == (0, "Xwayland")


def test_a_hidden_window_that_blocks_fifo_is_no_hang(vkwsi, sway):
    sway.hide_new_windows()
    result = vkwsi(*PROBE, "--timeout", "2", env=sway.env)
    assert (result.code, faults(result.json)) == (0, set())
    assert "hidden" in findings(result.json)["present-blocked"]["message"]
    assert cells(result.json) == {"wayland": "not-tested"}


@pytest.mark.parametrize("call", ["vkQueuePresentKHR", "vkAcquireNextImageKHR nth=2"])
def test_a_hang_on_a_visible_window_is_the_drivers(vkwsi, weston, faulty_driver, call):
    driver = faulty_driver(f"hang {call}")
    result = vkwsi(*PROBE, "--timeout", "3", env=weston.env | driver.env)
    assert (result.code, cells(result.json)) == (3, {"wayland": "hung"})
    assert findings(result.json)["driver-hang"]["call"] == call.split()[0]


def test_an_acquire_that_times_out_on_a_visible_window_has_no_excuse(vkwsi, weston, faulty_driver):
    driver = faulty_driver("delay vkAcquireNextImageKHR 2", "return vkAcquireNextImageKHR TIMEOUT")
    assert cells(vkwsi(*PROBE, env=weston.env | driver.env).json) == {"wayland": "failed"}


@pytest.mark.parametrize("compositor", ["weston", "sway"])
def test_check_finds_no_fault_in_swiftshader(vkwsi, request, compositor, swiftshader):
    env = request.getfixturevalue(f"start_{compositor}")(2).env | swiftshader
    result = vkwsi("check", "--platform", "wayland", "--json", env=env)
    results = {rule["id"]: rule["result"] for rule in result.json["rules"]}
    assert (result.code, results["swapchain-replace"]) == (0, "pass")
    assert set(results.values()) == {"pass", "not-applicable"}


def test_a_protocol_error_is_shown_with_its_text_and_spares_the_next_device(
    vkwsi, weston, keep, faulty_driver
):
    spoiled = keep(relay(weston, spoil_buffer=2))  # The first is the blank window's.
    drivers = together(faulty_driver("name One"), faulty_driver("name Two"))
    result = vkwsi(*PROBE, env=spoiled.env | drivers)
    first, second = surfaces(result.json)
    assert (word(first), word(second)) == ("not-tested", "presented")
    assert (result.code, faults(result.json)) == (1, {"protocol-error"})
    finding = findings(result.json)["protocol-error"]
    assert finding["device"] == first["device"]
    assert "invalid width, height or stride" in finding["message"]


def test_it_presents_without_any_optional_protocol(vkwsi, start_weston, keep):
    bare = keep(relay(start_weston(2), hide=["wp_viewporter", "zxdg_output_manager_v1"]))
    result = vkwsi(*PROBE, "--size", "33x17", env=bare.env)
    assert cells(result.json) == {"wayland": "presented"}
    assert display(result.json)["monitors"][0]["logicalSize"] is None
    assert set(bare.buffers) == {(33, 17)}


def test_a_compositor_without_a_shell_is_not_tested(vkwsi, weston, keep):
    result = vkwsi(*PROBE, env=keep(relay(weston, hide=["xdg_wm_base"])).env)
    (cell,) = result.json["surfaces"]
    assert (result.code, word(cell), faults(result.json)) == (3, "not-tested", set())
    assert "no xdg_wm_base" in cell["reason"]
