"""Platforms that the system or a driver lacks."""

import sys

from tests.rig.drivers import together
from tests.worker.platforms.reading import cells, faults, findings, surfaces, word

# Set late, since the standard library would load macOS's own modules.
AS_MACOS = """\
import sys, urllib.request, vkwsi.cli, vkwsi.cli.app
sys.platform = "darwin"
vkwsi.cli.main()
"""


def test_win32_by_name_exits_3_with_the_reason(vkwsi, xvfb):
    result = vkwsi("probe", "--platform", "win32", "--json", env=xvfb.env)
    assert (result.code, cells(result.json)) == (3, {"win32": "unavailable"})
    assert "no Win32" in findings(result.json, "error")["platform-unavailable"]["message"]


def test_a_driver_without_wayland_is_a_note_while_x11_presents(vkwsi, weston, xvfb, lavapipe26):
    result = vkwsi("probe", "--json", env=weston.env | xvfb.env | lavapipe26)
    assert (result.code, cells(result.json)["wayland"]) == (0, "unavailable")
    assert (
        "VK_KHR_wayland_surface" in findings(result.json, "note")["platform-unavailable"]["message"]
    )


def test_a_driver_without_wayland_exits_3_on_a_wayland_desktop(vkwsi, weston, lavapipe26):
    result = vkwsi("probe", "--json", env=weston.env | lavapipe26)
    assert (result.code, faults(result.json)) == (3, {"platform-unavailable"})


def test_a_virtual_display_has_no_wayland(vkwsi, weston):
    result = vkwsi("probe", "--virtual", "--platform", "wayland", "--json", env=weston.env)
    assert (result.code, faults(result.json)) == (3, {"platform-unavailable"})
    assert "--virtual" in result.json["surfaces"][0]["reason"]


def test_a_broken_libwayland_loses_only_wayland(vkwsi, weston, xvfb, swiftshader, tmp_path):
    (tmp_path / "libwayland-client.so.0").write_text("no library")
    env = weston.env | xvfb.env | swiftshader | {"LD_LIBRARY_PATH": tmp_path}
    report = vkwsi("probe", "--json", env=env, validate=False).json
    assert cells(report)["xcb"] == "verified"
    (cell,) = surfaces(report, "wayland")
    assert word(cell) == "unavailable"
    assert "libwayland-client.so.0" in cell["reason"]


def test_one_drivers_lack_beside_another_is_no_fault(vkwsi, weston, lavapipe26, swiftshader):
    result = vkwsi("probe", "--json", env=weston.env | together(lavapipe26, swiftshader))
    by_device = {cell["device"].split()[0]: cell for cell in surfaces(result.json, "wayland")}
    assert word(by_device["SwiftShader"]) == "presented"
    assert word(by_device["llvmpipe"]) == "unavailable"
    assert by_device["llvmpipe"]["reason"] == "this device's driver lacks VK_KHR_wayland_surface"
    assert result.code == 0
    assert "cannot-present" not in findings(result.json)


def test_a_refusal_by_a_driver_that_has_the_platform_stays_one(vkwsi, weston, faulty_driver):
    refuser = faulty_driver("support 0", "name Refuser")
    lacker = faulty_driver("support 0", "hide-extension VK_KHR_wayland_surface", "name Lacker")
    report = vkwsi("probe", "--json", env=weston.env | together(refuser, lacker)).json
    states = {cell["device"]: word(cell) for cell in surfaces(report)}
    assert states == {"Refuser": "unsupported", "Lacker": "unavailable"}


def test_a_crash_on_screen_stays_a_fault_and_names_the_lack(vkwsi, xvfb, lavapipe22, swiftshader):
    env = xvfb.env | together(lavapipe22, swiftshader)
    report = vkwsi("probe", "--platform", "xlib", "--json", env=env).json
    (cell,) = [cell for cell in surfaces(report) if cell["state"] == "crashed"]
    assert "driver lacks VK_KHR_xlib_surface" in cell["reason"]


def test_on_macos_probe_says_that_metal_is_not_supported(run):
    result = run(sys.executable, "-c", AS_MACOS, "probe", "--json")
    assert (result.code, list(findings(result.json))) == (3, ["platform-unavailable"])
    assert "Metal isn't supported" in result.json["findings"][0]["message"]
    assert result.json["verdict"]["canPresent"] is None


def test_on_macos_saved_reports_can_be_read(run, vkwsi, weston, tmp_path):
    (tmp_path / "a.json").write_text(vkwsi("probe", "--json", env=weston.env).stdout)
    for command, expected in (
        (["show", "a.json"], "weston"),
        (["diff", "a.json", "a.json"], "differ"),
        (["explain", "platform-unavailable"], "Metal"),
    ):
        result = run(sys.executable, "-c", AS_MACOS, *command)
        assert result.code == 0, result
        assert expected in result.stdout
