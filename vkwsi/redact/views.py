"""Text as a person would read it, since a name can hide behind colour codes and percent signs."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple
from urllib.parse import unquote

# The escape byte may itself have been spelt out.
_COLOUR = r"(?:\x1b|\\x1b|\\u001b|\\033|\\e|\^\[)(?:\[[0-9;?]{0,32}[a-z]|\(B)"
_PERCENT = r"%[2-7][0-9a-f]|%[c-f][0-9a-f](?:%[89ab][0-9a-f]){1,3}"
_COLOURS = re.compile(_COLOUR, re.IGNORECASE)
_CODES = re.compile(f"{_COLOUR}|{_PERCENT}", re.IGNORECASE)


class View(NamedTuple):
    text: str
    starts: Sequence[int]
    ends: Sequence[int]
    """Where each character starts and ends in the original."""


def decoded(text: str) -> View:
    """Without colour codes, and with `/` for `%2F`."""
    parts: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    done = 0
    for code in _CODES.finditer(text):
        meaning = unquote(code[0]) if code[0].startswith("%") else ""
        parts += [text[done : code.start()], meaning]
        starts += [*range(done, code.start()), *[code.start()] * len(meaning)]
        ends += [*range(done + 1, code.start() + 1), *[code.end()] * len(meaning)]
        done = code.end()
    starts += range(done, len(text))
    ends += range(done + 1, len(text) + 1)
    return View("".join([*parts, text[done:]]), starts, ends)


def spaced(text: str) -> View:
    """With spaces for colour codes, which may be all that parts a name from the word before."""
    blanked = _COLOURS.sub(lambda code: " " * len(code[0]), text)
    return View(blanked, range(len(text)), range(1, len(text) + 1))


def views_of(text: str) -> list[Callable[[str], View]]:
    return [decoded, spaced] if _CODES.search(text) else [spaced]
