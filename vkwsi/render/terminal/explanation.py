"""`explain` in a terminal. Names and links are never broken, so that they can be copied."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.console import Console
from rich.text import Text

from vkwsi.model.explanation import Explanation, Kind
from vkwsi.model.log import CONSEQUENCE, ROUTINE, Log, LogMatch
from vkwsi.render.text import printable
from vkwsi.render.words import log as log_words

_WIDEST = 100
_NARROWEST_COLUMN = 30
_LABEL_WIDTH = len("Specification  ")
_KINDS: dict[Kind, str] = {
    "rule": "rule",
    "cause": "cause",
    "watch": "finding of trace or watch-resize",
    "result": "VkResult",
    "present-mode": "present mode",
    "vuid": "valid usage",
    "symptom": "symptom",
    "term": "term",
}
_HEADINGS: dict[Kind, str] = {
    "cause": "Causes: what is wrong with the set-up",
    "rule": "Rules: what a driver owes",
    "watch": "Findings of trace and watch-resize",
    "symptom": "Symptoms, also in your own words",
    "term": "Terms",
}
_MORE = (
    ("vkwsi explain ID", "One of the above, in full."),
    ("vkwsi explain FILE", "A log: what it says, the likeliest cause first."),
    ("vkwsi explain -1000001004", "A VkResult, by number or name."),
    ("vkwsi explain mailbox", "A present mode."),
    ("vkwsi explain 07781", "A surface or swapchain VUID, in full or by number."),
)


def print_explanation(console: Console, entry: Explanation) -> None:
    width = min(console.width, _WIDEST)
    lines = [_heading(entry.id, _facts(entry), width), Text()]
    for paragraph in filter(None, (entry.summary, entry.note)):
        lines += [*map(Text, _wrap(paragraph, width)), Text()]
    lines += _causes(entry, width)
    rows = [
        *entry.paragraphs,
        ("Platforms", ", ".join(entry.platforms or [])),
        ("Call", entry.call or ""),
        ("Formerly", ", ".join(entry.former_ids)),
        ("See also", ", ".join(entry.see_also)),
    ]
    for label, text in rows:
        lines += _row(label, text, _LABEL_WIDTH, width, "cyan") if text else []
    if entry.links:
        lines += [Text(), Text("Specification", "cyan"), *map(Text, entry.links)]
    _print(console, lines)


def print_log(console: Console, log: Log) -> None:
    width = min(console.width, _WIDEST)
    lines = [Text(line, "bold") for line in _wrap(printable(log_words.headline(log)), width)]
    lines += map(Text, _wrap(printable(log_words.extent(log)), width))
    for match, entry in zip(log.matches, log.explanations, strict=True):
        lines += [Text(), *_match(match, width)]
        # Guesses at a cause would be false leads beside a line that names one.
        if not match.stands_alone and (match.role != CONSEQUENCE or match is log.matches[0]):
            lines += _advice(entry, match.role == ROUTINE, width)
    for remark in log_words.remarks(log):
        lines += [Text(), *map(Text, _wrap(printable(remark), width))]
    _print(console, lines)


def _match(match: LogMatch, width: int) -> Iterator[Text]:
    yield _heading(match.id, log_words.place(match), width)
    quoted = textwrap.wrap(printable(match.text.expandtabs(1)), max(width - 2, 1))
    yield from (Text(f"> {line}", "dim") for line in quoted)
    yield from map(Text, _wrap(" ".join(filter(None, (match.summary, match.note))), width))


def _advice(entry: Explanation, routine: bool, width: int) -> Iterator[Text]:
    """What healthy programs print too is explained, but needs nothing done."""
    if not routine:
        yield from _causes(entry, width)
    shown = {"Usual cause", "Effect"} if entry.kind in ("result", "vuid", "term") else set()
    for label, text in entry.paragraphs:
        if label in shown or (label == "What to do" and not routine):
            yield from _row(label, text, _LABEL_WIDTH, width, "cyan")


def _heading(name: str, facts: str, width: int) -> Text:
    gap = "  " if len(name) + len(facts) + 4 <= width else "\n"
    return Text.assemble((name, "bold"), gap, "\n".join(_wrap(f"({facts})", width)))


def _causes(entry: Explanation, width: int) -> Iterator[Text]:
    for place, cause in enumerate(entry.causes):
        label = "" if place else "Causes"
        yield from _row(label, f"{cause.id}: {cause.when}", _LABEL_WIDTH, width, "cyan", hang=2)


def print_index(console: Console, findings: Sequence[Explanation]) -> None:
    width = min(console.width, _WIDEST + 20)
    column = max(len(entry.id) for entry in findings) + 3
    lines = []
    for kind, entries in groupby(findings, lambda entry: entry.kind):
        lines.append(Text(_HEADINGS[kind], "bold"))
        for entry in entries:
            lines += _row(f" {entry.id}", entry.summary, column, width, "cyan")
        lines.append(Text())
    lines.append(Text("More", "bold"))
    for command, what in _MORE:
        lines += _row(f" {command}", what, column, width, "cyan")
    _print(console, lines)


def _facts(entry: Explanation) -> str:
    kind = _KINDS[entry.kind]
    if entry.number is not None:
        unsigned = f", 0x{entry.number & 0xFFFFFFFF:08X}" if entry.number < 0 else ""
        return f"{kind} {entry.number}{unsigned}"
    return f"{kind}, {entry.severity}" if entry.severity else kind


def _wrap(text: str, width: int, hang: int = 0) -> list[str]:
    return textwrap.wrap(
        text,
        max(width, 1),
        subsequent_indent=" " * hang,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _row(
    label: str, text: str, column: int, width: int, style: str, hang: int = 0
) -> Iterator[Text]:
    """The text stands beside its label, or under it in a narrow terminal."""
    if width - column < _NARROWEST_COLUMN or len(label) >= column:
        if label:
            yield Text(label, style)
        yield from (Text(f"   {line}") for line in _wrap(text, width - 3, hang))
        return
    first, *rest = _wrap(text, width - column, hang)
    yield Text.assemble((label, style), " " * (column - len(label)), first)
    yield from (Text(" " * column + line) for line in rest)


def _print(console: Console, lines: list[Text]) -> None:
    console.print(Text("\n").join(lines), soft_wrap=True)
