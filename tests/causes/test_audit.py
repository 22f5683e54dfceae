"""Finding manifests without the loader, held against the loaders themselves."""

import json
import re

import pytest

from tests.rig.drivers import new_loader
from tests.rig.wine import windows_path

FOLDERS = ("config", "config-dirs", "data", "data-dirs", "named", "added")


def states(host):
    return {driver.file_name.removesuffix(".json"): driver.state for driver in host.drivers}


@pytest.mark.parametrize("loader", ["old", "new"])
@pytest.mark.parametrize(
    "variables",
    [
        {},
        {"VK_ICD_FILENAMES": "{}/named/vulkan/icd.d/named.json"},
        {"VK_DRIVER_FILES": "{}/named/vulkan/icd.d", "VK_ICD_FILENAMES": "{}/added/vulkan/icd.d"},
        {"VK_ADD_DRIVER_FILES": "{}/added/vulkan/icd.d/added.json"},
        {"VK_LOADER_DRIVERS_SELECT": "CONFIG*"},
        {"VK_LOADER_DRIVERS_DISABLE": "*dirs.json,data.json"},
        {"VK_LOADER_DRIVERS_DISABLE": "*", "VK_LOADER_DRIVERS_SELECT": "data.json"},
    ],
    ids=lambda variables: "+".join(variables) or "none",
)
def test_the_active_drivers_are_those_that_the_loader_uses(
    diagnose, faulty_driver, tmp_path, loader, variables
):
    for name in FOLDERS:
        folder = tmp_path / name / "vulkan/icd.d"
        folder.mkdir(parents=True)
        faulty_driver(f"name {name}").manifest.rename(folder / f"{name}.json")
    env = {
        "VK_ICD_FILENAMES": None,
        "XDG_CONFIG_HOME": tmp_path / "config",
        "XDG_CONFIG_DIRS": tmp_path / "config-dirs",
        "XDG_DATA_HOME": tmp_path / "data",
        "XDG_DATA_DIRS": tmp_path / "data-dirs",
    }
    env |= {name: value.format(tmp_path) for name, value in variables.items()}
    env |= new_loader() if loader == "new" else {}
    report = diagnose(env, "--platform", "xcb", "--no-present").report
    active = [
        re.sub(r".*/|\.json", "", manifest["path"])
        for manifest in report["host"]["manifests"]
        if (manifest["kind"], manifest["state"]) == ("driver", "active")
    ]
    assert active
    assert sorted(active) == sorted(device["name"] for device in report["devices"])


@pytest.mark.parametrize(
    ("version", "heeded"), [("1.2.198", False), ("1.3.207", True), (None, True)]
)
def test_a_variable_counts_only_for_a_loader_that_knows_it(machine, version, heeded):
    machine.add_driver("usual")
    machine.add_driver("named", "/opt")
    machine.env["VK_DRIVER_FILES"] = "/opt/named.json"
    host = machine.audit(version)
    assert states(host) == (
        {"named": "active", "usual": "hidden"} if heeded else {"usual": "active"}
    )
    assert ("1.3.207" in host.ignored_variables.get("VK_DRIVER_FILES", "")) != heeded


def test_a_setuid_process_ignores_the_variables_and_the_home_folder(machine):
    machine.write("/proc/self/auxv", (23).to_bytes(8, "little") + (1).to_bytes(8, "little"))
    machine.add_driver("usual")
    machine.add_driver("own", "/home/user/.local/share/vulkan/icd.d")
    machine.env["VK_ICD_FILENAMES"] = "/nowhere.json"
    host = machine.audit()
    assert states(host) == {"usual": "active"}
    assert "elevated" in host.ignored_variables["VK_ICD_FILENAMES"]


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"\xff\xfe{", b"[" * 100_000, b'{"file_format_version": 1}', None]
)
def test_any_junk_in_place_of_a_manifest_is_invalid(machine, content):
    path = "/usr/share/vulkan/icd.d/junk.json"
    machine.write(f"{path}/inside" if content is None else path, content or b"")
    (driver,) = machine.audit().drivers
    assert driver.state == "invalid"
    assert driver.reason


def test_the_registry_and_the_driver_store_are_read_under_wine(start_wine, tmp_path):
    wine = start_wine()
    library = windows_path(wine.prefix.python)
    driver = {"file_format_version": "1.0.0", "ICD": {"library_path": library, "api_version": "1"}}
    paths = {name: tmp_path / f"{name}.json" for name in ("on", "off", "store", "broken")}
    for name, path in paths.items():
        path.write_text("{ not json" if name == "broken" else json.dumps(driver))
    for name, value in {"on": 0, "off": 1, "broken": 0}.items():
        wine.set_registry(r"HKLM\SOFTWARE\Khronos\Vulkan\Drivers", windows_path(paths[name]), value)
    adapters = r"HKLM\SYSTEM\CurrentControlSet\Control\Class\{4d36e968-e325-11ce-bfc1-08002be10318}"
    wine.set_registry(rf"{adapters}\0000", "VulkanDriverName", windows_path(paths["store"]))
    host = wine.vkwsi("probe", "--json").json["host"]
    found = {re.sub(r".*\\|\.json", "", m["path"]): m for m in host["manifests"]}
    assert {name: found[name]["state"] for name in paths} == {
        "on": "active",
        "off": "inactive",
        "store": "active",
        "broken": "invalid",
    }
    assert found["on"]["architectures"] == [{"machine": "x86", "bits": 64}]
    assert host["wine"]
