"""What the rules conclude."""

from typing import Literal

from vkwsi.model.base import Record

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
RuleResult = Literal["pass", "fail", "not-applicable", "not-checked"]


class Finding(Record, frozen=True, kw_only=True):
    id: str
    severity: Severity
    platform: str | None = None
    device: str | None = None
    device_index: int | None = None
    retry: str | None = None
    message: str
    """The cause and the evidence."""
    fix: str | None = None
    """One thing to try."""
    call: str | None = None
    expected: str | None = None
    actual: str | None = None
    spec: str | None = None
    """A link to where the specification says so."""
    ignored: bool = False


class RuleOutcome(Record, frozen=True, kw_only=True):
    id: str
    platform: str
    device: str
    device_index: int
    retry: str | None = None
    result: RuleResult
    reason: str


class Verdict(Record, frozen=True, kw_only=True):
    can_present: bool | None
    """None where nothing was measured that would tell."""
    message: str
