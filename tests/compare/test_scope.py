"""Runs on one machine that didn't measure the same."""

import pytest
from msgspec.structs import replace

from tests.files.samples import read, saved_report
from tests.rig.drivers import together
from vkwsi.compare.reports import compare
from vkwsi.model.report import Report


def assert_only_not_compared(a, b):
    for difference in (compare(a, b), compare(b, a)):
        assert difference.changes == []
        assert difference.not_compared


@pytest.mark.parametrize("fault", ["modes MAILBOX", "support 0"])
def test_a_narrower_selection_is_no_difference(vkwsi, xvfb, weston, faulty_driver, fault):
    good = faulty_driver("name Good GPU", "type discrete")
    env = xvfb.env | weston.env | together(good, faulty_driver("name Bad", "device-id 2", fault))
    full = read(vkwsi("probe", "--json", env=env).stdout)
    for selection in (
        *(f"--platform={name}" for name in ("xcb", "wayland", "headless")),
        *(f"--device={name}" for name in ("Good", "Bad")),
    ):
        assert_only_not_compared(full, read(vkwsi("probe", "--json", selection, env=env).stdout))


@pytest.mark.parametrize(
    "call", ["vkCreateInstance", "vkGetPhysicalDeviceSurfaceFormatsKHR", "vkCreateSwapchainKHR"]
)
def test_an_interrupted_run_is_no_difference(vkwsi, start_vkwsi, xvfb, faulty_driver, call):
    driver = faulty_driver(f"hang {call} when=armed")
    env = xvfb.env | driver.env
    full = read(vkwsi("probe", "--json", env=env).stdout)
    driver.arm()
    running = start_vkwsi("probe", "--json", "--timeout", "100", env=env)
    driver.wait_for_hang()
    running.interrupt()
    assert_only_not_compared(full, read(running.finish().stdout))


def test_a_run_interrupted_at_once_is_no_difference():
    full = saved_report()
    empty = Report(interrupted=True, vkwsi_version=full.vkwsi_version, virtual=full.virtual)
    assert_only_not_compared(full, empty)


def test_what_both_measured_is_still_compared():
    full = saved_report()
    cells = [replace(s, present_modes=[]) for s in full.surfaces if s.platform == "xcb"]
    narrow = replace(full, named_platforms=["xcb"], surfaces=cells)
    for other in (narrow, replace(narrow, interrupted=True)):
        assert {(c.platform, c.field) for c in compare(full, other).changes} == {
            ("xcb", "presentModes")
        }


def test_a_platform_that_the_desktop_lost_is_a_difference():
    full = replace(saved_report(), named_platforms=[])
    other = replace(full, surfaces=[s for s in full.surfaces if s.platform != "xcb"])
    assert {(c.platform, c.field) for c in compare(full, other).changes} == {("xcb", "state")}
