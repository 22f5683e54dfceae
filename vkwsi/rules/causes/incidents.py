"""Calls that crashed, hung, printed or failed."""

from collections.abc import Iterator

from msgspec.structs import replace

from vkwsi.model.device import COUNT_LIMIT, FailedCall
from vkwsi.model.findings import Finding
from vkwsi.model.incident import Incident
from vkwsi.model.names import DEVICE_LOST
from vkwsi.model.report import Report
from vkwsi.rules.causes.blockers import blocker
from vkwsi.rules.causes.culprits import REPORT_IT, Lead, follow_retries
from vkwsi.rules.causes.scope import finding_at, listed, real_devices, sentences
from vkwsi.rules.registry import cause

REINSTALL = "Reinstall vkwsi. If it happens again, report it with the output of --json."


def _drivers_own(report: Report, kind: str) -> Iterator[tuple[Incident, str]]:
    """One for each call in each cell, with the experiments in which it happened.

    Leaves out what happened because a display froze or died, or because of a broken manifest.
    """
    alike: dict[object, list[Incident]] = {}
    for incident in report.incidents:
        if incident.kind == kind and incident.party == "vulkan":
            anonymous = replace(incident, experiment=None, stderr=None)
            alike.setdefault(anonymous, []).append(incident)
    for first, *others in alike.values():
        if first.retry or blocker(report) != "manifest-invalid":
            names = [incident.experiment for incident in (first, *others)]
            yield first, _in_experiments(names) if first.experiment else ""


def _in_experiments(names: list[str | None]) -> str:
    quoted = listed(f'"{name}"' for name in names if name)
    return f", in the experiment{'s' if len(set(names)) > 1 else ''} {quoted}"


def _lead(report: Report, place: Incident | Finding, call: str | None) -> Lead:
    if place.retry:
        return Lead("", REPORT_IT)
    return follow_retries(report, call, place.platform, place.device_index)


def last_words(incident: Incident) -> str:
    return f" Its last message: {incident.stderr.splitlines()[-1][:200]}" if incident.stderr else ""


@cause("the driver crashes")
def driver_crash(report: Report) -> Iterator[Finding]:
    """A Vulkan call ended the process, by a signal or a call to exit.

    Effect: An application that makes the same call dies.

    Harmless: Where applications never use that device or platform.

    Do: Update the driver, or report this to its vendor.
    """
    for incident, during in _drivers_own(report, "crash"):
        evidence, fix = _lead(report, incident, incident.call)
        message = sentences(f"{incident}{during}.", evidence) + last_words(incident)
        yield finding_at(incident, "driver-crash", "error", message, fix, incident.call)


@cause("the driver hangs")
def driver_hang(report: Report) -> Iterator[Finding]:
    """A Vulkan call didn't return within the deadline.

    Effect: An application that makes the same call freezes.

    Harmless: Where the call is only slow, as when a sleeping GPU wakes.

    Do: Try a longer --timeout. If the call still hangs, report it to the driver's vendor.
    """
    for incident, during in _drivers_own(report, "hang"):
        evidence, fix = _lead(report, incident, incident.call)
        message = sentences(f"{incident.call} gave {incident.detail}{during}.", evidence)
        message += last_words(incident)
        fix = f"Rule out a slow call with a longer --timeout. {fix}"
        yield finding_at(incident, "driver-hang", "error", message, fix, incident.call)


@cause()
def driver_output(report: Report) -> Iterator[Finding]:
    """A driver or layer printed to standard output during a call.

    Effect: The text lands in the output of every application, and breaks scripts that read it.

    Harmless: For applications whose output nobody reads.

    Do: Turn off the debug output of drivers and overlays.
    """
    for incident in report.incidents:
        if incident.kind == "output":
            message = f"{incident}: {incident.detail}"
            fix = "Turn off the debug output of drivers and overlays."
            yield finding_at(incident, "driver-output", "warning", message, fix, incident.call)


