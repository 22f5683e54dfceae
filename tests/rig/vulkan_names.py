"""Vulkan's enumerants by name, from the system's header: the rig trusts no table of vkwsi's."""

import re
from functools import cache
from pathlib import Path

from tests.rig.parts import need

HEADER = Path("/usr/include/vulkan/vulkan_core.h")
NEWER_THAN_HEADER = {"VK_PRESENT_MODE_FIFO_LATEST_READY_KHR": 1000361000}


@cache
def _enumerants():
    need("vulkan_core.h", HEADER.exists())
    found = re.findall(r"^\s+(VK_\w+) = (-?\d\w*),?$", HEADER.read_text(), re.MULTILINE)
    return NEWER_THAN_HEADER | {name: int(value, 0) for name, value in found}


def number(text, *prefixes):
    """The value of a number, a full name, a name without prefix and suffix, or `A|B` of those."""
    if "|" in text:
        return sum({number(part, *prefixes) for part in text.split("|")})
    if re.fullmatch(r"-?(\d+|0x[0-9a-fA-F]+)", text):
        return int(text, 0)
    for prefix in (*prefixes, ""):
        for suffix in ("", "_KHR", "_EXT", "_BIT", "_BIT_KHR", "_BIT_EXT", "_GPU"):
            if (name := f"{prefix}{text.upper()}{suffix}") in _enumerants():
                return _enumerants()[name]
    raise ValueError(f"{text!r} is neither a number nor a known Vulkan name")
