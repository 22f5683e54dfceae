"""Things that happened to a worker, which the worker itself couldn't report."""

from typing import Literal

from vkwsi.model.base import Record

Party = Literal["vulkan", "display", "tool"]
"""Who was being waited for: the loader with its layers and drivers, a server, or vkwsi."""


class Incident(Record, frozen=True, kw_only=True):
    kind: Literal["crash", "hang", "blocked", "output", "internal-error"]
    """`crash` covers a call to exit. `blocked` is a wait that the window system may impose."""
    call: str | None = None
    party: Party = "vulkan"
    platform: str | None = None
    device: str | None = None
    device_index: int | None = None
    experiment: str | None = None
    retry: str | None = None
    detail: str
    """The signal or exit code, the deadline, or the text that was printed."""
    stderr: str | None = None
    """The end of what the worker wrote there."""

    def __str__(self) -> str:
        if self.kind == "output":
            return f"{self.call} printed to stdout"
        return f"{self.detail} in {self.call}" if self.call else self.detail
