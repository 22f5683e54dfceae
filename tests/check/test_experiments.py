"""What the experiments try, and what is left of a run when one is lost."""

import pytest

from tests.rig.checking import SOUND, experiments, outcomes, problems, shown
from tests.rig.processes import wait_for

SRGB, UNORM = "B8G8R8A8_SRGB / SRGB_NONLINEAR", "B8G8R8A8_UNORM / SRGB_NONLINEAR"
HDR10 = "A2B10G10R10_UNORM_PACK32 / HDR10_ST2084"
MODES = ("IMMEDIATE", "MAILBOX", "FIFO", "FIFO_RELAXED")
CREATES = ["swapchain-creates"]


def test_every_format_mode_alpha_and_count_is_read_back(check):
    result = check(rules=CREATES)
    assert shown(result, "format") == {SRGB: "verified", UNORM: "verified"}
    assert shown(result, "present-mode") == dict.fromkeys(MODES, "verified")
    assert shown(result, "composite-alpha") == {"OPAQUE": "verified", "INHERIT": "verified"}
    assert shown(result, "image-count") == {"3": "verified", "5": "verified"}
    assert shown(result, "scaling") == {None: "skipped"}


def test_a_frame_interval_is_measured_for_each_mode(check):
    result = check("delay vkQueuePresentKHR 0.03 mode=FIFO_RELAXED", rules=CREATES)
    intervals = {m: experiments(result)[f"present-mode {m}"]["frameInterval"] for m in MODES}
    assert intervals["FIFO_RELAXED"] >= 0.03
    assert min(intervals.values()) > 0


def test_sizes_are_tried_odd_tiny_and_minimised(check, openbox):
    result = check(rules=["extent-matches-window"], server=openbox)
    samples = [sample for e in experiments(result).values() for sample in e["sizes"]]
    seen = {(s["action"], s["state"], *s["window"].values()) for s in samples}
    assert seen >= {
        ("open", "normal", 1, 1),
        ("open", "normal", 333, 77),
        ("resize", "normal", 1, 1),
        ("resize", "normal", 401, 203),
        ("minimize", "minimized", 320, 240),
        ("restore", "normal", 320, 240),
    }


@pytest.mark.parametrize(
    "oddity",
    [
        ["color-attachment-only"],
        ["one-image"],
        ["modes FIFO"],
        ["no-opaque"],
        ["queues compute graphics transfer|present"],
        ["maintenance1", "protected 0", "unfilled"],
        ["break enum-defined", "caps supportedCompositeAlpha OPAQUE|0x40"],
        ["api-version 1.0"],
        ["endless-suboptimal"],
    ],
    ids=lambda faults: faults[-1],
)
def test_a_legal_but_unusual_driver_raises_nothing(check, oddity):
    result = check(*oddity, options=["--strict"])
    assert (result.code, problems(result)) == (0, {})
    assert {e["state"] for e in experiments(result).values()} == {"done", "skipped"}


def test_an_unknown_value_is_shown_but_never_passed_back(check):
    traps = (
        "crash vkCreateSwapchainKHR format=1000999000",
        "crash vkGetPhysicalDeviceFormatProperties format=1000999000",
        "crash vkCreateSwapchainKHR mode=1000999002",
    )
    result = check("break enum-defined", *traps, rules=CREATES)
    assert shown(result, "format")["1000999000 / SRGB_NONLINEAR"] == "skipped"
    assert shown(result, "format")["B8G8R8A8_UNORM / 1000999001"] == "skipped"
    assert shown(result, "present-mode")["1000999002"] == "skipped"
    assert (result.code, problems(result)) == (0, {})


@pytest.mark.parametrize(("options", "outcome"), [((), "skipped"), (["--hdr"], "presented")])
def test_hdr_is_presented_only_on_request(check, options, outcome):
    assert shown(check("hdr", rules=CREATES, options=options), "format")[HDR10] == outcome


def test_scaling_gives_a_swapchain_of_another_size_than_the_window(check):
    result = check("scaling STRETCH|ONE_TO_ONE")
    presentation = experiments(result)["scaling"]["presentation"]
    assert presentation["swapchain"]["imageExtent"] == {"width": 640, "height": 480}
    assert (presentation["outcome"], problems(result)) == ("verified", {})


@pytest.mark.parametrize(("feature", "outcome"), [(1, "verified"), (0, "skipped")])
def test_a_mode_is_used_only_with_its_feature(check, feature, outcome):
    result = check(f"fifo-latest-ready {feature}", rules=CREATES)
    assert shown(result, "present-mode")["FIFO_LATEST_READY"] == outcome


def test_a_shared_mode_has_one_image(check):
    result = check("shared-present", rules=CREATES)
    presentation = experiments(result)["present-mode SHARED_DEMAND_REFRESH"]["presentation"]
    assert (presentation["swapchain"]["minImageCount"], presentation["outcome"]) == (1, "verified")


