"""Builds the faulty driver and layer, and installs copies that each have their own faults."""

import hashlib
import json
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tests.rig.drivers import lavapipe22, lavapipe26
from tests.rig.faults import GENERIC, NATIVE, parse
from tests.rig.parts import cached, need, program
from tests.rig.processes import wait_for
from tests.rig.vulkan_names import HEADER

SHARED_SOURCES = ["faults.c", "actions.c", "gate.c"]
SOURCES = {
    "driver": ["driver.c", "identity.c", "queues.c", "capabilities.c", "lists.c", "swapchain.c"],
    "layer": ["layer.c"],
}
# The loader unloads a library between its calls; nodelete keeps the counts of `nth=` and `after=`.
FLAGS = ["-shared", "-fPIC", "-O1", "-Wall", "-fvisibility=hidden", "-Wl,-z,nodelete,-z,defs"]


def _compile(folder):
    for name, sources in SOURCES.items():
        command = [program("gcc"), *FLAGS, *SHARED_SOURCES, *sources, "-ldl"]
        subprocess.run([*command, "-o", folder / f"{name}.so"], cwd=NATIVE, check=True)


@cache
def _built():
    need("vulkan_core.h", HEADER.exists())
    digest = hashlib.sha256(repr((FLAGS, SOURCES)).encode())
    for source in [*sorted(NATIVE.iterdir()), HEADER]:
        digest.update(source.read_bytes())
    return cached(f"faulty-{digest.hexdigest()[:12]}", _compile)


@dataclass(frozen=True)
class Installed:
    library: Path
    manifest: Path
    env: dict

    def arm(self):
        """Switch on the faults that say `when=armed`, in running processes too."""
        self.library.with_name("armed").touch()

    def disarm(self):
        self.library.with_name("armed").unlink()

    def _records(self, name):
        path = self.library.with_name(name)
        return [line.split() for line in path.read_text().splitlines()] if path.exists() else []

    def calls(self):
        """The names of the calls so far, from all processes. It needs the `log` fault."""
        return [call for _, call in self._records("calls")]

    def wait_for_hang(self):
        """The id of the last process that reached a `hang`, once one has."""
        return int(wait_for(lambda: self._records("hung"), "a call to hang")[-1][0])


@dataclass(frozen=True)
class InstalledLayer(Installed):
    name: str
    disable_variable: str


def _install(kind, folder, faults):
    folder.mkdir(parents=True)
    (folder / "faults").write_text("".join(f"{fault}\n" for fault in faults))
    # A copy, since the dynamic linker loads one file only once, whatever its names.
    return Path(shutil.copy(_built() / f"{kind}.so", folder / f"libvulkan_faulty_{kind}.so"))


def _library_of(description):
    path = Path(description["library_path"])
    if path.is_absolute():
        return path
    return next(Path("/usr/lib").glob(f"*-linux-gnu/{path}"), Path("/usr/lib", path))


def install_driver(folder, *faults, lavapipe=22):
    """Make the new `folder` hold a driver that forwards to lavapipe 22 or 26, with these faults."""
    real = {22: lavapipe22, 26: lavapipe26}[lavapipe]()
    description = json.loads(Path(real["VK_ICD_FILENAMES"]).read_text())
    library = _install("driver", folder, parse(*faults))
    (folder / "lavapipe").symlink_to(_library_of(description["ICD"]))
    description["ICD"]["library_path"] = str(library)
    manifest = folder / f"{folder.name}_icd.json"
    manifest.write_text(json.dumps(description, indent=2))
    return Installed(library, manifest, real | {"VK_ICD_FILENAMES": str(manifest)})


def install_layer(data_home, name, *faults):
    """Add an implicit layer with these faults to the XDG data folder `data_home`."""
    parsed = parse(*faults)
    if foreign := {fault.word for fault in parsed} - {*GENERIC, "log"}:
        raise ValueError(f"only the driver has these faults: {', '.join(sorted(foreign))}")
    library = _install("layer", data_home / name, parsed)
    disable_variable = f"DISABLE_{name.removeprefix('VK_LAYER_').upper()}"
    layer = {
        "name": name,
        "type": "GLOBAL",
        "library_path": str(library),
        "api_version": "1.4.0",
        "implementation_version": "1",
        "description": "A layer that misbehaves on request",
        "disable_environment": {disable_variable: "1"},
    }
    manifest = data_home / "vulkan/implicit_layer.d" / f"{name}.json"
    manifest.parent.mkdir(parents=True, exist_ok=True)
    manifest.write_text(json.dumps({"file_format_version": "1.1.2", "layer": layer}, indent=2))
    env = {"XDG_DATA_HOME": str(data_home)}
    return InstalledLayer(library, manifest, env, name, disable_variable)


def has_faulty_layer(env):
    data_home = env.get("XDG_DATA_HOME")
    return bool(data_home) and any(Path(data_home).glob("*/libvulkan_faulty_layer.so"))
