"""Any file that `show` reads, as a report."""

import os
from pathlib import Path
from typing import IO

from vkwsi.files import kinds
from vkwsi.files.limits import UnreadableFileError
from vkwsi.model.findings import Verdict
from vkwsi.model.report import Report
from vkwsi.model.watch import Recording

__all__ = ["UnreadableFileError", "load"]


def load(source: str | os.PathLike[str] | IO[bytes]) -> Report:
    """Read a report in any format, a `watch-resize` recording, or vulkaninfo's text.

    `source` is a path or a buffered binary stream. A saved report keeps its findings; vulkaninfo's
    facts are judged now; a recording becomes the one entry of `sweeps`. Raises
    UnreadableFileError, a ValueError, for content that won't do, and OSError as `open` does.
    """
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as stream:
            return _load(stream, os.fstat(stream.fileno()).st_size)
    return _load(source, None)


def _load(stream: IO[bytes], size: int | None) -> Report:
    content = kinds.read(stream, size)
    if isinstance(content, Report):
        return content
    if isinstance(content, kinds.Unjudged):
        from vkwsi.rules.imported import judge_vulkaninfo

        return judge_vulkaninfo(content.facts)
    from vkwsi.rules.watch.summary import fold

    return _as_report(fold(content))


def _as_report(recording: Recording) -> Report:
    return Report(
        source="watch-resize",
        vkwsi_version=recording.start.vkwsi_version,
        created_at=recording.start.created_at,
        verdict=Verdict(can_present=None, message=recording.summary.message),
        findings=recording.summary.findings,
        virtual=recording.start.virtual,
        sweeps=[recording],
    )
