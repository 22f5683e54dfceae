"""Surveying one environment, with a new worker after each that is lost."""

import contextlib
from collections.abc import Collection, Iterator

from msgspec.structs import replace

from vkwsi.analysis.deadlines import shortened, timed_out
from vkwsi.collect.context import RunContext
from vkwsi.collect.facts import Facts
from vkwsi.collect.lost_displays import lost_display, newly_lost
from vkwsi.collect.process.output import Tail
from vkwsi.collect.process.supervisor import Supervisor, Waiting
from vkwsi.model.incident import Incident
from vkwsi.model.messages.protocol import (
    Beginning,
    DisplayFacts,
    Refusal,
    SurveyJob,
    SurveyMessage,
    WorkUnit,
)
from vkwsi.model.platforms import SYSTEMS, system_of
from vkwsi.model.surface import Surface
from vkwsi.model.usage import UsageError

_RESUMABLE = ("display", "device", "surface", "experiment")


class Survey:
    def __init__(self, job: SurveyJob, context: RunContext, stderr: Tail | None = None) -> None:
        self.facts = Facts(job)
        self.facts.done = list(job.done)
        self._variables, self._progress = context.variables, context.progress
        self._deadlines, self._chores = context.deadlines, context.chores
        self._stderr = stderr
        self._blocked: set[tuple[str | None, str | None]] = set()
        """The window systems that hide our windows, with the call that waits for that."""
        self._first_tries: dict[tuple[WorkUnit | None, str], Incident] = {}
        """What ended a step that is being tried again, by the step and the kind of incident."""

    def run(self) -> Facts:
        """Raises UsageError. Ctrl-C ends it early, with the facts so far."""
        try:
            while self._run_worker():
                pass
            if any(map(_went_wrong_quietly, self.facts.surfaces())):
                self._displays_lost(None)
        except KeyboardInterrupt:
            self.facts.interrupted = True
        self.facts.begin_timing(None)
        for (step, _), incident in self._first_tries.items():
            passed = not self.facts.interrupted
            self.facts.add_incident(replace(incident, recovered=passed), step, lost=not passed)
        return self.facts

    def refuse(self, refusal: Refusal) -> None:
        raise UsageError(refusal.option, refusal.reason)

    def goes_on_after(self, incident: Incident) -> bool:
        return self.facts.step is not None and self.facts.step.stage in _RESUMABLE

    def may_be_waking(self, incident: Incident) -> bool:
        """A GPU that sleeps can take longer than a deadline for the first calls that touch it."""
        step = self.facts.step
        early = step is not None and step.stage in ("instance", "device")
        first = early or incident.call == "vkCreateDevice"
        return first and (incident.kind, incident.party) == ("hang", "vulkan")

    @property
    def _device(self) -> str | None:
        index = self.facts.step.device_index if self.facts.step else None
        return self.facts.devices[index].name if index in self.facts.devices else None

    @property
    def _system(self) -> str | None:
        return system_of(self.facts.step.platform) if self.facts.step else None

    def _deadline(self, call: str) -> float:
        if (self._system, call) in self._blocked:
            return shortened(self._deadlines.timeout)
        return self._deadlines.of(self._device, call)

    def _run_worker(self) -> bool:
        """True if it was lost, and another can go on from there."""
        facts = self.facts
        dead = [display for display in facts.displays.values() if display.state != "ok"]
        job = replace(facts.job, done=facts.done, known_devices=[*facts.devices.values()])
        starved = [surface.device for surface in facts.surfaces() if timed_out(surface)]
        job = replace(job, dead_displays=dead, starved_devices=[*job.starved_devices, *starved])
        # Layers and drivers connect by themselves, so a frozen display has to be hidden from them.
        # Empty, since libwayland has a default for a variable that is unset.
        frozen = [SYSTEMS[display.system].variable for display in dead if display.state == "hung"]
        variables = {**self._variables, **dict.fromkeys(filter(None, frozen), "")}
        facts.step = None
        supervisor = Supervisor("survey", job, SurveyMessage, job.timeout, variables, self._stderr)
        supervisor.deadline = self._deadline
        try:
            with supervisor, self._keeping_unread(supervisor):
                # The worker's messages keep, and no deadline runs until they are read.
                while self._chores:
                    self._chores.pop(0)()
                return self._follow(supervisor)
        finally:
            facts.add_log(supervisor.stderr.text)
            for (call, step), text in supervisor.stdout.excerpts():
                facts.add_incident(
                    Incident(kind="output", call=call, detail=text), step, lost=False
                )

    @contextlib.contextmanager
    def _keeping_unread(self, supervisor: Supervisor) -> Iterator[None]:
        """On a busy machine the worker may be far ahead of us when Ctrl-C comes."""
        try:
            yield
        except KeyboardInterrupt:
            for message in supervisor.unread():
                if not isinstance(message, Incident):
                    self.facts.add(message)
            raise

    def _follow(self, supervisor: Supervisor) -> bool:
        facts, looked = self.facts, False
        for event in supervisor.events():
            if isinstance(event, Waiting):
                self._progress.waiting(event.call.call, event.seconds)
                # Halfway, so that a frozen display costs one timeout in all.
                half = supervisor.deadline(event.call.call) / 2
                overdue = event.call.party == "vulkan" and event.seconds > half
                if overdue and not looked and self._displays_lost(facts.step):
                    wait = Incident(kind="hang", call=event.call.call, detail="no answer")
                    return self._blame_display(wait)
                looked = overdue
            elif isinstance(event, Refusal):
                self.refuse(event)
            elif isinstance(event, Incident) and event.kind == "internal-error":
                facts.add_incident(event, facts.step)
            elif isinstance(event, Incident):
                return self._lose_worker(event)
            else:
                facts.add(event)
                if isinstance(event, Beginning):
                    started = len(facts.done) - len(facts.job.done)
                    self._progress.advance(_describe(event.step, facts), started, event.remaining)
        return False

    def _lose_worker(self, incident: Incident) -> bool:
        facts, step = self.facts, self.facts.step
        try:
            if incident.party == "vulkan" and self._displays_lost(step):
                return self._blame_display(incident)
        except KeyboardInterrupt:
            facts.add_incident(incident, step)
            raise
        if self._tries_again(incident):
            return True
        facts.add_incident(incident, step)
        if (incident.kind, incident.party) == ("hang", "vulkan"):
            self._deadlines.note_hang(self._device, incident.call)
        if incident.kind == "blocked":
            self._blocked.add((self._system, incident.call))
        frozen = incident.party == "display" and incident.kind == "hang"
        unreached = step and step.stage == "display" and incident.code is None
        if step and step.platform and (frozen or unreached):
            facts.add(DisplayFacts(lost_display(step.platform, incident, self._variables)))
        return self.goes_on_after(incident)

    def _tries_again(self, incident: Incident) -> bool:
        step, deadlines = self.facts.step, self._deadlines
        if self._first_tries.pop((step, incident.kind), None):
            deadlines.waking = None if incident.kind == "hang" else deadlines.waking
            return False
        if self.may_be_waking(incident) and not deadlines.has_waited:
            deadlines.waking, deadlines.has_waited = incident.call, True
        elif incident.code != "killed":
            return False
        self._first_tries[step, incident.kind] = incident
        self.facts.done = [done for done in self.facts.done if done != step]
        return True

    def _displays_lost(self, step: WorkUnit | None) -> bool:
        """Record those that are. True if the step could have been waiting for one of them."""
        lost = newly_lost(self.facts, self._variables, self._progress)
        for display in lost:
            self.facts.add(DisplayFacts(display))
        # Xwayland stands and falls with its compositor, so any frozen display can stall a call.
        system = system_of(step.platform) if step else None
        return any(system in (None, d.system) or d.state == "hung" for d in lost)

    def _blame_display(self, incident: Incident) -> bool:
        step = self.facts.step
        # A device's step is left undone, since the device is not at fault.
        cell = step if step and step.platform else None
        self.facts.add_incident(replace(incident, party="display"), cell)
        return step is not None and step.stage != "teardown"


class RetrySurvey(Survey):
    """It may lack the selected device, and it ends at a hang that is known already."""

    known_hangs: Collection[str | None] = ()
    gave_up = False

    def refuse(self, refusal: Refusal) -> None:
        pass

    def may_be_waking(self, incident: Incident) -> bool:
        return False

    def goes_on_after(self, incident: Incident) -> bool:
        self.gave_up = incident.kind == "hang" and incident.call in self.known_hangs
        return not self.gave_up and super().goes_on_after(incident)


def _went_wrong_quietly(surface: Surface) -> bool:
    """As a cell does whose display dies without taking the worker with it."""
    failed = surface.state == "supported" and surface.presentation.failed_call is not None
    return failed or surface.state in ("failed", "not-tested")


def _describe(step: WorkUnit, facts: Facts) -> str:
    if step.stage == "display":
        return f"connecting to {step.platform}"
    if step.platform and step.device_index is not None:
        where = f"{step.platform} on {facts.devices[step.device_index].name}"
        return f"{step.experiment}, {where}" if step.experiment else where
    return "finishing" if step.stage == "teardown" else "starting Vulkan"
