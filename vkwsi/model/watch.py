"""The events of a watch, as `--json` streams them and `--record` saves them."""

from vkwsi.model.base import Record


class Recording(Record, frozen=True, kw_only=True):
    platform: str
    device: str
