import pytest

from tests.rig.drivers import together

RADV = ("type discrete", "driver-id MESA_RADV", "name Radeon", "support 0")


@pytest.mark.parametrize(
    "refusal",
    [
        "support 0",
        "surface-support 0",
        "return vkGetPhysicalDeviceSurfaceCapabilitiesKHR UNKNOWN",
        "return vkCreateDevice INITIALIZATION_FAILED",
        "return vkCreateSwapchainKHR INITIALIZATION_FAILED",
    ],
)
def test_a_refusal_by_the_second_gpu_is_a_note(diagnose, faulty_driver, refusal):
    drivers = together(
        faulty_driver("type integrated", "name First"),
        faulty_driver("type discrete", "name Second", refusal),
    )
    found = diagnose(drivers, "--platform", "xcb")
    assert (found.code, found.serious) == (0, [])
    assert any(finding["device"] == "Second" for finding in found.findings)
    assert found.verdict == "Vulkan can present here, but not on every GPU."


def test_a_crash_of_the_second_gpu_stays_an_error(diagnose, faulty_driver, lavapipe22):
    second = faulty_driver("type discrete", "name Second", "crash vkCreateSwapchainKHR")
    found = diagnose(together(lavapipe22, second), "--platform", "xcb")
    assert (found.code, found.serious) == (1, ["driver-crash"])


def test_a_no_from_the_only_device_is_an_error(diagnose, faulty_driver):
    found = diagnose(faulty_driver("support 0").env, "--platform", "xcb")
    assert (found.code, found.serious) == (3, ["cannot-present"])


def test_no_dri3_is_an_error_then_a_warning_then_a_note(diagnose, faulty_driver, lavapipe22):
    radeon = faulty_driver(*RADV)
    alone = diagnose(radeon.env)
    assert (alone.code, alone.serious) == (3, ["no-dri3"])
    assert "(Xvfb) has no DRI3, so Radeon can't present on xlib and xcb" in str(alone)
    beside = diagnose(together(radeon, lavapipe22))
    assert (beside.code, beside.one("no-dri3")["severity"]) == (0, "warning")
    virtual = diagnose(radeon.env, "--virtual")
    assert (virtual.code, virtual.one("no-dri3")["severity"]) == (3, "note")
    assert "no DRI3" in virtual.verdict
