import pytest

from tests.rig.drivers import together
from tests.worker.platforms.reading import cells, extent, faults, findings, surfaces, word

HEADLESS = ("probe", "--platform", "headless", "--json")


def test_lavapipe_presents_with_no_display_at_the_size_we_choose(vkwsi, lavapipe26):
    result = vkwsi(*HEADLESS, "--size", "333x77", env=lavapipe26)
    (cell,) = result.json["surfaces"]
    assert (result.code, word(cell), faults(result.json)) == (0, "presented", set())
    assert cell["capabilities"]["currentExtent"] == extent(0xFFFFFFFF, 0xFFFFFFFF)
    assert cell["presentation"]["swapchain"]["imageExtent"] == extent(333, 77)
    assert cell["platformSupport"] is None


def test_swiftshader_presents_at_its_own_fixed_extent(vkwsi, swiftshader):
    report = vkwsi(*HEADLESS, env=swiftshader).json
    (cell,) = report["surfaces"]
    assert word(cell) == "presented"
    assert cell["presentation"]["swapchain"]["imageExtent"] == extent(1280, 720)
    assert faults(report) == {"extent-special-value"}


def test_unasked_it_is_no_substitute_for_a_display(vkwsi, lavapipe26):
    result = vkwsi("probe", "--json", env=lavapipe26)
    assert cells(result.json)["headless"] == "presented"
    assert (result.code, faults(result.json)) == (3, {"no-display"})


def test_unasked_its_crash_leaves_the_exit_code_at_zero(vkwsi, xvfb, faulty_driver):
    driver = faulty_driver("crash vkCreateSwapchainKHR platform=headless", lavapipe=26)
    result = vkwsi("probe", "--json", env=xvfb.env | driver.env)
    assert cells(result.json) == {"xlib": "verified", "xcb": "verified", "headless": "crashed"}
    assert result.code == 0


@pytest.mark.parametrize(("options", "code"), [([], 0), (["--strict"], 1)])
def test_unasked_its_broken_rule_is_a_warning(vkwsi, xvfb, swiftshader, options, code):
    arguments = ("check", "--rule", "extent-special-value", "--json", *options)
    result = vkwsi(*arguments, env=xvfb.env | swiftshader)
    assert findings(result.json)["extent-special-value"]["platform"] == "headless"
    assert result.code == code, faults(result.json)


def test_unasked_it_is_left_out_where_no_driver_has_it(vkwsi, xvfb):
    assert set(cells(vkwsi("probe", "--json", env=xvfb.env).json)) == {"xlib", "xcb"}


def test_asked_for_where_no_driver_has_it_exits_3(vkwsi):
    result = vkwsi(*HEADLESS)
    assert (result.code, cells(result.json)) == (3, {"headless": "unavailable"})
    assert "VK_EXT_headless_surface" in findings(result.json)["platform-unavailable"]["message"]


def test_a_driver_without_it_beside_one_with_it_is_no_fault(vkwsi, lavapipe22, swiftshader):
    """Loader 1.3.239 hands lavapipe 22 the surface all the same, and it crashes."""
    result = vkwsi(*HEADLESS, env=together(lavapipe22, swiftshader))
    by_device = {cell["device"].split()[0]: cell for cell in surfaces(result.json)}
    assert word(by_device["SwiftShader"]) == "presented"
    assert word(by_device["llvmpipe"]) == "unavailable"
    assert "driver lacks VK_EXT_headless_surface" in by_device["llvmpipe"]["reason"]
    assert faults(result.json) == {"extent-special-value"}
    assert not result.json["retries"]
