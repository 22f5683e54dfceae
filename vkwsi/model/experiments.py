"""What the experiments of `check` measure."""

from vkwsi.model.base import Record


class Experiment(Record, frozen=True, kw_only=True):
    name: str
    """Unique within its surface."""
