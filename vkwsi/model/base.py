"""What all records have in common."""

import re
import time

import msgspec

NOT_RECORDED = "unknown"
"""In place of a Vulkan name that a file lacks: vulkaninfo 1.1 prints no colour spaces."""

_NOT_PRINTABLE_ASCII = re.compile(r"[^\x00-\x7e]")


class Record(msgspec.Struct, frozen=True, rename="camel"):
    """Immutable data, with camelCase names in JSON."""


def to_json(record: object, *, indent: int = 0) -> str:
    """JSON in ASCII, which survives every code page and can't control a terminal."""
    encoded = msgspec.json.encode(record)
    if indent:
        encoded = msgspec.json.format(encoded, indent=indent)
    return _NOT_PRINTABLE_ASCII.sub(_escape, encoded.decode())


def _escape(match: re.Match[str]) -> str:
    units = match.group().encode("utf-16-be").hex()
    return "".join(f"\\u{units[start : start + 4]}" for start in range(0, len(units), 4))


def decode_text(raw: bytes) -> str:
    """Text from a driver, a window or a pipe. Bytes that aren't UTF-8 stay visible as `\\xNN`."""
    return raw.decode("utf-8", "backslashreplace")


def system_text(text: str) -> str:
    """A path, argument or variable, without the lone surrogates that JSON can't hold."""
    try:
        return decode_text(text.encode("utf-8", "surrogateescape"))
    except UnicodeEncodeError:
        return text.encode("utf-8", "backslashreplace").decode()


def timestamp() -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())


def base_name(path: str) -> str:
    """With either separator, since a report may come from another system."""
    return re.split(r"[/\\]", path)[-1]
