"""Applying every rule and cause to a report's facts."""

from collections.abc import Collection, Iterator

from msgspec.structs import replace

from vkwsi.model.findings import SEVERITIES, Finding, RuleOutcome
from vkwsi.model.report import Report
from vkwsi.rules.causes.context import EXPLAINING
from vkwsi.rules.causes.culprits import REPORT_IT
from vkwsi.rules.causes.displays import was_lost
from vkwsi.rules.causes.hybrid import is_software_beside_a_gpu, is_spare_gpus_refusal
from vkwsi.rules.causes.layers import happens_without_layers, is_a_layers_doing
from vkwsi.rules.registry import (
    Cell,
    Judgement,
    NotCheckedError,
    Rule,
    all_causes,
    all_rules,
    not_applicable,
    paragraphs,
)
from vkwsi.rules.verdict import conclude


def load_rules() -> None:
    all_rules()
    all_causes()


def judge(report: Report, only: Collection[str] = (), ignore: Collection[str] = ()) -> Report:
    """`only` narrows the rules; the causes always apply. Findings in `ignore` are marked."""
    judged = list(_apply_rules(report, only))
    findings = [finding for _, finding in judged if finding]
    report = replace(report, rules=[outcome for outcome, _ in judged], findings=findings)
    causes = all_causes().values()
    findings = [f for c in causes if c.id not in EXPLAINING for f in c.find(report)] + findings
    findings = [
        _soften(finding, report)
        for finding in findings
        if not _is_consequence(finding, findings, report)
    ]
    report = replace(report, findings=findings)
    findings += [f for cause in causes if cause.id in EXPLAINING for f in cause.find(report)]
    findings = [replace(finding, ignored=finding.id in ignore) for finding in findings]
    findings.sort(key=_importance)
    report = replace(report, findings=findings)
    return replace(report, verdict=conclude(report))


def _apply_rules(
    report: Report, only: Collection[str]
) -> Iterator[tuple[RuleOutcome, Finding | None]]:
    rules = [rule for rule in all_rules().values() if not only or rule.id in only]
    for surface in report.surfaces:
        for rule in rules:
            judgement = _apply(rule, Cell(surface, report))
            outcome = RuleOutcome(
                id=rule.id,
                platform=surface.platform,
                device=surface.device,
                device_index=surface.device_index,
                retry=surface.retry,
                result=judgement.result,
                reason=judgement.reason,
            )
            yield outcome, _finding(rule, judgement, outcome) if judgement.is_finding else None


def _apply(rule: Rule, cell: Cell) -> Judgement:
    surface = cell.surface
    if rule.platforms is not None and surface.platform not in rule.platforms:
        return not_applicable(f"not a rule on {surface.platform}")
    try:
        return rule.judge(cell)
    except NotCheckedError as missing:
        if surface.state in ("unsupported", "unavailable"):
            return not_applicable(surface.reason or surface.state)
        return Judgement("not-checked", str(missing))


def _finding(rule: Rule, judgement: Judgement, where: RuleOutcome) -> Finding:
    return Finding(
        id=rule.id,
        severity=judgement.severity or rule.severity,
        platform=where.platform,
        device=where.device,
        device_index=where.device_index,
        retry=where.retry,
        message=judgement.reason,
        fix=judgement.fix or paragraphs(rule.judge).get("Do"),
        call=judgement.call or rule.call,
        expected=judgement.expected,
        actual=judgement.actual,
        spec=rule.spec_on(where.platform),
    )


def _importance(finding: Finding) -> tuple[object, ...]:
    """The machine's set-up comes before a cell's fault, and an explanation first among notes."""
    placed = finding.platform is not None or finding.device_index is not None
    severity = SEVERITIES.index(finding.severity)
    return finding.ignored, severity, bool(finding.retry), finding.id not in EXPLAINING, placed


def _is_consequence(finding: Finding, findings: list[Finding], report: Report) -> bool:
    if any(_hides(other, finding) for other in findings) or is_a_layers_doing(finding, report):
        return True
    if report.source == "probe" and finding.id in all_rules() and _is_a_hang(finding, report):
        return True
    if finding.retry:
        return any(_repeats(other, finding) for other in findings)
    # What a call returned to a dying display says nothing about the driver.
    failed = finding.id in ("call-failed", "cannot-present") or str(finding.actual).startswith(
        "VK_ERROR_"
    )
    return failed and was_lost(report.display_for(finding.platform))


def _is_a_hang(finding: Finding, report: Report) -> bool:
    said = finding.call, finding.actual, finding.platform, finding.device_index
    return any((i.call, i.detail, i.platform, i.device_index) == said for i in report.incidents)


def _repeats(real: Finding, retried: Finding) -> bool:
    same_place = (real.platform, real.device_index) == (retried.platform, retried.device_index)
    return real.retry is None and same_place and (real.id, real.call) == (retried.id, retried.call)


def _hides(cause: Finding, consequence: Finding) -> bool:
    declared = all_causes().get(cause.id)
    return (
        declared is not None
        and consequence.id in declared.hides
        and cause.retry == consequence.retry
        and cause.platform in (None, consequence.platform)
        and cause.device_index in (None, consequence.device_index)
    )


def _soften(finding: Finding, report: Report) -> Finding:
    if finding.retry:  # Only the real environment decides the verdict and the exit code.
        return replace(finding, severity="note")
    if str(finding.fix).startswith("Turn off overlays") and happens_without_layers(finding, report):
        finding = replace(finding, fix=f"It also happens without layers. {REPORT_IT}")
    lenient = report.source in ("probe", "vulkaninfo") and finding.severity != "note"
    if lenient and is_spare_gpus_refusal(finding, report):
        remark = "Another device presents, and this one isn't known to drive the display."
        return replace(finding, severity="note", message=f"{finding.message} {remark}")
    if lenient and finding.severity == "error" and is_software_beside_a_gpu(finding, report):
        remark = "This is the software renderer; applications get a GPU, which presents."
        return replace(finding, severity="warning", message=f"{finding.message} {remark}")
    # A fault of an off-screen platform that nobody asked about breaks no window.
    if finding.severity == "error" and finding.platform and not report.counts(finding.platform):
        return replace(finding, severity="warning")
    return finding
