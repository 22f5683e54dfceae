"""Telling what a file is by its content, since its name says nothing."""

import itertools
import re
from typing import IO, NamedTuple

from vkwsi.files import limits, pages, reports, text
from vkwsi.files.limits import UnreadableFileError
from vkwsi.files.recordings import Events, is_recording
from vkwsi.model.report import Report

_VULKANINFO = re.compile(
    r"^(?:[^\S\n]|>){0,64}(?:VULKAN ?INFO\s*$|Vulkan (?:Instance|API) Version:"
    r"|Presentable Surfaces:|Surface types?\s{0,64}[:=]|Device Properties and Extensions)",
    re.MULTILINE,
)
_VULKANINFO_FAILED = re.compile(r"vulkaninfo\.(?:h|c|cpp):[0-9]+:|Cannot create Vulkan instance")
_QUOTE_MARKS = re.compile(r"^[ \t>]*>", re.MULTILINE)
_TERMINAL_REPORT = re.compile(r"^Vulkan (?:can|cannot|says that it can) present ", re.MULTILINE)


class Unjudged(NamedTuple):
    """Another tool's facts, which no rule has seen."""

    facts: Report


def read(stream: IO[bytes], size: int | None) -> Report | Unjudged | Events:
    """`size` is the file's, where that is known, to refuse one without reading it."""
    pieces = text.chunks(stream)
    beginning = next(pieces)
    pieces = itertools.chain([beginning], pieces)
    if is_recording(beginning):
        if size and size > limits.RECORDING_BYTES:
            raise limits.too_large(limits.RECORDING_BYTES, "a recording")
        return Events(text.lines(pieces))
    content = text.whole(pieces)
    if not content.strip():
        raise UnreadableFileError("the file is empty")
    if pages.has_data(content):
        return reports.read_report(pages.extract(content))
    try:
        return _read_plain(content)
    except UnreadableFileError as error:
        if pages.lost_its_data(content):
            raise UnreadableFileError(
                "truncated: a report whose data block, at its end, is missing"
            ) from error
        raise


def _read_plain(content: str) -> Report | Unjudged:
    if "<title>vulkaninfo</title>" in content:
        raise UnreadableFileError(
            f"this is `vulkaninfo --html` output, which vkwsi doesn't read; {limits.ASK_AGAIN}"
        )
    if _VULKANINFO.search(content):
        from vkwsi.files.vulkaninfo.reader import read_vulkaninfo

        return Unjudged(read_vulkaninfo(content))
    content = _QUOTE_MARKS.sub("", content)
    if reports.START.search(content):
        return reports.read_report(content)
    raise UnreadableFileError(_what_else(content))


def _what_else(content: str) -> str:
    if failure := _VULKANINFO_FAILED.search(content):
        line = content[failure.start() : failure.start() + 200].partition("\n")[0]
        return f"vulkaninfo failed before it listed anything ({line}); ask for `vkwsi report`"
    if _TERMINAL_REPORT.search(content):
        return "this is what vkwsi prints in a terminal, which has no data; ask for `vkwsi report`"
    return "not a report or recording of vkwsi, nor the output of vulkaninfo"
