"""How a rule or a cause is declared.

A *rule* judges one surface. A *cause* looks at the whole report for what is wrong with the set-up.
The function's name is the finding's id, and its docstring is the text of `vkwsi explain`: a
summary, then paragraphs that start with "Demanded by:" (rules only), "Effect:", "Harmless:" and
"Do:". A function that finds something elsewhere, as in a recording, is declared with `explained`.
"""

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import NamedTuple, TypeVar

from vkwsi.model.capabilities import Capabilities
from vkwsi.model.device import Device
from vkwsi.model.findings import Finding, RuleResult, Severity
from vkwsi.model.platforms import PLATFORMS
from vkwsi.model.report import Report
from vkwsi.model.surface import Surface

T = TypeVar("T")

SPECIFICATION = "https://docs.vulkan.org/spec/latest/chapters/"
SIZED = frozenset(name for name, platform in PLATFORMS.items() if platform.sized)
WSI = "VK_KHR_surface/wsi.html#"
SIZED_SECTIONS = {name: f"{WSI}platformCreateSurface_{name}" for name in ("xcb", "xlib", "win32")}
"""As a rule's `spec`: each sized platform's own demands on the extents."""

Spec = str | Mapping[str, str] | None
"""A page and an anchor under SPECIFICATION, or one for each platform."""


class Judgement(NamedTuple):
    result: RuleResult
    reason: str
    """For a failure, a sentence with the evidence."""
    expected: str | None = None
    actual: str | None = None
    severity: Severity | None = None
    """Where it differs from the rule's."""
    call: str | None = None
    fix: str | None = None

    @property
    def is_finding(self) -> bool:
        return self.result == "fail" or self.severity is not None


def passed(reason: str) -> Judgement:
    return Judgement("pass", reason)


def failed(
    message: str,
    *,
    expected: object,
    actual: object,
    severity: Severity | None = None,
    call: str | None = None,
    fix: str | None = None,
) -> Judgement:
    return Judgement("fail", message, str(expected), str(actual), severity, call, fix)


def noted(message: str, *, call: str | None = None) -> Judgement:
    """Something that the rule can't judge, and that is shown as a note."""
    return Judgement("not-checked", message, severity="note", call=call)


def not_applicable(reason: str) -> Judgement:
    return Judgement("not-applicable", reason)


class NotCheckedError(Exception):
    """A fact that the rule needs wasn't measured."""


class Cell(NamedTuple):
    """One surface, with the report around it."""

    surface: Surface
    report: Report

    @property
    def device(self) -> Device | None:
        return self.report.device_at(self.surface.device_index)

    def need(self, fact: T | None, what: str) -> T:
        if fact is None:
            why = f": {self.surface.reason}" if self.surface.reason else ""
            raise NotCheckedError(f"{what} not read{why}")
        return fact

    def lacks(self, *extensions: str) -> bool:
        """Whether the instance is known to offer none of these."""
        offered = self.report.loader.extensions if self.report.loader else None
        return offered is not None and not set(extensions) & set(offered)

    @property
    def capabilities(self) -> Capabilities:
        return self.need(self.surface.capabilities, "capabilities")


class Rule(NamedTuple):
    id: str
    judge: Callable[[Cell], Judgement]
    severity: Severity
    platforms: frozenset[str] | None
    call: str | None
    links: dict[str | None, str]
    """By platform, or under None for all."""

    @property
    def spec(self) -> str | None:
        return next(iter(self.links.values()), None)

    def spec_on(self, platform: str) -> str | None:
        return self.links.get(platform, self.spec)


class Cause(NamedTuple):
    id: str
    find: Callable[[Report], Iterable[Finding]]
    headline: str | None
    """Completes "Vulkan cannot present here: ..."."""
    hides: tuple[str, ...]
    """The ids of its consequences, which aren't reported beside it."""


class Explained(NamedTuple):
    id: str
    function: object
    links: dict[str | None, str]


_rules: dict[str, Rule] = {}
_causes: dict[str, Cause] = {}
_explained: dict[str, Explained] = {}

RuleFunction = TypeVar("RuleFunction", bound=Callable[[Cell], Judgement])
CauseFunction = TypeVar("CauseFunction", bound=Callable[[Report], Iterable[Finding]])
Function = TypeVar("Function", bound=Callable[..., object])


def _links(spec: Spec) -> dict[str | None, str]:
    if isinstance(spec, str):
        return {None: SPECIFICATION + spec}
    return {platform: SPECIFICATION + anchor for platform, anchor in (spec or {}).items()}


def rule(
    severity: Severity,
    *,
    platforms: Iterable[str] | None = None,
    call: str | None = None,
    spec: Spec = None,
) -> Callable[[RuleFunction], RuleFunction]:
    def register(function: RuleFunction) -> RuleFunction:
        rule_id = function.__name__.replace("_", "-")
        only = None if platforms is None else frozenset(platforms)
        _rules[rule_id] = Rule(rule_id, function, severity, only, call, _links(spec))
        return function

    return register


def cause(
    headline: str | None = None, *, hides: tuple[str, ...] = ()
) -> Callable[[CauseFunction], CauseFunction]:
    """The function gets a report that already holds the rules' findings."""

    def register(function: CauseFunction) -> CauseFunction:
        cause_id = function.__name__.replace("_", "-")
        _causes[cause_id] = Cause(cause_id, function, headline, hides)
        return function

    return register


def explained(*, spec: Spec = None) -> Callable[[Function], Function]:
    """Give `explain` a finding that is neither rule nor cause. It may stand anywhere in `rules`."""

    def register(function: Function) -> Function:
        finding_id = function.__name__.replace("_", "-")
        _explained[finding_id] = Explained(finding_id, function, _links(spec))
        return function

    return register


@cache
def _load(package: str) -> None:
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        importlib.import_module(module.name)


def all_rules() -> dict[str, Rule]:
    _load("vkwsi.rules.surface")
    return _rules


def all_causes() -> dict[str, Cause]:
    _load("vkwsi.rules.causes")
    return _causes


def all_explained() -> dict[str, Explained]:
    _load("vkwsi.rules")
    return _explained


def finding_ids() -> list[str]:
    return sorted({*all_rules(), *all_causes(), *all_explained()})


def paragraphs(function: object) -> dict[str, str]:
    """A docstring's paragraphs by their labels. The first, which has none, is "Summary"."""
    first, *rest = (" ".join(p.split()) for p in (inspect.getdoc(function) or "").split("\n\n"))
    return {"Summary": first} | dict(paragraph.partition(": ")[::2] for paragraph in rest)
