import json
import struct
from pathlib import Path

import pytest

from tests.rig.drivers import new_loader

ELF_32 = b"\x7fELF\1\1\1" + bytes(9) + struct.pack("<HHI", 3, 3, 1) + bytes(200)
STOCK = {"VK_ICD_FILENAMES": None}


@pytest.fixture(params=["old loader", "new loader"])
def loader(request):
    return new_loader() if request.param == "new loader" else {}


def test_a_stock_system_with_all_of_mesas_manifests_raises_no_alarm(diagnose, loader):
    found = diagnose(STOCK | loader, "-v")
    assert (found.code, found.serious, found.retries) == (0, [], [])
    drivers = [m for m in found.report["host"]["manifests"] if m["kind"] == "driver"]
    assert len(drivers) > 1
    assert {(m["state"], m["libraryState"]) for m in drivers} == {("active", "loads")}


def test_a_healthy_probe_starts_one_worker_and_loads_no_library(diagnose, faulty_layer):
    found = diagnose(STOCK | faulty_layer().env)
    assert (found.serious, found.retries) == ([], [])
    assert {m["libraryState"] for m in found.report["host"]["manifests"]} == {"not-tested"}


def test_variables_outside_the_allow_list_stay_out(diagnose):
    found = diagnose({"VK_SECRET_TOKEN": "hunter2", "DRI_PRIME": "0"}, "-v")
    assert "hunter2" not in json.dumps(found.report)
    assert found.report["host"]["variables"]["DRI_PRIME"] == "0"


def test_a_loader_that_cannot_load_names_the_package(diagnose, tmp_path):
    (tmp_path / "libvulkan.so.1").write_text("broken")
    found = diagnose({"LD_LIBRARY_PATH": tmp_path})
    assert (found.code, found.serious) == (3, ["no-loader"])
    assert "sudo apt install libvulkan1" in found.one("no-loader")["fix"]


def test_no_manifest_says_where_the_loader_looked(diagnose, installation, loader):
    found = diagnose(installation.env | loader)
    assert (found.code, found.serious) == (3, ["no-driver"])
    finding = found.one("no-driver")
    assert str(installation.drivers) in finding["message"]
    assert "XDG_DATA_DIRS leaves out /usr/share/vulkan/icd.d" in finding["message"]
    assert "mesa-vulkan-drivers" in finding["fix"]


def test_a_driver_without_a_gpu_is_no_device(diagnose, installation, faulty_driver, loader):
    manifest = installation.add(faulty_driver("no-devices"))
    found = diagnose(installation.env | loader)
    assert (found.code, found.serious) == (3, ["no-device"])
    assert str(manifest) in found.one("no-device")["message"]


@pytest.mark.parametrize(
    ("name", "value", "state"),
    [
        ("VK_ICD_FILENAMES", "/nowhere/lvp.json", "no such file"),
        ("VK_DRIVER_FILES", "/nowhere/lvp.jsn", "no such file or folder"),
        ("VK_LOADER_DRIVERS_SELECT", "lavapipe*", "leaves no driver"),
        ("VK_LOADER_DRIVERS_DISABLE", "*", "leaves no driver"),
    ],
)
def test_a_mistyped_override_is_named_with_what_it_hides(diagnose, loader, name, value, state):
    found = diagnose(STOCK | loader | {name: value})
    assert (found.code, found.serious) == (3, ["driver-override"])
    finding = found.one("driver-override")
    assert all(part in finding["message"] for part in (name, value, state, "lvp_icd"))
    assert finding["fix"] == f"Run `unset {name}`."
    assert found.cells() == {}
    assert found.cells(f"without {name}")["llvmpipe", "xcb"] == "verified"


def test_an_override_is_a_note_while_things_work(diagnose):
    found = diagnose({})
    assert (found.code, found.serious) == (0, [])
    assert "radeon_icd" in found.one("driver-override")["message"]


def test_an_override_that_hides_the_gpu_is_the_cause(diagnose, installation, faulty_driver):
    installation.add(faulty_driver("type discrete", "name Good GPU"))
    found = diagnose(installation.env | faulty_driver("no-devices").env)
    assert found.serious == ["driver-override"]
    assert "Good GPU can present" in found.one("driver-override")["message"]


def test_a_device_filter_that_leaves_nothing_is_an_override(diagnose):
    found = diagnose(STOCK | new_loader() | {"VK_LOADER_VENDOR_ID_FILTER": "0x1234"})
    assert found.serious == ["driver-override"]


def test_the_old_loader_gives_up_on_a_good_driver_beside_a_broken_manifest(
    diagnose, installation, lavapipe22
):
    installation.add(lavapipe22)
    (installation.drivers / "bad.json").write_text("{ not json")
    found = diagnose(installation.env)
    assert (found.code, found.serious) == (3, ["manifest-invalid"])
    assert "bad.json: not JSON at line 1, column 3" in found.one("manifest-invalid")["message"]
    assert found.cells("valid manifests only")["llvmpipe", "xlib"] == "verified"
    skipped = diagnose(installation.env | new_loader())
    assert (skipped.code, skipped.one("manifest-invalid")["severity"]) == (0, "warning")


