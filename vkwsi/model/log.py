"""What was recognised in a log, or in an application's own output."""

from vkwsi.model.base import Record
from vkwsi.model.explanation import Explanation

CAUSE = "cause"
"""The line names what is wrong."""
FAILURE = "failure"
"""A call failed, with this result."""
MISTAKE = "mistake"
"""The application broke a rule. It may run all the same."""
CONSEQUENCE = "consequence"
"""Something failed, and the line doesn't say why."""
ROUTINE = "routine"
"""Healthy programs print it too."""


class LogMatch(Record, frozen=True, kw_only=True):
    """All the lines that mean one thing."""

    id: str
    """What `explain` takes."""
    role: str
    """One of the above. More may be added."""
    summary: str
    line: int
    """The number of the first line that says it best, from 1."""
    last_line: int
    count: int
    text: str
    """That line, or a part of a long one."""
    note: str | None = None
    """What this message adds to the summary."""
    printed_by: str | None = None
    """None where any program may."""
    stands_alone: bool = False
    """The causes and advice of its id don't fit this message."""


class Log(Record, frozen=True, kw_only=True):
    file: str
    lines: int
    cut_lines: int = 0
    """Those so long that only their beginning was read."""
    interrupted: bool = False
    matches: list[LogMatch]
    """The likeliest cause first."""
    other_vuids: list[str] = []
    """The first few that aren't about windows."""
    explanations: list[Explanation]
    """One for each match."""
