"""`watch-resize` on Wayland, and on a headless surface."""

import itertools
import json
import signal

import pytest

from tests.rig import wayland
from tests.rig.processes import wait_for
from tests.rig.wayland_relay import relay
from tests.worker.platforms.reading import extent, faults, findings

WATCH = ("watch-resize", "--json")


def events(stdout, kind):
    lines = map(json.loads, stdout.split("\n")[:-1])
    return [event for event in lines if event["event"] == kind]


def swapchains(stdout):
    return [event["imageExtent"] for event in events(stdout, "swapchain")]


def wait_for_swapchain(watch, width, height):
    wanted = [extent(width, height)]
    watch.wait_until(lambda: swapchains(watch.stdout)[-1:] == wanted, f"a swapchain of {wanted}")


def resize(sway, watch, logical, pixels):
    """Again and again, since sway lets a late frame of an earlier size undo a resize."""

    def followed():
        (window,) = sway.windows()
        shown = window["window_rect"]["width"], window["window_rect"]["height"]
        if shown == logical and swapchains(watch.stdout)[-1] == extent(*pixels):
            return True
        command = "[app_id=vkwsi] floating enable, resize set {} {}, move position 20 20"
        sway.swaymsg(command.format(*logical))
        return False

    watch.wait_until(followed, f"a swapchain of {pixels}")


def summary_after_interrupt(watch):
    watch.interrupt()
    return watch.finish().json_lines[-1]


@pytest.mark.parametrize(
    ("scale", "hidden", "screen"),
    [(1, [], (1024, 640)), (2, [], (2048, 1280)), (2, ["wp_viewporter"], (1024, 640))],
)
def test_a_sweep_does_all_that_a_client_can(vkwsi, start_weston, keep, scale, hidden, screen):
    compositor = keep(relay(start_weston(scale), hide=hidden))
    result = vkwsi(*WATCH, "--sweep", "6", env=compositor.env)
    steps = events(result.stdout, "step")
    asked = [step["size"] for step in steps if step["size"]]
    assert len(asked) == 6
    assert all((size["width"], size["height"]) in compositor.buffers for size in asked)
    assert screen in compositor.buffers
    outcomes = {step["state"]: step["outcome"] for step in steps}
    assert outcomes == dict.fromkeys([None, "normal", "maximized", "fullscreen"], "done") | {
        "minimized": "not-tested"
    }
    assert swapchains(result.stdout)[-1] == asked[-1]
    assert (result.code, faults(result.json_lines[-1])) == (0, set())


@pytest.mark.parametrize("scale", [1, 2])
def test_it_follows_sway_and_its_frames_fill_the_window(start_vkwsi, start_sway, scale):
    sway = start_sway(scale)
    background = sway.pixel(1, 1)
    watch = start_vkwsi(*WATCH, env=sway.env)
    wait_for_swapchain(watch, 1280, 1024)
    for width, height in ((301, 203), (457, 311)):
        resize(sway, watch, (width, height), (scale * width, scale * height))
        right, bottom = 20 + width, 20 + height
        # The pattern's border is at both corners, and nothing lies beyond it.
        wait_for(
            lambda x=right, y=bottom: (
                sway.pixel(x + 1, y + 1) == background
                and sway.pixel(x - 1, y - 1) == sway.pixel(20, 20) not in (background, (0, 0, 0))
            )
        )
    summary = summary_after_interrupt(watch)
    assert (summary["outcome"], summary["mismatches"], faults(summary)) == ("transient", 0, set())


def test_it_follows_a_change_of_the_monitors_scale(start_vkwsi, sway):
    sway.swaymsg("for_window [app_id=vkwsi] floating enable")
    watch = start_vkwsi(*WATCH, env=sway.env)
    wait_for_swapchain(watch, 480, 360)
    sway.swaymsg("output HEADLESS-1 scale 2")
    wait_for_swapchain(watch, 960, 720)


def test_a_fractional_scale_rounds_half_away_from_zero(start_vkwsi, sway, keep):
    watch = start_vkwsi(*WATCH, env=keep(relay(sway, fractional_scale=1.5)).env)
    wait_for_swapchain(watch, 1920, 1536)
    resize(sway, watch, (303, 203), (455, 305))


