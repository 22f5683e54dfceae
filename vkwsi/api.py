"""vkwsi for Python programs, such as a test suite that asks "can this machine present?"."""

from collections.abc import Sequence

from vkwsi.collect.gather import gather
from vkwsi.collect.plan import plan
from vkwsi.model.options import Selection
from vkwsi.model.progress import Progress
from vkwsi.model.protocol import SurveyJob
from vkwsi.model.report import Report
from vkwsi.rules.judge import judge


def probe(*, platforms: Sequence[str] = (), virtual: bool = False) -> Report:
    selection = Selection(platforms=list(platforms), virtual=virtual)
    with plan(selection) as where:
        return judge(gather(selection, where, SurveyJob(), Progress()))
