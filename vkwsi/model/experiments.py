"""What the experiments of `check` measure. Each fills in the fields of its own kind."""

from typing import Literal

from vkwsi.model.base import Record
from vkwsi.model.capabilities import Capabilities
from vkwsi.model.device import FailedCall
from vkwsi.model.geometry import Extent, WindowState


class SizeSample(Record, frozen=True, kw_only=True):
    """The capabilities of a window that was opened at a size, or changed."""

    action: Literal["open", "resize", "minimize", "restore"]
    requested: Extent | None = None
    before: Extent | None = None
    """The window's size before the action."""
    window: Extent
    """By the window system, which may refuse or alter a request."""
    steady: bool
    """False if the size changed during every attempt to read `capabilities`."""
    state: WindowState
    capabilities: Capabilities


class Experiment(Record, frozen=True, kw_only=True):
    name: str
    """Unique within its surface."""
    kind: str
    state: Literal["done", "not-tested", "failed", "crashed", "hung"] = "not-tested"
    """`done` says that it ran to its end, not that the driver did well."""
    reason: str | None = None
    failed_calls: list[FailedCall] = []
    damaged_structs: list[str] | None = None
    """Structs whose sType, pNext or input values a query overwrote."""
    sizes: list[SizeSample] = []
