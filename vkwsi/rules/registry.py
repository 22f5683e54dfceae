"""How a rule or a cause is declared.

A *rule* judges one surface. A *cause* looks at the whole report for what is wrong with the set-up.
The function's name is the finding's id, and its docstring is the text of `vkwsi explain`: a
summary, then paragraphs that start with "Demanded by:", "Effect:", "Harmless:" and "Do:".
"""

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Iterable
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

    @property
    def capabilities(self) -> Capabilities:
        return self.need(self.surface.capabilities, "capabilities")


class Rule(NamedTuple):
    id: str
    judge: Callable[[Cell], Judgement]
    severity: Severity
    platforms: frozenset[str] | None
    call: str | None
    spec: str | None


class Cause(NamedTuple):
    id: str
    find: Callable[[Report], Iterable[Finding]]
    headline: str | None
    """Completes "Vulkan cannot present here: ..."."""
    hides: tuple[str, ...]
    """The ids of its consequences, which aren't reported beside it."""


_rules: dict[str, Rule] = {}
_causes: dict[str, Cause] = {}

RuleFunction = TypeVar("RuleFunction", bound=Callable[[Cell], Judgement])
CauseFunction = TypeVar("CauseFunction", bound=Callable[[Report], Iterable[Finding]])


def rule(
    severity: Severity,
    *,
    platforms: Iterable[str] | None = None,
    call: str | None = None,
    spec: str | None = None,
) -> Callable[[RuleFunction], RuleFunction]:
    """`spec` is a page and an anchor under SPECIFICATION."""

    def register(function: RuleFunction) -> RuleFunction:
        rule_id = function.__name__.replace("_", "-")
        only = None if platforms is None else frozenset(platforms)
        link = spec and SPECIFICATION + spec
        _rules[rule_id] = Rule(rule_id, function, severity, only, call, link)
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


@cache
def _load(package: str) -> None:
    for module in pkgutil.iter_modules(importlib.import_module(package).__path__):
        importlib.import_module(f"{package}.{module.name}")


def all_rules() -> dict[str, Rule]:
    _load("vkwsi.rules.surface")
    return _rules


def all_causes() -> dict[str, Cause]:
    _load("vkwsi.rules.causes")
    return _causes


def paragraphs(function: object) -> dict[str, str]:
    """A docstring's paragraphs by their labels. The first, which has none, is "Summary"."""
    first, *rest = (" ".join(p.split()) for p in (inspect.getdoc(function) or "").split("\n\n"))
    return {"Summary": first} | dict(paragraph.partition(": ")[::2] for paragraph in rest)
