"""A report's facts, before any rule has judged them."""

import time

from msgspec.structs import replace

from vkwsi import __version__
from vkwsi.collect.host import changed_environment, read_host
from vkwsi.collect.plan import Plan
from vkwsi.collect.survey import survey
from vkwsi.model.options import Selection
from vkwsi.model.progress import Progress
from vkwsi.model.protocol import SurveyJob
from vkwsi.model.report import Report


def gather(selection: Selection, plan: Plan, job: SurveyJob, progress: Progress) -> Report:
    """`job` says what to measure; the selection and the plan say where. Raises UsageError."""
    job = replace(
        job,
        platforms=plan.platforms,
        optional_platforms=plan.optional_platforms,
        dead_displays=plan.dead_displays,
        device=selection.device,
        timeout=selection.timeout,
    )
    facts = survey(job, plan.variables, progress)
    return Report(
        vkwsi_version=__version__,
        created_at=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
        interrupted=facts.interrupted,
        virtual=selection.virtual,
        named_platforms=selection.platforms,
        host=read_host(changed_environment(plan.variables)),
        loader=facts.loader,
        displays=list(facts.displays.values()),
        devices=[device for _, device in sorted(facts.devices.items())],
        surfaces=facts.surfaces(),
        incidents=facts.incidents,
        log=facts.log or None,
    )