@cause()
def present_blocked(report: Report) -> Iterator[Finding]:
    """Presenting blocked where the window system is allowed to block it.

    Effect: An application stands still while its window is hidden.

    Harmless: While the screen is locked, or the window is hidden.

    Do: Run it again with the screen unlocked and the test window in view.
    """
    for incident, _ in _drivers_own(report, "blocked"):
        message = f"{incident.call} didn't return. That is no proof of a fault: {incident.detail}."
        fix = "Run it again with the screen unlocked and the test window in view."
        yield finding_at(incident, "present-blocked", "note", message, fix, incident.call)


@cause("vkwsi itself failed")
def internal_error(report: Report) -> Iterator[Finding]:
    """vkwsi itself failed. That says nothing about the driver.

    Effect: None on applications. A part of the report is not tested.

    Harmless: Where the rest of the report answers your question.

    Do: Reinstall vkwsi. If it happens again, report it with the output of --json.
    """
    displays_live = all(d.state == "ok" and not d.protocol_errors for d in report.displays)
    for incident in report.incidents:
        # A crash inside a display's client library, with the display alive, is on our side too.
        own_crash = incident.party == "display" and incident.kind == "crash" and displays_live
        if incident.party == "tool" or own_crash:
            words = "" if incident.kind == "internal-error" else last_words(incident)
            message = f"vkwsi failed, not the driver: {incident}.{words}"
            yield finding_at(incident, "internal-error", "error", message, REINSTALL)


def _failed_calls(report: Report) -> Iterator[tuple[FailedCall, Finding]]:
    """Each with a finding that says only where it happened, and in which experiments."""
    nowhere = Finding(id="", severity="error", message="")
    for failure in report.loader.failed_calls if report.loader and not blocker(report) else []:
        yield failure, nowhere
    for device in real_devices(report):
        for failure in device.failed_calls:
            yield failure, replace(nowhere, device=device.name, device_index=device.index)
    for surface in report.surfaces:
        experiments: dict[FailedCall, list[str | None]] = {}
        for name, failure in surface.failures:
            experiments.setdefault(failure, []).append(name)
        for failure, names in experiments.items():
            grave = None in names or failure.result == DEVICE_LOST
            during = "" if None in names else _in_experiments(names)
            yield failure, finding_at(surface, "", "error" if grave else "warning", during, None)


def _tells_of(finding: Finding, failure: FailedCall, where: Finding) -> bool:
    places = {(f.platform, f.device_index, f.retry) for f in (finding, where)}
    said = f"{finding.call} {finding.message} {finding.actual}"
    return len(places) == 1 and failure.call in said and failure.result in said


@cause("a Vulkan call fails")
def call_failed(report: Report) -> Iterator[Finding]:
    """A call returned an error that no rule covers.

    Effect: Applications stop at the same call, usually with that error in their log.

    Harmless: On a GPU that applications don't use. In an experiment alone it is a warning, unless
    the device was lost.

    Do: Update the driver, or report this to its vendor.
    """
    for failure, where in _failed_calls(report):
        covered = any(_tells_of(finding, failure, where) for finding in report.findings)
        if failure.count is None and not covered:
            evidence, fix = _lead(report, where, failure.call)
            message = sentences(f"{failure}{where.message}.", evidence)
            yield replace(where, id="call-failed", message=message, fix=fix, call=failure.call)


@cause("the driver gives an absurd count")
def absurd_count(report: Report) -> Iterator[Finding]:
    """A call claimed a list of more than 4,096 entries.

    Effect: Applications allocate a list of that length, and run out of memory or crash.

    Harmless: Never.

    Do: Update the driver, or report this to its vendor.
    """
    for failure, where in _failed_calls(report):
        if failure.count is not None:
            evidence, fix = _lead(report, where, failure.call)
            message = sentences(
                f"{failure}{where.message}; vkwsi reads at most {COUNT_LIMIT:,}.", evidence
            )
            yield replace(where, id="absurd-count", message=message, fix=fix, call=failure.call)
