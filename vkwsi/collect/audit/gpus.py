"""The GPUs that Linux sees, and whether we may use them."""

import os
import re
import stat
import sys

from msgspec.structs import replace

from vkwsi.collect.audit.tree import Tree
from vkwsi.model.base import system_text
from vkwsi.model.host import KernelGpu, RenderNode

_PCI, _DRM, _NODES = "/sys/bus/pci/devices", "/sys/class/drm", "/dev/dri"
_DISPLAY_CLASS = "0x03"


def read_gpus(tree: Tree) -> list[KernelGpu] | None:
    """Only attributes that the kernel has cached are read, so no sleeping GPU wakes."""
    entries = tree.names(_DRM)
    folders = {
        name: f"{_PCI}/{name}"
        for name in tree.names(_PCI)
        if tree.text(f"{_PCI}/{name}/class").startswith(_DISPLAY_CLASS)
    }
    owners: dict[str, str] = {}
    for entry in entries:
        if re.fullmatch(r"(card|renderD)\d+", entry):
            owners[entry] = tree.link_name(f"{_DRM}/{entry}/device") or entry
            folders.setdefault(owners[entry], f"{_DRM}/{entry}/device")
    gpus, has_connectors = [], set()
    for name, folder in folders.items():
        own = [entry for entry, owner in owners.items() if owner == name]
        connectors = [entry for entry in entries if entry.partition("-")[0] in own and "-" in entry]
        node = next((entry for entry in own if entry.startswith("render")), None)
        boot_vga = tree.text(f"{folder}/boot_vga")
        if connectors:
            has_connectors.add(name)
        gpus.append(
            KernelGpu(
                name=system_text(name),
                vendor_id=_number(tree.text(f"{folder}/vendor")),
                device_id=_number(tree.text(f"{folder}/device")),
                kernel_driver=tree.link_name(f"{folder}/driver"),
                outputs=[
                    connector.partition("-")[2]
                    for connector in connectors
                    if tree.text(f"{_DRM}/{connector}/status") == "connected"
                ],
                drives_display=boot_vga == "1" if boot_vga else None,
                render_node=_render_node(tree, node) if node else None,
            )
        )
    gpus += [
        KernelGpu(name=node, render_node=_render_node(tree, node))
        for node in tree.names(_NODES)
        if re.fullmatch(r"renderD\d+", node) and node not in owners
    ]
    if any(gpu.outputs for gpu in gpus):
        # Without modeset=1 NVIDIA's driver shows no connectors, and boot_vga is all there is.
        gpus = [
            replace(gpu, drives_display=bool(gpu.outputs))
            if gpu.name in has_connectors or gpu.kernel_driver != "nvidia"
            else gpu
            for gpu in gpus
        ]
    return gpus if gpus or tree.exists("/sys/class") else None


def _number(text: str) -> int | None:
    return int(text, 16) if re.fullmatch(r"0x[0-9a-f]+", text) else None


def _render_node(tree: Tree, name: str) -> RenderNode:
    path = f"{_NODES}/{name}"
    try:
        status = tree.at(path).stat()
    except FileNotFoundError:
        return RenderNode(path=path, state="missing")
    except OSError:
        return RenderNode(path=path, state="denied")
    if os.access(tree.at(path), os.R_OK | os.W_OK):
        return RenderNode(path=path, state="ok")
    mode = f"{stat.S_IMODE(status.st_mode):04o}"
    return _with_group(RenderNode(path=path, state="denied", mode=mode), tree, status.st_gid)


def _with_group(node: RenderNode, tree: Tree, group_id: int) -> RenderNode:
    if sys.platform == "win32":
        return node

    def entry(database: str, number: int) -> list[str]:
        rows = (line.split(":") for line in tree.text(database).splitlines())
        return next((row for row in rows if len(row) > 3 and row[2] == str(number)), [])

    group, user = entry("/etc/group", group_id), entry("/etc/passwd", os.getuid())
    node = replace(node, group=group[0] if group else str(group_id))
    if group_id in (os.getegid(), *os.getgroups()):
        return replace(node, membership="member")
    joined = group and user and user[0] in group[3].split(",")
    return replace(node, membership="after-login" if joined else "none")
