"""Each rule that needs an experiment or a device, against a driver that breaks it."""

import pytest

from tests.rig.checking import outcomes, problems
from tests.rig.shorthands import FORMATS, FORMATS2, IMAGES, MODES
from tests.rules.coverage import breaks, keeps

QUICK = ("--timeout", "3")
# rule: the severity, and some of the evidence
BROKEN = {
    "extent-follows-resize": ("error", "from 320x240 to 361x263, but currentExtent is 320x240"),
    "incomplete-result": ("error", f"room for 1 of 2 entries, {FORMATS} returned VK_SUCCESS"),
    "count-written-back": ("error", "wrote 2 and left the count at 5"),
    "answers-stable": ("error", f"{MODES} changed its answer 3 times in 4 calls"),
    "capabilities2-agree": ("error", "maxImageArrayLayers 2, but the plain query gives"),
    "formats2-agree": ("error", f"only {FORMATS2} has A2R10G10B10_UNORM_PACK32"),
    "surface-counters": ("warning", "has VBLANK"),
    "present-rects-disjoint": ("warning", "20x20 at (0, 0) and 20x20 at (10, 10)"),
    "destroy-null": ("error", "vkDestroySwapchainKHR gave SIGSEGV"),
    "swapchain-creates": ("error", "VK_ERROR_INITIALIZATION_FAILED with the driver's first"),
    "swapchain-image-count": ("error", "minImageCount was 3, but the swapchain's image count is 2"),
    "acquire-index": ("error", "gave image 0 again"),
    "acquire-progress": ("error", "while 1 of 5 were held"),
    "acquire-timeout-code": ("warning", "timeout of 20 ms returned VK_NOT_READY"),
    "present-succeeds": ("error", "vkQueuePresentKHR returned VK_ERROR_OUT_OF_DATE_KHR"),
    "resize-reported": ("warning", "from 320x240 to 361x263"),
    "window-in-use": ("warning", "A second swapchain was created"),
    "swapchain-replace": ("warning", "when it was given oldSwapchain"),
    "content-preserved": ("error", "76,800 of 76,800 texels"),
    "device-group-modes": ("warning", "the present modes REMOTE"),
}


@breaks(*BROKEN)
@pytest.mark.parametrize("rule", BROKEN)
def test_a_broken_rule_is_reported_with_its_evidence(vkwsi, xvfb, faulty_driver, rule):
    env = xvfb.env | faulty_driver(f"break {rule}").env
    result = vkwsi("check", "--platform", "xcb", "--rule", rule, "--json", *QUICK, env=env)
    severity, evidence = BROKEN[rule]
    finding = problems(result)[rule]
    assert outcomes(result) == {rule: "fail"}
    assert (finding["severity"], evidence in finding["message"]) == (severity, True), finding
    assert all(finding[field] for field in ("expected", "actual", "call", "spec", "fix"))
    assert set(problems(result)) <= {rule, "driver-crash"}
    assert result.code in ((1, 3) if severity == "error" else (0,))


@keeps(*BROKEN)
def test_a_sound_driver_passes_them_all(check, openbox):
    result = check("counters 0", server=openbox, options=["--strict"])
    assert {rule: outcomes(result)[rule] for rule in BROKEN} == dict.fromkeys(BROKEN, "pass")
    assert set(outcomes(result).values()) == {"pass", "not-applicable"}
    assert (result.code, problems(result)) == (0, {})


@pytest.mark.parametrize("call", [FORMATS, FORMATS2, MODES, IMAGES])
def test_a_write_past_a_short_array_is_caught_in_the_guard(check, call):
    finding = problems(check(f"overrun {call}", rules=["incomplete-result"]))["incomplete-result"]
    assert finding["call"] == call
    assert "past the end of the array" in finding["message"]


def test_a_list_of_one_is_asked_for_with_no_room_at_all(check):
    result = check("modes FIFO", f"never-incomplete {MODES}", rules=["incomplete-result"])
    assert "room for 0 of 1" in problems(result)["incomplete-result"]["message"]


@pytest.mark.parametrize(
    ("fault", "rule", "evidence"),
    [
        ("surface-group-modes LOCAL|SUM", "device-group-modes", "surface's modes are LOCAL, SUM"),
        ("unstable-formats", "answers-stable", "B8G8R8A8_SRGB"),
        ("crash vkDestroySwapchainKHR handle=null", "destroy-null", "VK_NULL_HANDLE"),
        ("return vkQueuePresentKHR DEVICE_LOST mode=MAILBOX", "present-succeeds", "MAILBOX"),
        ("hang vkQueuePresentKHR mode=MAILBOX", "present-succeeds", "no answer for 3 s"),
    ],
)
def test_the_other_ways_to_break_a_rule_are_found_too(check, fault, rule, evidence):
    assert evidence in problems(check(fault, rules=[rule], options=QUICK))[rule]["message"]


def test_the_counter_query_must_agree_with_the_plain_one(check):
    fault = "caps minImageCount 9 call=vkGetPhysicalDeviceSurfaceCapabilities2EXT"
    result = check("counters 0", fault, rules=["surface-counters"])
    assert problems(result)["surface-counters"]["actual"] == "minImageCount 9"


def test_a_stale_extent_is_one_finding(check):
    assert set(problems(check("extent-stale"))) == {"extent-follows-resize"}


@pytest.mark.parametrize(
    ("fault", "rule"),
    [
        ("break swapchain-creates", "swapchain-creates"),
        ("break present-succeeds", "present-succeeds"),
        ("endless-out-of-date", "present-succeeds"),
        ("acquire-out-of-range", "acquire-index"),
        ("acquire-stalls 0", "acquire-progress"),
    ],
)
def test_a_probe_that_shows_nothing_names_the_rule_alone(vkwsi, xvfb, faulty_driver, fault, rule):
    env = xvfb.env | faulty_driver(fault).env
    result = vkwsi("probe", "--platform", "xcb", "--json", *QUICK, env=env)
    assert {name: f["severity"] for name, f in problems(result).items()} == {rule: "error"}
    assert result.code == 3


def test_a_probe_passes_only_what_it_measured(vkwsi, xvfb):
    judged = outcomes(vkwsi("probe", "--platform", "xcb", "--json", env=xvfb.env))
    passes = {rule for rule in BROKEN if judged[rule] == "pass"}
    assert passes == {
        "swapchain-creates",
        "swapchain-image-count",
        "acquire-index",
        "present-succeeds",
    }
    assert {judged[rule] for rule in BROKEN} == {"pass", "not-checked", "not-applicable"}
