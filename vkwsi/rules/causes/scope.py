"""Findings about one cell of the matrix."""

from vkwsi.model.findings import Finding, Severity
from vkwsi.model.incident import Incident
from vkwsi.model.surface import Surface


def finding_at(
    place: Surface | Incident,
    finding_id: str,
    severity: Severity,
    message: str,
    fix: str | None,
    call: str | None = None,
) -> Finding:
    return Finding(
        id=finding_id,
        severity=severity,
        platform=place.platform,
        device=place.device,
        device_index=place.device_index,
        retry=place.retry,
        message=message,
        fix=fix,
        call=call,
    )
