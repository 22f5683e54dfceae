"""The report's first line."""

from vkwsi.model.findings import Finding, Verdict
from vkwsi.model.report import Report
from vkwsi.model.retry import layer_retry
from vkwsi.rules.causes.scope import listed
from vkwsi.rules.registry import all_causes

# These rules also fail on error codes that the specification allows.
_PLAIN_WORDS = {
    "query-succeeds": "a query about the surface fails",
    "swapchain-creates": "no swapchain can be created",
    "formats-present": "the driver offers no format for the window",
    "extent-follows-resize": "the extent doesn't follow a resize",
    "extent-matches-window": "the extent isn't the window's size",
    "swapchain-never-settles": "a resized swapchain never settles",
}


def conclude(report: Report) -> Verdict:
    surfaces = report.counted_surfaces
    able = [surface for surface in surfaces if surface.can_present]
    errors = report.errors
    if report.interrupted:
        return Verdict(
            can_present=bool(able) or None, message="Interrupted: this report is partial."
        )
    where = "on a virtual display" if report.virtual else "here"
    if not able:
        # An ignored error, or no-dri3 under --virtual, is still the reason.
        reasons = errors or [f for f in report.findings if f.severity == "error" or _is_no_dri3(f)]
        if not reasons or reasons[0].id == "internal-error":
            why = ": vkwsi itself failed" if reasons else ""
            message = f"Whether Vulkan can present {where} is unknown{why}."
            return Verdict(can_present=None, message=message)
        why = _in_words(reasons[0], report) or f"the driver breaks the rule {reasons[0].id}"
        return Verdict(can_present=False, message=f"Vulkan cannot present {where}: {why}.")
    tried = any(surface.presentation.outcome != "not-tested" for surface in able)
    claim = f"Vulkan can present {where}" if tried else f"Vulkan says that it can present {where}"
    claim += "" if tried else " (not tested)"
    if {s.device_index for s in able} != {s.device_index for s in surfaces}:
        claim += ", but not on every GPU"
    elif len(able) < len(surfaces):
        claim += ", but not on every platform"
    else:
        claim += but_errors(errors)
    reasons = errors or [f for f in report.findings if _is_no_dri3(f) and not f.ignored]
    cause = _in_words(reasons[0], report) if reasons else None
    message = f"{claim}: {cause}." if cause else f"{claim}."
    return Verdict(can_present=tried or None, message=message)


def but_errors(errors: list[Finding]) -> str:
    """The end of a claim that is otherwise whole. Empty without errors."""
    count = len({finding.id for finding in errors})
    return {0: "", 1: ", but there is an error"}.get(count, f", but there are {count} errors")


def _is_no_dri3(finding: Finding) -> bool:
    return finding.id == "no-dri3"


def _in_words(finding: Finding, report: Report) -> str | None:
    if finding.id == "layer-at-fault" and (retry := layer_retry(report.retries)):
        pattern = "the layer {} is" if len(retry.layers_off) == 1 else "the layers {} are"
        return f"{pattern.format(listed(retry.layers_off))} at fault"
    if finding.id == "cannot-present" and any(s.can_present for s in report.counted_surfaces):
        return f"no device can present on {finding.platform}"
    if finding.id == "cannot-present" and not all(d.selected for d in report.devices):
        return "the chosen device can't, and no other was tested"
    cause = all_causes().get(finding.id)
    return cause.headline if cause else _PLAIN_WORDS.get(finding.id)
