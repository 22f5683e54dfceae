"""The report's first line."""

from vkwsi.model.findings import Verdict
from vkwsi.model.report import Report
from vkwsi.rules.registry import all_causes


def conclude(report: Report) -> Verdict:
    surfaces = report.counted_surfaces
    able = [surface for surface in surfaces if surface.can_present]
    errors = [f for f in report.findings if f.severity == "error" and not f.ignored]
    if report.interrupted:
        return Verdict(
            can_present=bool(able) or None, message="Interrupted: this report is partial."
        )
    where = "on a virtual display" if report.virtual else "here"
    if not able:
        if not errors:
            return Verdict(
                can_present=None, message=f"Whether Vulkan can present {where} is unknown."
            )
        cause = all_causes().get(errors[0].id)
        why = (cause and cause.headline) or f"the driver breaks the rule {errors[0].id}"
        return Verdict(can_present=False, message=f"Vulkan cannot present {where}: {why}.")
    tried = any(surface.presentation.outcome != "not-tested" for surface in able)
    claim = f"Vulkan can present {where}" if tried else f"Vulkan says that it can present {where}"
    if {s.device_index for s in able} != {s.device_index for s in surfaces}:
        claim += ", but not on every GPU"
    elif len(able) < len(surfaces):
        claim += ", but not on every platform"
    elif errors:
        count = len({finding.id for finding in errors})
        claim += ", but there is an error" if count == 1 else f", but there are {count} errors"
    return Verdict(can_present=True, message=f"{claim}." if tried else f"{claim} (not tested).")
