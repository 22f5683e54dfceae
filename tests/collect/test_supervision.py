"""Whatever a driver does, there is a report, and nothing is left behind."""

import os
import signal
import time

import pytest

from tests.rig.drivers import together
from tests.rig.processes import alive, command_line, descendants, wait_for

CALLS_OF_A_CELL = (
    "vkGetPhysicalDeviceXlibPresentationSupportKHR",
    "vkGetPhysicalDeviceSurfaceSupportKHR",
    "vkGetPhysicalDeviceSurfaceCapabilitiesKHR",
    "vkGetPhysicalDeviceSurfaceFormatsKHR",
    "vkCreateDevice",
    "vkCreateSwapchainKHR",
    "vkQueuePresentKHR",
    "vkDestroySwapchainKHR",
)


def cells(report):
    """The user's real environment, without the retries."""
    return {
        (s["device"], s["platform"]): s["presentation"]["outcome"]
        if s["state"] == "supported"
        else s["state"]
        for s in report["surfaces"]
        if s["retry"] is None
    }


def the_finding(report, finding_id):
    (finding,) = [f for f in report["findings"] if f["id"] == finding_id and f["retry"] is None]
    return finding


@pytest.mark.parametrize("call", CALLS_OF_A_CELL)
def test_a_crash_names_its_place_and_loses_one_cell(vkwsi, xvfb, faulty_driver, call):
    bad = faulty_driver(f"crash {call} platform=xlib", "name Bad", "type discrete")
    result = vkwsi("probe", "--json", env=xvfb.env | together(bad, faulty_driver("name Good")))
    finding = the_finding(result.json, "driver-crash")
    assert (finding["device"], finding["platform"]) == ("Bad", "xlib")
    assert f"SIGSEGV in {call}" in finding["message"]
    assert cells(result.json) == {
        ("Bad", "xlib"): "crashed",
        ("Bad", "xcb"): "verified",
        ("Good", "xlib"): "verified",
        ("Good", "xcb"): "verified",
    }
    assert result.code == 1


@pytest.mark.parametrize(
    ("fault", "words"),
    [("abort {}", "SIGABRT"), ("exit {} 0", "exit(0)"), ("exit {} 7", "exit(7)")],
)
def test_an_exit_is_a_crash(vkwsi, xvfb, faulty_driver, fault, words):
    driver = faulty_driver(fault.format("vkCreateSwapchainKHR") + " platform=xcb")
    result = vkwsi("probe", "--json", env=xvfb.env | driver.env)
    assert f"{words} in vkCreateSwapchainKHR" in the_finding(result.json, "driver-crash")["message"]


def test_what_was_read_before_a_crash_is_kept(vkwsi, xvfb, faulty_driver):
    driver = faulty_driver(
        "print vkGetPhysicalDeviceSurfaceFormatsKHR stderr last words",
        "crash vkGetPhysicalDeviceSurfacePresentModesKHR",
    )
    result = vkwsi("probe", "--json", "--platform", "xcb", env=xvfb.env | driver.env)
    surface = result.json["surfaces"][0]
    assert result.code == 3
    assert (len(surface["formats"]), surface["presentModes"]) == (2, None)
    assert "last words" in result.json["incidents"][0]["stderr"]


def test_a_device_that_crashes_when_asked_about_loses_no_other(vkwsi, xvfb, faulty_driver):
    bad = faulty_driver(
        "crash vkGetPhysicalDeviceQueueFamilyProperties", "name Bad", "type discrete"
    )
    result = vkwsi("probe", "--json", env=xvfb.env | together(bad, faulty_driver("name Good")))
    assert the_finding(result.json, "driver-crash")["device"] == "Bad"
    assert cells(result.json)["Good", "xcb"] == "verified"
    assert cells(result.json)["Bad", "xcb"] == "crashed"


def test_devices_with_one_name_and_uuid_are_told_apart(vkwsi, xvfb, faulty_driver):
    twins = together(*(faulty_driver("crash vkCreateSwapchainKHR platform=xlib") for _ in range(2)))
    surfaces = vkwsi("probe", "--json", env=xvfb.env | twins).json["surfaces"]
    assert [(s["deviceIndex"], s["state"]) for s in surfaces if s["retry"] is None] == [
        (0, "crashed"),
        (0, "supported"),
        (1, "crashed"),
        (1, "supported"),
    ]


@pytest.mark.parametrize("call", ["vkCreateInstance", "vkEnumeratePhysicalDevices"])
def test_a_crash_before_any_device_is_reported(vkwsi, xvfb, faulty_driver, call):
    result = vkwsi("probe", "--json", env=xvfb.env | faulty_driver(f"crash {call}").env)
    assert result.code == 3
    assert call in the_finding(result.json, "driver-crash")["message"]


