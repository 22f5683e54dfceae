"""What `diff` finds between two reports, A and B."""

from typing import Literal

from vkwsi.model.base import Record

DIFF_SCHEMA_VERSION = 1

Section = Literal["verdict", "findings", "surfaces", "devices", "system"]


class Change(Record, frozen=True, kw_only=True):
    section: Section
    subject: str
    """A device's name, a part of the system, or empty."""
    platform: str | None = None
    field: str
    """Its path in the report's JSON, or a finding's id."""
    a: str | None = None
    b: str | None = None
    """The values of a single fact. None where that report has none."""
    only_in_a: list[str] = []
    only_in_b: list[str] = []
    """For a list, the entries that the other report lacks."""


class Difference(Record, frozen=True, kw_only=True):
    schema_version: int = DIFF_SCHEMA_VERSION
    different: bool
    changes: list[Change] = []
    not_compared: list[str] = []
    """What only one of the reports measured."""
