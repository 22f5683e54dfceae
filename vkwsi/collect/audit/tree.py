"""Reading a file system that may be broken in any way."""

import stat
from pathlib import Path

from vkwsi.model.base import decode_text

_SMALL_FILE_BYTES = 1 << 16


class Tree:
    """The machine's files, or those under another root."""

    def __init__(self, root: Path | None = None) -> None:
        self._root = root

    def at(self, path: str) -> Path:
        return self._root / path.lstrip("/") if self._root else Path(path)

    def exists(self, path: str) -> bool:
        try:
            return self.at(path).exists()
        except (OSError, ValueError):
            return False

    def read(self, path: str, limit: int) -> bytes:
        """Raises OSError."""
        try:
            # Opening a FIFO would block.
            if not stat.S_ISREG(self.at(path).stat().st_mode):
                raise OSError(0, "Not a regular file")
            with self.at(path).open("rb") as file:
                return file.read(limit)
        except ValueError as error:
            raise OSError(0, "Not a valid path") from error

    def bytes_of(self, path: str, limit: int = _SMALL_FILE_BYTES) -> bytes:
        try:
            return self.read(path, limit)
        except OSError:
            return b""

    def text(self, path: str) -> str:
        return decode_text(self.bytes_of(path)).strip()

    def names(self, folder: str) -> list[str]:
        try:
            return sorted(entry.name for entry in self.at(folder).iterdir())
        except (OSError, ValueError):
            return []

    def link_name(self, path: str) -> str | None:
        try:
            return self.at(path).readlink().name
        except OSError:
            return None