def test_the_mouse_resizes_a_window_that_has_no_border(start_vkwsi, start_xvfb, keep):
    server = start_xvfb()
    watch = start_vkwsi(
        *WATCH, "--platform", "wayland", env=keep(wayland.weston(inside=server)).env
    )
    wait_for_swapchain(watch, 480, 360)

    server.client("xdotool", "mousemove", 1200, 900)  # weston finds the pointer as it enters.
    spots = itertools.cycle(range(10, 1000, 25))  # It places the window at random.

    def drag_somewhere():
        x = next(spots)
        server.client("xdotool", "mousemove", x, 330, "mousedown", 1, "sleep", 0.05)
        server.client("xdotool", "mousemove_relative", "--", -10, 0, "sleep", 0.05, "mouseup", 1)
        return any(size["width"] != 480 for size in swapchains(watch.stdout))

    watch.wait_until(drag_somewhere, "a drag to resize the window")


def test_a_hidden_window_is_explained_and_the_watch_goes_on(start_vkwsi, sway):
    watch = start_vkwsi(*WATCH, "--timeout", "2", env=sway.env)
    wait_for_swapchain(watch, 1280, 1024)
    sway.swaymsg("[app_id=vkwsi] move scratchpad")
    watch.wait_until(lambda: any(s["seconds"] > 2.5 for s in events(watch.stdout, "stall")), "it")
    sway.swaymsg("scratchpad show")
    watch.wait_until(lambda: events(watch.stdout, "stall")[-1]["over"], "the stall's end")
    assert all("hidden" in stall["excuse"] for stall in events(watch.stdout, "stall"))
    assert faults(summary_after_interrupt(watch)) == set()


def test_a_hang_while_the_window_is_visible_is_a_fault(vkwsi, weston, faulty_driver):
    driver = faulty_driver("hang vkQueuePresentKHR nth=5")
    result = vkwsi(*WATCH, "--timeout", "3", env=weston.env | driver.env)
    assert result.code == 1
    assert [stall["excuse"] for stall in events(result.stdout, "stall")][-1] is None


def test_closing_the_window_ends_the_watch(start_vkwsi, sway):
    watch = start_vkwsi(*WATCH, env=sway.env)
    wait_for_swapchain(watch, 1280, 1024)
    sway.swaymsg("[app_id=vkwsi] kill")
    result = watch.finish()
    assert (result.code, faults(result.json_lines[-1])) == (0, set())


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_a_lost_compositor_is_not_the_drivers_fault(start_vkwsi, weston, number):
    watch = start_vkwsi(*WATCH, "--timeout", "2", env=weston.env)
    wait_for_swapchain(watch, 480, 360)
    weston.process.send_signal(number)
    assert faults(watch.finish().json_lines[-1]) <= {"display-hung", "display-unreachable"}


def test_a_protocol_error_ends_the_watch_with_its_text(vkwsi, weston, keep):
    spoiled = keep(relay(weston, spoil_buffer=6))  # In the second swapchain.
    result = vkwsi(*WATCH, "--sweep", "3", env=spoiled.env)
    finding = findings(result.json_lines[-1], "error")["protocol-error"]
    assert "invalid width, height or stride" in finding["message"]
    assert result.code == 1


def test_another_applications_window_is_refused_with_the_reason(vkwsi, weston):
    result = vkwsi("watch-resize", "--window", "5", env=weston.env)
    assert result.code != 0
    assert "Xwayland" in result.stderr


def test_a_headless_sweep_makes_a_swapchain_of_each_size(vkwsi, lavapipe26):
    result = vkwsi(*WATCH, "--platform", "headless", "--sweep", "4", env=lavapipe26)
    asked = [step["size"] for step in events(result.stdout, "step") if step["size"]]
    assert (result.code, swapchains(result.stdout)[1:]) == (0, asked)
    assert len(asked) == 4


def test_a_watch_never_falls_back_to_a_headless_surface(vkwsi, lavapipe26):
    assert vkwsi(*WATCH, "--duration", "1", env=lavapipe26).code == 3
