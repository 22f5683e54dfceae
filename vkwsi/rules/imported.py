"""Judging vulkaninfo's facts. It never presents, so its verdict only repeats the driver's word."""

from msgspec.structs import replace

from vkwsi.model.findings import Verdict
from vkwsi.model.report import Report
from vkwsi.rules.judge import judge
from vkwsi.rules.verdict import but_errors


def judge_vulkaninfo(facts: Report) -> Report:
    report = judge(facts)
    return replace(report, verdict=_conclude(report))


def _conclude(report: Report) -> Verdict:
    surfaces = report.counted_surfaces
    able = [surface for surface in surfaces if surface.can_present]
    if not surfaces:
        return Verdict(
            can_present=None,
            message="vulkaninfo lists no surface: it had no display, or no device supports one.",
        )
    if not able:
        return Verdict(
            can_present=None,
            message="vulkaninfo lists no usable surface. Presenting was not tested.",
        )
    claim = "vulkaninfo lists a usable surface for every GPU"
    if len(report.devices) == 1:
        claim = "vulkaninfo lists a usable surface"
    if {surface.device_index for surface in able} != {device.index for device in report.devices}:
        claim = "vulkaninfo lists a usable surface, but not for every GPU"
    elif len(able) < len(surfaces):
        claim += ", but not on every platform"
    else:
        claim += but_errors(report.errors)
    return Verdict(can_present=None, message=f"{claim}. Presenting was not tested.")