def test_a_hang_is_announced_and_named(vkwsi, xvfb, faulty_driver):
    driver = faulty_driver("hang vkQueuePresentKHR platform=xlib", "name Slow")
    result = vkwsi("probe", "--json", "--timeout", "3", env=xvfb.env | driver.env)
    finding = the_finding(result.json, "driver-hang")
    assert (finding["call"], finding["platform"]) == ("vkQueuePresentKHR", "xlib")
    assert "still waiting for vkQueuePresentKHR" in result.stderr
    assert cells(result.json) == {("Slow", "xlib"): "hung", ("Slow", "xcb"): "verified"}


def test_a_print_is_a_finding_and_stays_out_of_the_json(vkwsi, xvfb, faulty_driver):
    driver = faulty_driver(
        "print vkCreateSwapchainKHR stdout hello there platform=xcb", "name Loud"
    )
    result = vkwsi("probe", "--json", env=xvfb.env | driver.env)
    finding = the_finding(result.json, "driver-output")
    assert (finding["call"], finding["device"]) == ("vkCreateSwapchainKHR", "Loud")
    assert finding["platform"] == "xcb"
    assert "hello there" in finding["message"]
    assert (result.code, set(cells(result.json).values())) == (0, {"verified"})


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_flood_of_output_neither_blocks_nor_fills_the_report(vkwsi, xvfb, faulty_driver, stream):
    driver = faulty_driver(f"flood vkCreateDevice {stream} 20000000")
    result = vkwsi("probe", "--json", env=xvfb.env | driver.env)
    assert set(cells(result.json).values()) == {"verified"}
    assert len(result.stdout) < 200_000


@pytest.mark.parametrize(
    "call",
    [
        "vkGetPhysicalDeviceSurfaceFormatsKHR",
        "vkGetPhysicalDeviceSurfacePresentModesKHR",
        "vkGetPhysicalDeviceQueueFamilyProperties",
        "vkGetSwapchainImagesKHR",
    ],
)
def test_an_absurd_count_states_the_limit(vkwsi, xvfb, faulty_driver, call):
    driver = faulty_driver(f"count {call} 2000000000")
    result = vkwsi("probe", "--json", "--platform", "xcb", env=xvfb.env | driver.env)
    message = the_finding(result.json, "absurd-count")["message"]
    assert result.code == 3
    assert all(part in message for part in (call, "2,000,000,000", "4,096"))


def test_unknown_values_are_shown_and_harm_nothing(vkwsi, xvfb, faulty_driver):
    driver = faulty_driver(
        "formats 1999999001:1999999002 B8G8R8A8_UNORM B8G8R8A8_SRGB", "add-modes 1999999003"
    )
    result = vkwsi("probe", "--json", env=xvfb.env | driver.env)
    surface = result.json["surfaces"][0]
    assert surface["formats"][0] == {"format": "1999999001", "colorSpace": "1999999002"}
    assert surface["presentModes"][-1] == "1999999003"
    assert (result.code, surface["presentation"]["outcome"]) == (0, "verified")


def test_a_hostile_name_stays_text(vkwsi, xvfb, faulty_driver):
    env = xvfb.env | faulty_driver(b"name [/bold]\x1b[2J\xff\xc2\x9b:smile:").env
    assert r"[/bold]\x1b[2J\xff\x9b:smile:" in vkwsi("probe", "-v", env=env).stdout
    result = vkwsi("probe", "--json", env=env)
    assert result.stdout.isascii()
    assert result.json["devices"][0]["name"] == "[/bold]\x1b[2J\\xff\x9b:smile:"


def test_no_loader_is_one_finding(vkwsi, xvfb, tmp_path):
    (tmp_path / "libvulkan.so.1").write_text("not a library")
    result = vkwsi("probe", "--json", env=xvfb.env | {"LD_LIBRARY_PATH": tmp_path}, validate=False)
    ids = [f["id"] for f in result.json["findings"] if f["id"] != "sandboxed"]
    assert (result.code, ids) == (3, ["no-loader"])


def test_no_driver_is_one_finding(vkwsi, xvfb, tmp_path):
    nothing = {"VK_ICD_FILENAMES": None, "XDG_DATA_DIRS": tmp_path, "XDG_CONFIG_DIRS": tmp_path}
    result = vkwsi("probe", "--json", env=xvfb.env | nothing)
    errors = [f["id"] for f in result.json["findings"] if f["severity"] != "note"]
    assert (result.code, errors) == (3, ["no-driver"])


