"""Findings that one report has and the other hasn't."""

from collections.abc import Iterator
from typing import NamedTuple

from vkwsi.compare.scope import Scope
from vkwsi.model.difference import Change
from vkwsi.model.findings import Finding
from vkwsi.model.report import Report

Labels = dict[int, str]
"""By a report's own device indices."""


class _Key(NamedTuple):
    """A message has the numbers of its run, so it doesn't tell findings apart."""

    id: str
    device: str
    platform: str | None


class _Side:
    def __init__(self, report: Report, labels: Labels, scope: Scope) -> None:
        self.report, self.scope = report, scope
        self.unselected = {labels.get(d.index) for d in report.devices if not d.selected}
        self.findings: dict[_Key, list[Finding]] = {}
        for finding in report.findings:
            device = "" if finding.device_index is None else labels.get(finding.device_index, "")
            device = device or finding.device or ""
            if finding.retry:
                device = f"{device} (retry: {finding.retry})".strip()
            self.findings.setdefault(_Key(finding.id, device, finding.platform), []).append(finding)
        self.rules = {outcome.id for outcome in report.rules}
        self.checked = {
            _Key(outcome.id, labels.get(outcome.device_index, ""), outcome.platform)
            for outcome in report.rules
            if outcome.result != "not-checked"
        }
        self.swept = {f.id for sweep in report.sweeps for f in sweep.summary.findings}

    def could_be_found_by(self, other: "_Side", key: _Key) -> bool:
        if key.device in other.unselected or other.scope.omits_platform(key.platform):
            return False
        if other.scope.interrupted:
            return key in other.checked
        if key.id in self.swept and other.report.sweeps:
            return True
        if key.id in self.rules:
            return key in other.checked
        if other.report.source == "vulkaninfo" != self.report.source:
            return self.findings[key][0].severity == "error"
        return key.id not in self.swept


def finding_changes(
    a: Report, b: Report, labels: tuple[Labels, Labels], same_scope: bool, not_compared: list[str]
) -> Iterator[Change]:
    old, new = _Side(a, labels[0], Scope(a, b)), _Side(b, labels[1], Scope(b, a))
    for key in dict.fromkeys([*new.findings, *old.findings]):
        before, after = old.findings.get(key, []), new.findings.get(key, [])
        if _gist(before, same_scope) == _gist(after, same_scope):
            continue
        if not after and not old.could_be_found_by(new, key):
            not_compared.append(f"the finding {key.id}, which B didn't check")
        elif not before and not new.could_be_found_by(old, key):
            not_compared.append(f"the finding {key.id}, which A didn't check")
        else:
            yield Change(
                section="findings",
                subject=key.device,
                platform=key.platform,
                field=key.id,
                a=_words(before),
                b=_words(after),
            )


def _gist(findings: list[Finding], same_scope: bool) -> list[tuple[str, str]]:
    """How grave a cause is depends on whether anything else that was tried can present."""
    return sorted((f.severity if same_scope else "", f.call or "") for f in findings)


def _words(findings: list[Finding]) -> str | None:
    return " ".join(f"{finding.severity}: {finding.message}" for finding in findings) or None