@pytest.mark.parametrize("kind", ["implicit", "explicit"])
def test_a_broken_layer_manifest_is_the_one_finding(diagnose, tmp_path, kind):
    folder = tmp_path / f"vulkan/{kind}_layer.d"
    folder.mkdir(parents=True)
    (folder / "overlay.json").write_text('{\n  "layer": }')
    found = diagnose({"XDG_DATA_HOME": tmp_path})
    assert set(found.serious) <= {"manifest-invalid"}
    assert "overlay.json: not JSON at line 2" in found.one("manifest-invalid")["message"]


@pytest.mark.parametrize("beside_a_good_one", [False, True])
def test_a_missing_dependency_gives_the_linkers_reason(
    diagnose, installation, build_library, lavapipe22, beside_a_good_one
):
    needed = build_library("libgone.so.7", "int gone;", "-Wl,-soname,libgone.so.7")
    library = build_library("libdriver.so", "extern int gone; int *use = &gone;", needed)
    needed.unlink()
    manifest = installation.add_library("vendor.json", library)
    if beside_a_good_one:
        installation.add(lavapipe22)
    found = diagnose(installation.env)
    assert (found.code, found.serious) == (0 if beside_a_good_one else 3, ["library-unloadable"])
    assert str(manifest) in found.one("library-unloadable")["message"]
    assert "libgone.so.7: cannot open" in found.one("library-unloadable")["message"]


@pytest.mark.parametrize(
    ("library", "reason"),
    [
        ("/nowhere/lib.so", "No such file"),
        ("libnone.so", "cannot open"),
        ("libm.so.6", "no Vulkan"),
    ],
)
def test_an_override_that_names_an_unloadable_driver_is_not_the_cause(
    diagnose, installation, library, reason
):
    found = diagnose({"VK_ICD_FILENAMES": installation.add_library("vendor.json", library)})
    assert found.serious == ["library-unloadable"]
    assert reason in found.one("library-unloadable")["message"]


def test_only_a_32_bit_driver_names_both_widths(diagnose, installation, tmp_path, loader):
    (tmp_path / "lib32.so").write_bytes(ELF_32)
    installation.add_library("vendor.i686.json", tmp_path / "lib32.so")
    found = diagnose(installation.env | loader)
    assert (found.code, found.serious) == (3, ["wrong-architecture"])
    assert "is 32-bit x86, and this process is 64-bit" in found.one("wrong-architecture")["message"]


def test_leftovers_for_other_architectures_and_absent_gpus_raise_no_alarm(
    diagnose, installation, tmp_path, lavapipe22
):
    (tmp_path / "lib32.so").write_bytes(ELF_32)
    installation.add(lavapipe22)
    installation.add_library("vendor.i686.json", tmp_path / "lib32.so")
    installation.add_library("nvidia_icd.json", "libGLX_nvidia.so.0")
    found = diagnose(installation.env, "-v")
    assert (found.code, found.serious, found.retries) == (0, [], [])


def test_a_32_bit_loader_without_a_32_bit_driver_is_a_note(diagnose, tmp_path):
    Path(tmp_path, "libvulkan.so.1").write_bytes(ELF_32)
    found = diagnose({"LD_LIBRARY_PATH": tmp_path})
    assert (found.code, found.serious) == (0, [])
    assert "mesa-vulkan-drivers:i386" in found.one("no-32bit-driver")["fix"]


def test_verbose_shows_the_audit_and_the_loaders_warnings(vkwsi, xvfb, installation, lavapipe22):
    installation.add(lavapipe22)
    installation.add_library("vendor.json", "/nowhere/lib.so")
    shown = vkwsi("probe", "-v", env=xvfb.env | installation.env | {"COLUMNS": "400"}).stdout
    assert "driver search" in shown
    assert "64-bit x86, loads" in shown
    assert "ERROR: /nowhere/lib.so" in shown


def test_an_override_that_hides_only_a_software_driver_is_still_the_cause(diagnose, faulty_driver):
    found = diagnose(faulty_driver("no-devices").env)
    assert (found.code, found.serious) == (3, ["driver-override"])


def test_of_two_invalid_manifests_the_one_that_stops_the_loader_is_the_error(
    diagnose, installation, lavapipe22
):
    installation.add(lavapipe22)
    (installation.drivers / "a.json").write_text('{"file_format_version": "1.0.0"}')
    layers = installation.folder / "vulkan/implicit_layer.d"
    layers.mkdir()
    (layers / "b.json").write_text("{ nope")
    (error,) = (f for f in diagnose(installation.env).findings if f["severity"] == "error")
    assert "b.json" in error["message"]


def test_a_32_bit_manifest_whose_library_is_gone_raises_no_alarm(
    diagnose, installation, lavapipe22
):
    installation.add(lavapipe22)
    installation.add_library("lvp_icd.i686.json", "/usr/lib/i386-linux-gnu/libgone.so")
    assert diagnose(installation.env, "-v").serious == []


def test_a_dangling_link_in_place_of_a_manifest_is_named(diagnose, installation):
    (installation.drivers / "nvidia_icd.json").symlink_to("/etc/alternatives/gone.json")
    found = diagnose(installation.env)
    assert "nvidia_icd.json: it is a link to gone.json" in found.one("manifest-invalid")["message"]
