"""The real drivers, each as the variables that select it."""

import json
import os
from pathlib import Path

from tests.rig.parts import CACHE, cached, need, program

CONDA = CACHE / "lavapipe26"
SWIFTSHADER = CACHE / "swiftshader/vk_swiftshader_icd.json"
SYSTEM = Path("/usr/share/vulkan")
VALIDATION_MANIFEST = "explicit_layer.d/VkLayer_khronos_validation.json"


def _lavapipe_manifest(share):
    candidates = (share / f"icd.d/lvp_icd{arch}.json" for arch in (f".{os.uname().machine}", ""))
    return next((str(path) for path in candidates if path.exists()), None)


def lavapipe22():
    """The system's lavapipe, which is 22 on Debian 12."""
    manifest = _lavapipe_manifest(SYSTEM)
    need("lavapipe", manifest)
    return {"VK_ICD_FILENAMES": manifest}


def _pick_loader_and_layer(folder):
    # The rest of conda's lib/ must stay off the search path: it would replace libX11 and libxcb.
    for name in ("libvulkan.so", "libvulkan.so.1"):
        (folder / name).symlink_to("../lavapipe26/lib/libvulkan.so.1")
    manifest = json.loads((CONDA / "share/vulkan" / VALIDATION_MANIFEST).read_text())
    manifest["layer"]["library_path"] = "../lavapipe26/lib/libVkLayer_khronos_validation.so"
    (folder / "validation.json").write_text(json.dumps(manifest))


def new_loader():
    """Loader 1.4.341 with its own validation layer and tools, in place of the system's."""
    need("lavapipe 26", (CONDA / "installed").exists(), "install micromamba, then run ./dev test")
    folder = cached("new-loader", _pick_loader_and_layer)
    return {"LD_LIBRARY_PATH": str(folder), "VK_LAYER_PATH": str(folder)}


def lavapipe26():
    return new_loader() | {"VK_ICD_FILENAMES": _lavapipe_manifest(CONDA / "share/vulkan")}


def swiftshader():
    need("SwiftShader", SWIFTSHADER.exists(), "./dev test takes it from Debian's chromium-common")
    return {"VK_ICD_FILENAMES": str(SWIFTSHADER)}


REAL_DRIVERS = {"lavapipe22": lavapipe22, "lavapipe26": lavapipe26, "swiftshader": swiftshader}


def new_tool(name):
    """The path of vulkaninfo or vkcube 1.4.341."""
    new_loader()
    return program(CONDA / "bin" / name)


def is_one_real_driver(env):
    real = (
        _lavapipe_manifest(SYSTEM),
        _lavapipe_manifest(CONDA / "share/vulkan"),
        str(SWIFTSHADER),
    )
    return "VK_DRIVER_FILES" not in env and env.get("VK_ICD_FILENAMES", "") in real


def together(*drivers):
    """The variables that install several drivers, real or faulty, side by side."""
    environments = [getattr(driver, "env", driver) for driver in drivers]
    variables = {name: value for env in environments for name, value in env.items()}
    return variables | {"VK_ICD_FILENAMES": ":".join(e["VK_ICD_FILENAMES"] for e in environments)}
