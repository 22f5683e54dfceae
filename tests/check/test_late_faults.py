"""Faults that begin only after the probe's first frames and readings."""

import pytest
from msgspec.structs import replace

from tests.rig.checking import outcomes, problems
from vkwsi.loading import load
from vkwsi.model.display import ProtocolError
from vkwsi.rules.judge import judge

CREATES = ["swapchain-creates", "present-succeeds", "acquire-progress"]
QUICK = ("--timeout", "1")


@pytest.mark.parametrize(
    ("fault", "rule", "severity"),
    [
        ("vkQueuePresentKHR DEVICE_LOST mode=MAILBOX after=5", "present-succeeds", "error"),
        ("vkQueuePresentKHR OUT_OF_DATE mode=MAILBOX after=3", "present-succeeds", "warning"),
        ("vkAcquireNextImageKHR TIMEOUT mode=IMMEDIATE after=5", "acquire-progress", "error"),
    ],
)
def test_a_failure_among_the_timed_frames_is_found(check, fault, rule, severity):
    found = problems(check(f"return {fault}", rules=CREATES))
    assert {name: finding["severity"] for name, finding in found.items()} == {rule: severity}


def test_a_swapchain_that_is_always_out_of_date_in_a_later_experiment_is_found(check):
    result = check("return vkQueuePresentKHR OUT_OF_DATE after=3", rules=["content-preserved"])
    assert "VK_ERROR_OUT_OF_DATE_KHR" in problems(result)["call-failed"]["message"]


@pytest.mark.parametrize(
    ("fault", "rule"),
    [
        ("maxImageCount 1", "max-image-count"),
        ("minImageCount 0", "min-image-count"),
        ("maxImageArrayLayers 0", "array-layers"),
        ("supportedUsageFlags TRANSFER_SRC", "color-attachment-usage"),
        ("supportedCompositeAlpha 0", "composite-alpha"),
        ("supportedTransforms 0", "transforms"),
    ],
)
def test_capabilities_are_judged_in_every_reading(check, fault, rule):
    result = check(f"caps {fault} after=8")
    assert result.json["surfaces"][0]["presentation"]["outcome"] == "verified"
    assert rule in problems(result)


def test_wrong_or_missing_readings_are_no_pass(check):
    rules = ["extent-matches-window", "extent-limits-match-window"]
    for fault in ("extent-stale", "return vkCreateXcbSurfaceKHR OUT_OF_HOST_MEMORY after=1"):
        assert outcomes(check(fault, rules=rules)) == dict.fromkeys(rules, "not-checked")


def test_xwayland_excuses_no_acquire_before_the_first_present(check, weston, start_xwayland):
    server = start_xwayland(weston)
    result = check("acquire-stalls 1", rules=["acquire-progress"], options=QUICK, server=server)
    assert outcomes(result) == {"acquire-progress": "fail"}


def test_compatible_modes_that_overrun_their_array_are_found(check):
    faults = ("maintenance1", "compatible-modes FIFO MAILBOX IMMEDIATE FIFO_RELAXED")
    overrun = "overrun-compatible"
    result = check(*faults, overrun, rules=["compatible-modes"])
    assert "it wrote 4" in problems(result)["compatible-modes"]["message"]


def test_a_protocol_error_that_a_second_swapchain_provokes_is_only_that_rules_warning(
    check, weston, tmp_path
):
    result = check(rules=["window-in-use"], server=weston, platform="wayland")
    (tmp_path / "check.json").write_text(result.stdout)
    report = load(tmp_path / "check.json")
    error = ProtocolError(code=0, message="exists", device_index=0, experiment="second-swapchain")
    displays = [replace(display, protocol_errors=[error]) for display in report.displays]
    findings = judge(replace(report, displays=displays), ["window-in-use"]).findings
    assert [(f.id, f.severity) for f in findings if f.severity != "note"] == [
        ("window-in-use", "warning")
    ]


def test_a_minimise_that_never_happened_is_said(vkwsi, xvfb):
    assert "minimize: not tested" in vkwsi("check", "--platform", "xcb", env=xvfb.env).stdout
