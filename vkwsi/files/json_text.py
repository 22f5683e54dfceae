"""JSON inside other text, within the limits."""

import re

from vkwsi.files import limits
from vkwsi.files.limits import UnreadableFileError

# A string (perhaps cut off), a bracket, or an integer of over 64 bits.
_TOKEN = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|([][{}])|(?<![0-9.])([0-9]{21})', re.DOTALL)


def end_of_value(text: str, start: int) -> int | None:
    """Where the object or array at `start` ends. None if it's cut off."""
    depth = 0
    for token in _TOKEN.finditer(text, start):
        if token.lastindex == 2:
            raise UnreadableFileError(f"damaged: the number {token[2]}... is too large")
        if token.lastindex == 1:
            depth += 1 if token[1] in "[{" else -1
            if depth == 0:
                return token.end()
            if depth > limits.NESTING:
                raise UnreadableFileError(
                    f"nested too deeply: the limit is {limits.NESTING} levels"
                )
    return None


def check_version(version: object, newest: int) -> None:
    if type(version) is not int or version < 1:
        raise UnreadableFileError("damaged: its schemaVersion is not a whole number from 1 up")
    if version > newest:
        raise UnreadableFileError(
            f"it has format version {version}, and this vkwsi reads up to version "
            f"{newest}; upgrade vkwsi"
        )
