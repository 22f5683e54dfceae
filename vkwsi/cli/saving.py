"""Writing a report to a file: whole or not at all, and never over another by accident."""

import contextlib
import itertools
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vkwsi.cli import options
from vkwsi.cli.exits import CommandError
from vkwsi.render.text import printable

if TYPE_CHECKING:
    from vkwsi.model.report import Report

FORMATS = ("md", "html", "json")
DEFAULT_STEM = "vkwsi-report"

Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]

_SUFFIXES = {".md": "md", ".markdown": "md", ".html": "html", ".htm": "html", ".json": "json"}
_PLAIN_SUFFIXES = ("", ".txt", ".log")


def choose_format(named: str | None, output: str | None, choices: tuple[str, ...]) -> str:
    """`--format`, or else the suffix of `-o`, or else the first choice."""
    if output is not None and not output.strip():
        raise CommandError("-o: the value is empty")
    if named is not None:
        return options.one_of("--format", {"markdown": "md"}.get(named.lower(), named), choices)
    if output is None or _is_folder(output):
        return choices[0]
    suffix = Path(output).suffix.lower()
    if suffix not in _SUFFIXES and suffix not in _PLAIN_SUFFIXES:
        raise CommandError(f"-o: {suffix} names no format; use .md, .html or .json, or --format")
    return _SUFFIXES.get(suffix, choices[0])


def render(report: "Report", format_name: str) -> str:
    if format_name == "md":
        from vkwsi.render.markdown import markdown

        return markdown(report)
    if format_name == "html":
        from vkwsi.render.html import html

        return html(report)
    from vkwsi.model.base import to_json

    return to_json(report, indent=2) + "\n"


def saved(path: Path, text: str, format_name: str) -> str:
    """What to tell the user about a file that was written."""
    line = f"Wrote {printable(str(path))}"
    if format_name == "md":
        from vkwsi.render.markdown import PASTE_LIMIT, TOO_LONG

        if len(text) > PASTE_LIMIT:
            return f"{line}\n{TOO_LONG}"
    return line


def _is_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(output)  # noqa: PTH112 (never raises)


def _free_name(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(p for p in itertools.chain([path], numbered) if not os.path.lexists(p))


class Destination:
    """Making one proves that the file can be written, and leaves nothing behind."""

    def __init__(self, output: str | None, suffix: str, force: bool, option: str = "-o") -> None:
        self._force, self._option = force, option
        self.path = Path(output or "")
        if output is None or _is_folder(output):
            self.path /= f"{DEFAULT_STEM}.{suffix}"
            self.path = self.path if force else _free_name(self.path)
        try:
            self._check()
        except OSError as error:
            raise self._failure(error) from error

    def _check(self) -> None:
        self._special = self.path.is_char_device() or self.path.is_fifo()
        if self._special:
            return
        with contextlib.suppress(FileNotFoundError):
            self.path.lstat()
            if not self._force:
                raise CommandError(f"{self.path} exists; --force replaces it")
            if self.path.exists():
                self.path.open("ab").close()
        draft = self._draft(b"\n")
        draft.unlink()

    def _target(self) -> Path:
        return Path(os.path.realpath(self.path))

    def _draft(self, data: bytes) -> Path:
        draft = self._target().with_name(f".vkwsi-{os.urandom(6).hex()}.tmp")
        file = draft.open("xb")
        try:
            with file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        except BaseException:
            draft.unlink()
            raise
        return draft

    def write(self, text: str) -> None:
        """If the name has been taken meanwhile, `path` becomes the next free one."""
        try:
            if self._special:
                self.path.write_bytes(text.encode())
                return
            draft = self._draft(text.encode())
            try:
                self._publish(draft)
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            raise self._failure(error) from error

    def _publish(self, draft: Path) -> None:
        if self._force:
            with contextlib.suppress(OSError):
                draft.chmod(self._target().stat().st_mode)
            draft.replace(self._target())
            return
        while True:
            self.path = _free_name(self.path)
            try:
                os.link(draft, self.path)  # Unlike a rename, this can't replace anything.
            except FileExistsError:
                continue
            except OSError:  # FAT and some network file systems have no links.
                draft.rename(self.path)
            return

    def _failure(self, error: OSError) -> CommandError:
        missing = isinstance(error, FileNotFoundError) and not self.path.parent.exists()
        cause = f"there is no folder {self.path.parent}" if missing else error.strerror
        return CommandError(
            f"can't write {self.path}: {cause}; choose another place with {self._option}"
        )
