"""Holding a report to the limits on the lists whose entries are compared with each other."""

from vkwsi.files import limits
from vkwsi.model.device import COUNT_LIMIT
from vkwsi.model.report import Report
from vkwsi.model.surface import Surface


def check_counts(report: Report) -> None:
    limits.check_count(len(report.surfaces), limits.SURFACES, "surfaces")
    limits.check_count(len(report.findings), limits.FINDINGS, "findings")
    unlisted = {s.device_index for s in report.surfaces} - {d.index for d in report.devices}
    limits.check_count(len(report.devices) + len(unlisted), limits.DEVICES, "devices")
    limits.check_count(len({s.platform for s in report.surfaces}), limits.PLATFORMS, "platforms")
    for surface in report.surfaces:
        limits.check_count(len(surface.present_modes or []), COUNT_LIMIT, "present modes in a list")
        limits.check_count(_most_modes(surface), limits.MODES, "present modes for one surface")


def _most_modes(surface: Surface) -> int:
    """A driver's duplicates don't count, so that the report of that fault can be read."""
    modes = (surface.extended and surface.extended.modes) or []
    lists = [found for m in modes for found in (m.compatible_modes, m.compatible_modes_one_slot)]
    return max([len(modes), *(len(set(entries or [])) for entries in lists)])