def test_no_display_is_one_finding(vkwsi):
    result = vkwsi("probe", "--json")
    errors = [f["id"] for f in result.json["findings"] if f["severity"] != "note"]
    assert (result.code, errors) == (3, ["no-display"])


@pytest.fixture
def stuck_probe(start_vkwsi, faulty_driver):
    """A probe on a virtual display, with xlib done and xcb hanging, and its child processes."""
    driver = faulty_driver("hang vkCreateSwapchainKHR platform=xcb", "name Stuck")
    probe = start_vkwsi("probe", "--json", "--virtual", "--timeout", "100", env=driver.env)
    driver.wait_for_hang()
    children = descendants(probe.pid)
    programs = [word for child in children for word in command_line(child)]
    assert "vkwsi.worker" in programs
    assert any(word.endswith("Xvfb") for word in programs)
    return probe, children


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_probe_shows_what_it_has_and_leaves_nothing(stuck_probe, ending):
    probe, children = stuck_probe
    probe.send_signal(ending)
    result = probe.finish()
    assert result.code == 130
    assert cells(result.json) == {("Stuck", "xlib"): "verified", ("Stuck", "xcb"): "not-tested"}
    assert not any(map(alive, children))


@pytest.mark.parametrize("command", ["probe --json", "report --format json -o -"])
def test_an_interrupt_keeps_what_was_sent_but_not_yet_read(
    start_vkwsi, xvfb, faulty_driver, command
):
    driver = faulty_driver("log", "delay vkCreateInstance 1", "hang vkQueuePresentKHR", "name Late")
    process = start_vkwsi(*command.split(), "--platform", "xcb", env=xvfb.env | driver.env)
    wait_for(lambda: "vkCreateInstance" in driver.calls())
    with process.frozen():
        driver.wait_for_hang()
        process.send_signal(signal.SIGTERM)
    report = process.finish().json
    assert report["interrupted"]
    assert [device["name"] for device in report["devices"]] == ["Late"]
    assert cells(report) == {("Late", "xcb"): "not-tested"}
    assert report["incidents"] == []


def test_a_killed_probe_leaves_nothing(stuck_probe):
    probe, children = stuck_probe
    probe.send_signal(signal.SIGKILL)
    wait_for(lambda: not any(map(alive, children)), "the worker and Xvfb to end")


def test_a_timeout_leaves_no_window(start_vkwsi, start_xvfb, faulty_driver):
    server, driver = start_xvfb(), faulty_driver("hang vkCreateSwapchainKHR")
    probe = start_vkwsi("probe", "--platform", "xcb", "--timeout", "3", env=server.env | driver.env)
    server.find_window("vkwsi")
    children = descendants(probe.pid)
    assert probe.finish().code == 3
    assert not any(map(alive, children))
    wait_for(lambda: "vkwsi" not in server.client("xwininfo", "-root", "-tree"), "no window")


def test_time_spent_suspended_is_not_the_drivers(start_vkwsi, xvfb, faulty_driver):
    driver = faulty_driver("log", "delay vkCreateSwapchainKHR 5.5")
    arguments = ("--json", "--platform", "xcb", "--timeout", "4")
    process = start_vkwsi("probe", *arguments, env=xvfb.env | driver.env)
    wait_for(lambda: "vkCreateSwapchainKHR" in driver.calls())
    time.sleep(0.2)
    process.send_signal(signal.SIGSTOP)
    time.sleep(4.2)
    process.send_signal(signal.SIGCONT)
    assert set(cells(process.finish().json).values()) == {"verified"}


def test_a_child_of_a_crashed_driver_neither_hides_the_crash_nor_stays(vkwsi, xvfb, faulty_driver):
    driver = faulty_driver("fork vkCreateSwapchainKHR", "crash vkQueuePresentKHR")
    result = vkwsi(
        "probe",
        "--json",
        "--platform",
        "xcb",
        "--timeout",
        "90",
        env=xvfb.env | driver.env,
        timeout=80,
    )
    assert "SIGSEGV" in the_finding(result.json, "driver-crash")["message"]
    wait_for(lambda: not alive(driver.wait_for_hang()), "the driver's child to end")


def test_a_crash_beside_a_dead_display_is_the_displays(start_vkwsi, start_xvfb, faulty_driver):
    server, driver = start_xvfb(), faulty_driver("hang vkQueuePresentKHR")
    process = start_vkwsi("probe", "--json", "--timeout", "90", env=server.env | driver.env)
    worker = driver.wait_for_hang()
    server.stop()
    os.kill(worker, signal.SIGABRT)
    findings = process.finish().json["findings"]
    assert [f["id"] for f in findings if f["severity"] != "note"] == ["display-unreachable"]
