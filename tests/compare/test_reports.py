"""What counts as a difference."""

import copy
import json

import pytest

from tests.files.samples import SAVED, VULKANINFO, read
from vkwsi.compare.reports import compare
from vkwsi.loading import load
from vkwsi.redact.identity import Identity
from vkwsi.redact.report import redact

FIFO = "VK_PRESENT_MODE_FIFO_KHR"


@pytest.fixture
def fields():
    return json.loads((SAVED / "v1/report.json").read_text())


def changes(a, b):
    return compare(read(json.dumps(a)), read(json.dumps(b))).changes


def presenting(fields):
    return next(s for s in fields["surfaces"] if s["presentation"]["outcome"] == "verified")


def shuffled(value):
    """Every list backwards, and the two devices under each other's index."""
    if isinstance(value, list):
        return value if value and type(value[0]) is bool else [*map(shuffled, reversed(value))]
    if isinstance(value, dict):
        return {
            key: 1 - entry
            if key in ("index", "deviceIndex") and entry in (0, 1)
            else shuffled(entry)
            for key, entry in reversed(value.items())
        }
    return value


def test_order_and_indices_are_no_difference(fields):
    assert len(fields["devices"]) == 2
    assert changes(fields, shuffled(fields)) == []


def test_two_of_one_model_are_told_apart_by_their_answers(fields):
    fields["devices"][1] = fields["devices"][0] | {"index": 1}
    presenting(fields)["presentModes"] = [FIFO]
    assert changes(fields, shuffled(fields)) == []


def test_handles_times_and_window_sizes_are_no_difference(fields):
    other = json.loads(json.dumps(fields).replace('"width": 320', '"width": 900'))
    other["createdAt"] = "2030-01-01T00:00:00Z"
    other["displays"][0]["name"] = ":77"
    other["host"]["variables"] |= {"DISPLAY": ":77"}
    presenting(other)["visual"]["id"] += 1
    other["devices"][0]["uuid"] = "ab" * 16
    assert changes(fields, other) == []


def test_each_kind_of_change_is_shown(fields):
    other = copy.deepcopy(fields)
    other["verdict"]["message"] = "Worse."
    other["findings"].append({"id": "no-driver", "severity": "error", "message": "None."})
    other["devices"][0]["driverVersion"] = "99.0.0"
    other["loader"]["layers"].append({"name": "VK_LAYER_new"})
    other["loader"]["layers"][0]["specVersion"] = "9.9.9"
    other["host"]["variables"]["DRI_PRIME"] = "1"
    surface = presenting(other)
    surface["capabilities"]["minImageCount"] = 7
    surface["capabilities"]["currentExtent"]["width"] += 1
    surface["presentModes"].remove(FIFO)
    pair = surface["formats"].pop()
    layer = fields["loader"]["layers"][0]["name"]
    assert {c.field: c.b or c.only_in_a or c.only_in_b for c in changes(fields, other)} == {
        "verdict": "Worse.",
        "no-driver": "error: None.",
        "driverVersion": "99.0.0",
        "layers": ["VK_LAYER_new"],
        f"layers[{layer}].specVersion": "9.9.9",
        "variables.DRI_PRIME": "1",
        "capabilities.minImageCount": "7",
        "capabilities.currentExtent": "321x240",
        "presentModes": [FIFO],
        "formats": [f"{pair['format']} / {pair['colorSpace']}"],
    }


def test_a_device_that_an_update_renames_is_still_compared(fields):
    name = fields["devices"][0]["name"]
    other = json.loads(json.dumps(fields).replace(name, "Renamed"))
    found = [(c.subject, c.field) for c in changes(fields, other) if c.section != "system"]
    assert found == [(f"{name} -> Renamed", "name")]


def test_a_missing_device_is_one_change(fields):
    other = copy.deepcopy(fields)
    gone = other["devices"].pop()
    other["surfaces"] = [s for s in other["surfaces"] if s["deviceIndex"] != gone["index"]]
    assert [c.only_in_a for c in changes(fields, other) if c.section == "devices"] == [
        [gone["name"]]
    ]


