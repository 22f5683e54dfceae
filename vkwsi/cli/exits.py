"""Exit codes."""

from collections.abc import Iterable
from enum import IntEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vkwsi.model.findings import Finding
    from vkwsi.model.report import Report


class Exit(IntEnum):
    OK = 0
    FINDINGS = 1
    USAGE = 2
    CANNOT_PRESENT = 3
    INTERRUPTED = 130


class CommandError(Exception):
    """Ends a command with one line on stderr, and with JSON on stdout under --json."""

    def __init__(self, message: str, code: Exit = Exit.USAGE) -> None:
        super().__init__(message)
        self.code = code


def findings_exit(findings: "Iterable[Finding]", strict: bool = False) -> Exit:
    failing = ("error", "warning") if strict else ("error",)
    failed = any(finding.severity in failing and not finding.ignored for finding in findings)
    return Exit.FINDINGS if failed else Exit.OK


def report_exit(report: "Report", strict: bool = False) -> Exit:
    if report.interrupted:
        return Exit.INTERRUPTED
    if not (report.verdict and report.verdict.can_present):
        return Exit.CANNOT_PRESENT
    return findings_exit(report.findings, strict)
