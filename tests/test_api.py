"""The Python API, as another project's test suite uses it."""

import io
import sys

import pytest

from tests.rig.parts import ROOT
from vkwsi import api

SAVED = ROOT / "tests/files/saved/v1"


@pytest.fixture
def use_env(monkeypatch, base_env):
    def use(env):
        for name in ("DISPLAY", "WAYLAND_DISPLAY"):
            monkeypatch.delenv(name, raising=False)
        for name, value in (base_env | env).items():
            monkeypatch.setenv(name, str(value))

    return use


def test_probe_says_that_this_machine_can_present(use_env):
    use_env({})
    report = api.probe(platforms=["XCB"], virtual=True, device=0)
    assert report.verdict.can_present is True
    assert [(s.platform, s.presentation.outcome) for s in report.surfaces] == [("xcb", "verified")]


def test_a_drivers_crash_is_a_report_and_leaves_the_caller_alive(use_env, xvfb, faulty_driver):
    use_env(xvfb.env | faulty_driver("crash vkCreateInstance").env)
    report = api.probe()
    assert report.verdict.can_present is False
    assert report.findings[0].id == "driver-crash"


def test_the_caller_loads_no_vulkan(run, xvfb):
    code = (
        "from vkwsi.api import probe; assert probe().verdict.can_present;"
        "print(open('/proc/self/maps').read())"
    )
    result = run(sys.executable, "-c", code, env=xvfb.env)
    assert "libc.so" in result.stdout
    assert "libvulkan" not in result.stdout


@pytest.mark.parametrize(
    "arguments",
    [
        {"platforms": ["metal"]},
        {"timeout": 0},
        {"timeout": 1e12},
        {"timeout": "5"},
        {"device": ""},
        {"virtual": True, "display": ":0"},
    ],
)
def test_a_wrong_argument_is_a_usage_error(arguments):
    with pytest.raises(api.UsageError):
        api.probe(**arguments)


def test_load_takes_a_path_or_a_stream():
    report = api.load(SAVED / "report.json")
    assert isinstance(report, api.Report)
    assert api.load(io.BytesIO((SAVED / "report.json").read_bytes())) == report
    with pytest.raises(api.UnreadableFileError, match="empty"):
        api.load(io.BytesIO(b""))
    with pytest.raises(FileNotFoundError):
        api.load(SAVED / "absent")