def test_one_format_that_does_not_create_is_a_warning_that_names_it(check):
    result = check("return vkCreateSwapchainKHR INITIALIZATION_FAILED format=B8G8R8A8_UNORM")
    assert shown(result, "format") == {SRGB: "verified", UNORM: "failed"}
    [finding] = problems(result).values()
    assert (finding["id"], finding["severity"]) == ("swapchain-creates", "warning")
    assert UNORM in finding["message"]


def test_an_earlier_swapchains_frame_does_not_verify_a_later_one(check):
    faults = [f"draws-nothing mode={mode}" for mode in ("IMMEDIATE", "MAILBOX")]
    result = check(*faults, rules=CREATES)
    seen = ["failed", "failed", "verified", "verified"]
    assert shown(result, "present-mode") == dict(zip(MODES, seen, strict=True))
    assert "MAILBOX" in problems(result)["nothing-drawn"]["message"]
    assert result.code == 1


def test_an_error_that_no_rule_covers_is_not_hidden_by_a_warning(check):
    fault = "return vkAcquireNextImageKHR DEVICE_LOST mode=MAILBOX"
    result = check("never-timeout", fault, "acquire-stalls 99")
    assert "VK_ERROR_DEVICE_LOST" in problems(result)["call-failed"]["message"]


def test_a_call_that_fails_within_an_experiment_is_reported(check):
    result = check("return vkAllocateMemory OUT_OF_DEVICE_MEMORY", rules=["content-preserved"])
    assert outcomes(result) == {"content-preserved": "not-checked"}
    assert problems(result)["call-failed"]["call"] == "vkAllocateMemory"


@pytest.mark.parametrize(
    ("fault", "lost", "state"),
    [
        ("crash vkCreateSwapchainKHR format=B8G8R8A8_UNORM", f"format {UNORM}", "crashed"),
        ("crash vkCreateSwapchainKHR format=B8G8R8A8_SRGB", f"format {SRGB}", "crashed"),
        ("abort vkQueuePresentKHR mode=MAILBOX", "present-mode MAILBOX", "crashed"),
        ("hang vkGetPhysicalDevicePresentRectanglesKHR", "present-rectangles", "hung"),
    ],
)
def test_a_crash_or_hang_loses_only_its_own_experiment(check, fault, lost, state):
    result = check(fault, options=["--timeout", "3"])
    states = {name: e["state"] for name, e in experiments(result).items()}
    assert {n: s for n, s in states.items() if s not in ("done", "skipped")} == {lost: state}
    assert lost in [incident["experiment"] for incident in result.json["incidents"]]
    assert "not-checked" in outcomes(result).values()
    assert outcomes(result)["content-preserved"] == "pass"


def test_a_driver_that_hangs_in_every_swapchain_is_given_up(check):
    result = check("hang vkCreateSwapchainKHR", options=["--timeout", "1.5"])
    assert len([i for i in result.json["incidents"] if not i["retry"]]) == 3
    assert "given up" in experiments(result)["acquire"]["reason"]
    assert outcomes(result)["acquire-progress"] == "not-checked"
    assert outcomes(result)["extent-follows-resize"] == "pass"


def test_an_interrupted_run_passes_nothing_that_it_did_not_reach(start_vkwsi, xvfb, faulty_driver):
    driver = faulty_driver(*SOUND, "hang vkCreateSwapchainKHR mode=MAILBOX")
    command = start_vkwsi("check", "--json", "--timeout", "100", env=xvfb.env | driver.env)
    driver.wait_for_hang()
    command.interrupt()
    result = command.finish()
    assert result.code == 130
    assert [s["presentation"]["outcome"] for s in result.json["surfaces"]] == ["verified"] * 2
    assert outcomes(result, "xlib")["answers-stable"] == "pass"
    for rule in ("swapchain-creates", "incomplete-result", "window-in-use"):
        assert outcomes(result, "xlib")[rule] == "not-checked"
    assert outcomes(result, "xcb")["answers-stable"] == "not-checked"


def test_a_server_that_dies_midway_is_not_the_drivers_fault(start_vkwsi, start_xvfb, faulty_driver):
    server = start_xvfb()
    driver = faulty_driver(*SOUND, "log", "delay vkGetDeviceGroupPresentCapabilitiesKHR 2")
    command = start_vkwsi("check", "--json", env=server.env | driver.env)
    wait_for(lambda: "vkGetDeviceGroupPresentCapabilitiesKHR" in driver.calls())
    server.stop()
    result = command.finish()
    assert set(problems(result)) == {"display-unreachable"}
    assert outcomes(result, "xcb")["answers-stable"] == "not-checked"
    assert result.code != 0
