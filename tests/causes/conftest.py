import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.causes.machine import Machine
from tests.rig.parts import program


class Diagnosis:
    def __init__(self, result):
        self.code, self.report, self.stderr = result.code, result.json, result.stderr
        self.verdict = self.report["verdict"]["message"]
        self.findings, self.retries = self.report["findings"], self.report["retries"]

    @property
    def serious(self):
        """The ids of the errors and warnings."""
        return [finding["id"] for finding in self.findings if finding["severity"] != "note"]

    def one(self, finding_id):
        (finding,) = (finding for finding in self.findings if finding["id"] == finding_id)
        return finding

    def cells(self, retry=None):
        """What became of each device on each platform."""
        return {
            (cell["device"].split(" (")[0], cell["platform"]): cell["presentation"]["outcome"]
            if cell["state"] == "supported"
            else cell["state"]
            for cell in self.report["surfaces"]
            if cell["retry"] == retry and cell["platform"] != "headless"
        }

    def __repr__(self):
        lines = [f"{f['severity']} {f['id']}: {f['message']} | {f['fix']}" for f in self.findings]
        lines += [f"retry {retry['label']}: {retry['outcome']}" for retry in self.retries]
        return "\n".join([f"exit {self.code}: {self.verdict}", *lines])


@pytest.fixture
def diagnose(vkwsi, xvfb):
    """Probes on the shared X server, unless `env` says otherwise."""

    def run(env, *arguments, command="probe"):
        result = vkwsi(command, "--json", *arguments, env=xvfb.env | env, validate=False)
        diagnosis = Diagnosis(result)
        print(diagnosis)
        return diagnosis

    return run


class Installation:
    """A data folder that takes the place of /usr/share."""

    def __init__(self, folder):
        self.folder, self.drivers = folder, folder / "vulkan/icd.d"
        self.drivers.mkdir(parents=True)
        self.env = {"VK_ICD_FILENAMES": None, "XDG_DATA_DIRS": os.fspath(folder)}

    def add(self, driver, name=None):
        source = Path(getattr(driver, "env", driver)["VK_ICD_FILENAMES"])
        return Path(shutil.copy(source, self.drivers / (name or source.name)))

    def add_library(self, name, library):
        driver = {"library_path": os.fspath(library), "api_version": "1.3.0"}
        (self.drivers / name).write_text(
            json.dumps({"file_format_version": "1.0.0", "ICD": driver})
        )
        return self.drivers / name


@pytest.fixture
def installation(tmp_path):
    return Installation(tmp_path / "share")


@pytest.fixture
def build_library(tmp_path):
    def build(name, source="int nothing;", *options):
        command = [program("gcc"), "-shared", "-fPIC", "-nostdlib", "-o", tmp_path / name]
        subprocess.run(
            [*command, "-xc", "-", "-xnone", *options], input=source.encode(), check=True
        )
        return tmp_path / name

    return build


@pytest.fixture
def machine(keep):
    # Not in pytest's folders, which only their owner may enter.
    root = Path(keep(tempfile.TemporaryDirectory(prefix="vkwsi-machine-")))
    root.chmod(0o755)
    return Machine(root)
