"""`check` on real drivers, under their validation layers: their own faults, and no others."""

import pytest

from tests.rig import drivers
from tests.rig.checking import SOUND, experiments, outcomes, problems, shown

LAVAPIPE_22 = {"acquire-timeout-code", "window-in-use"}


def faults_by_platform(result):
    found = {surface["platform"]: set() for surface in result.json["surfaces"]}
    for finding in result.json["findings"]:
        # Validation layer 1.4.341 tells stdout where it logs.
        if finding["severity"] != "note" and finding["id"] != "driver-output":
            found[finding["platform"]].add(finding["id"])
    return found


@pytest.mark.parametrize(
    ("driver", "expected"),
    [
        ("lavapipe22", {"xlib": LAVAPIPE_22, "xcb": LAVAPIPE_22}),
        (
            "lavapipe26",
            {"xlib": {"window-in-use"}, "xcb": {"window-in-use"}, "headless": LAVAPIPE_22},
        ),
        ("swiftshader", {"xlib": set(), "xcb": set(), "headless": {"extent-special-value"}}),
    ],
)
def test_a_real_driver_shows_its_real_faults(vkwsi, openbox, driver, expected):
    result = vkwsi("check", "--json", env=openbox.env | drivers.REAL_DRIVERS[driver]())
    assert faults_by_platform(result) == expected
    assert "not-checked" not in [outcome["result"] for outcome in result.json["rules"]]
    assert experiments(result, "xcb")["minimize"]["state"] == "done"
    assert result.code == 0


def test_a_window_manager_that_never_minimises_accuses_nobody(vkwsi, i3):
    result = vkwsi("check", "--platform", "xcb", "--json", env=i3.env)
    assert set(problems(result)) == LAVAPIPE_22
    assert experiments(result)["minimize"]["state"] == "not-tested"


def test_lavapipe_22_on_wayland_crashes_on_a_replaced_swapchain(vkwsi, weston):
    result = vkwsi("check", "--json", env=weston.env)
    assert set(problems(result)) == LAVAPIPE_22 | {"swapchain-replace", "driver-crash"}
    assert {incident["experiment"] for incident in result.json["incidents"]} == {"replace"}
    assert experiments(result)["minimize"]["state"] == "skipped"
    assert set(shown(result, "format").values()) == {"presented"}
    assert outcomes(result)["resize-reported"] == "not-applicable"


def test_frames_that_never_arrive_at_depth_30_are_found_once(vkwsi, start_xvfb):
    result = vkwsi("check", "--platform", "xcb", "--json", env=start_xvfb(30).env)
    assert [f["id"] for f in result.json["findings"] if f["severity"] == "error"] == [
        "nothing-drawn"
    ]
    assert result.code == 3


def test_a_surface_with_no_format_still_has_its_queries_checked(vkwsi, start_xvfb):
    result = vkwsi("check", "--platform", "xcb", "--json", env=start_xvfb(16).env)
    assert set(problems(result)) == {"formats-present"}
    assert outcomes(result)["extent-follows-resize"] == "pass"
    assert outcomes(result)["acquire-progress"] == "not-checked"


def test_wine_keeps_an_extent_of_1x1_while_minimised(wine):
    result = wine.vkwsi("check", "--json")
    found = problems(result)
    assert set(found) == LAVAPIPE_22 | {"extent-matches-window"}
    assert found["extent-matches-window"]["severity"] == "warning"
    assert "Wine" in found["extent-matches-window"]["message"]
    assert set(shown(result, "format").values()) == {"verified"}
    assert result.code == 0


def test_no_answer_is_read_from_freed_memory(vkwsi, xvfb, faulty_driver):
    """Stale bytes usually still look right, so the C library is told to spoil them."""
    spoil = {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=0:glibc.malloc.perturb=165"}
    driver = faulty_driver(*SOUND, "maintenance1", "scaling STRETCH", "counters 0")
    result = vkwsi("check", "--json", env=xvfb.env | driver.env | spoil | {"PYTHONMALLOC": "debug"})
    assert (result.code, problems(result)) == (0, {})


def test_the_shared_present_modes_are_used_validly(vkwsi, xvfb, faulty_driver):
    env = xvfb.env | faulty_driver("shared-present", lavapipe=26).env
    arguments = ("--platform", "xcb", "--rule", "present-succeeds", "--json")
    result = vkwsi("check", *arguments, env=env, validate=True)
    assert shown(result, "present-mode")["SHARED_DEMAND_REFRESH"] == "verified"