def test_a_finding_that_the_other_did_not_check_is_not_called_cured(fields):
    other = copy.deepcopy(fields)
    finding = next(f for f in fields["findings"] if f["id"] in {r["id"] for r in fields["rules"]})
    other["findings"] = [f for f in other["findings"] if f["id"] != finding["id"]]
    assert {change.field for change in changes(fields, other)} == {finding["id"]}
    for outcome in other["rules"]:
        outcome["result"] = "not-checked"
    difference = compare(read(json.dumps(fields)), read(json.dumps(other)))
    assert not difference.different
    assert finding["id"] in difference.not_compared[0]


def test_unprinted_colour_spaces_are_no_difference():
    old = read((VULKANINFO / "bare-names-1.1.txt").read_text().replace("DISCRETE", "INTEGRATED"))
    new = load(VULKANINFO / "two-gpus-1.2.txt")
    fields = {change.field for change in compare(old, new).changes}
    assert "presentModes" in fields
    assert "formats" not in fields


def test_recordings_are_compared_by_their_setup_and_outcome():
    text = (SAVED / "v1/recording.jsonl").read_text()
    assert not compare(read(text), read(text.replace('"windowId":', '"windowId":1'))).different
    (change,) = compare(read(text), read(text.replace('"driver":"', '"driver":"new '))).changes
    assert change.field == "driver"


@pytest.mark.parametrize(
    ("name", "a", "b", "differs"),
    [
        ("MESA_VK_DEVICE_SELECT", "0x10002:0", "0x10005:0", True),
        ("VK_LOADER_DEVICE_ID_FILTER", "0x10,:1", "0x10,:2", True),
        ("DISPLAY", ":0.0", ":0.1", True),
        ("DISPLAY", ":0.0", ":1", False),
        ("DISPLAY", ":0.1", ":1.1", False),
        ("WAYLAND_DISPLAY", "wayland-0", "wayland-1", False),
    ],
)
def test_a_variable_counts_but_for_a_displays_number(fields, name, a, b, differs):
    other = copy.deepcopy(fields)
    fields["host"]["variables"][name], other["host"]["variables"][name] = a, b
    assert [change.field for change in changes(fields, other)] == [f"variables.{name}"] * differs


def test_a_handle_is_ignored_only_in_a_message(fields):
    other = copy.deepcopy(fields)
    for report, number in ((fields, 0x200001), (other, 0x400001)):
        presenting(report)["reason"] = f"window {number:#x}"
        report["devices"][0] |= {"driverInfo": f"build {number:#x}", "deviceId": number >> 8}
    assert {(change.field, change.b) for change in changes(fields, other)} == {
        ("driverInfo", "build 0x400001"),
        ("deviceId", "0x4000"),
    }


def test_placeholders_stand_for_anybodys_names(fields):
    host = fields["host"]
    host["variables"] |= {"LD_LIBRARY_PATH": "/nfs/zelda/lib:/tmp/zelda", "DISPLAY": "lab9:10.0"}
    host["driverSearch"] += ["/nfs/zelda/.config/vulkan", "/nfs/zelda/.local/share/vulkan"]
    host["manifests"][0]["path"] = "/nfs/zelda/mesa/icd.json"
    plain = read(json.dumps(fields))
    redacted = redact(plain, Identity(frozenset(["zelda"]), frozenset(["/nfs/zelda"])))
    assert compare(plain, redacted).changes == compare(redacted, plain).changes == []
    assert compare(redact(plain, Identity()), redacted).changes == []
    for path in ("/usr/lib:/tmp/zelda", "/nfs/zelda/lib32:/tmp/zelda"):
        host["variables"]["LD_LIBRARY_PATH"] = path
        (change,) = compare(redacted, read(json.dumps(fields))).changes
        assert (change.a, change.b) == ("~/lib:/tmp/<user>", path)
