"""Surveying one environment, with a new worker after each that is lost."""

import os
from collections.abc import Mapping

from msgspec.structs import replace

from vkwsi.collect.facts import Facts
from vkwsi.collect.supervisor import Supervisor, Waiting
from vkwsi.model.base import system_text
from vkwsi.model.display import Display
from vkwsi.model.incident import Incident
from vkwsi.model.options import UsageError
from vkwsi.model.platforms import PLATFORMS, SYSTEMS
from vkwsi.model.progress import Progress
from vkwsi.model.protocol import (
    Beginning,
    DisplayFacts,
    Refusal,
    Step,
    SurveyJob,
    SurveyMessage,
)

Variables = Mapping[str, str | None]
"""Changes to the environment; None unsets a variable."""

_RESUMABLE = ("display", "device", "surface", "experiment")


def survey(job: SurveyJob, variables: Variables, progress: Progress) -> Facts:
    """Raises UsageError. Ctrl-C ends it early, with the facts so far."""
    facts = Facts(job)
    try:
        while _run_worker(facts, variables, progress):
            pass
    except KeyboardInterrupt:
        facts.interrupted = True
    return facts


def _run_worker(facts: Facts, variables: Variables, progress: Progress) -> bool:
    """True if it was lost, and another can go on from there."""
    dead = [display for display in facts.displays.values() if display.state != "ok"]
    job = replace(facts.job, done=facts.done, known_devices=[*facts.devices.values()])
    job = replace(job, dead_displays=dead)
    # Layers and drivers connect by themselves, so a frozen display has to be hidden from them.
    frozen = [SYSTEMS[display.system].variable for display in dead if display.state == "hung"]
    hidden = dict.fromkeys(filter(None, frozen))
    facts.step = None
    supervisor = Supervisor("survey", job, SurveyMessage, job.timeout, {**variables, **hidden})
    try:
        with supervisor:
            return _follow(supervisor, facts, variables, progress)
    finally:
        facts.add_log(supervisor.stderr.text)
        for (call, step), text in supervisor.stdout.excerpts():
            facts.add_incident(Incident(kind="output", call=call, detail=text), step)


def _follow(supervisor: Supervisor, facts: Facts, variables: Variables, progress: Progress) -> bool:
    for event in supervisor.events():
        if isinstance(event, Waiting):
            progress.waiting(event.call.call, event.seconds)
        elif isinstance(event, Refusal):
            raise UsageError(event.option, event.reason)
        elif isinstance(event, Incident):
            step = facts.step
            facts.add_incident(event, step)
            if event.kind != "internal-error":
                frozen = event.party == "display" and event.kind == "hang"
                if step and step.platform and (frozen or step.stage == "display"):
                    facts.add(DisplayFacts(_lost_display(step.platform, event, variables)))
                return step is not None and step.stage in _RESUMABLE
        else:
            facts.add(event)
            if isinstance(event, Beginning):
                progress.advance(_describe(event.step, facts), len(facts.done), event.remaining)
    return False


def _lost_display(platform: str, incident: Incident, variables: Variables) -> Display:
    system = PLATFORMS[platform].system
    name = {**os.environ, **variables}.get(system.variable or "")
    return Display(
        system=system.name,
        name=name and system_text(name),
        state="hung" if incident.kind == "hang" else "unreachable",
        reason=str(incident),
    )


def _describe(step: Step, facts: Facts) -> str:
    if step.stage == "display":
        return f"connecting to {step.platform}"
    if step.platform and step.device_index is not None:
        where = f"{step.platform} on {facts.devices[step.device_index].name}"
        return f"{step.experiment}, {where}" if step.experiment else where
    return "finishing" if step.stage == "teardown" else "starting Vulkan"
