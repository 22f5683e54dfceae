"""Going through every text of a report, so that a new field is covered from its first day."""

import re
from collections.abc import Iterator
from functools import cache, partial
from typing import Any, Literal, get_args, get_origin, get_type_hints

import msgspec
from msgspec.structs import replace

from vkwsi.model.report import Report
from vkwsi.redact.identity import Identity, local_identity
from vkwsi.redact.patterns import PLACEHOLDERS, SERIAL, TITLE, UUID, Pattern, patterns

_PRIVATE_FIELDS = {"uuid": UUID, "serial": SERIAL, "window_title": TITLE}
_KEY_FIELDS = {"id", "platform", "named_platforms", "system", "kind", "spec", "redacted"}
"""Their values are vkwsi's own words, which programs look up."""
_VULKAN_NAME = re.compile(r"VK_(?!LAYER_)\w+|vk[A-Z]\w+")
_REMOTE_DISPLAY = re.compile(r"(?:tcp/|inet6?/)?\[?([^/\s]+?)\]?::?[0-9]+(?:\.[0-9]+)?")


def redact(report: Report, identity: Identity | None = None) -> Report:
    """Without an identity, that of this user and machine."""
    identity = identity or local_identity()
    identity = identity._replace(remotes=identity.remotes.union(_display_hosts(report)))
    uuids = {device.uuid for device in report.devices if device.uuid}
    redactor = _Redactor(patterns(identity, uuids, " ".join(_versions(report))))
    cleaned: Report = redactor.clean(report)
    removed = redactor.removed.union(report.redacted or [])
    return replace(cleaned, redacted=[kind for kind in PLACEHOLDERS if kind in removed])


def _display_hosts(report: Report) -> Iterator[str]:
    names = [display.name for display in report.displays]
    if report.host:
        names.append(report.host.variables.get("DISPLAY"))
    for name in names:
        if (found := _REMOTE_DISPLAY.fullmatch(name or "")) and found[
            1
        ] not in PLACEHOLDERS.values():
            yield found[1]


def _versions(report: Report) -> Iterator[str]:
    for device in report.devices:
        yield device.driver_version or ""
        yield from re.findall(r"^[0-9.]+", device.driver_info or "")
    yield from (display.version or "" for display in report.displays)
    if report.host:
        yield from (report.host.kernel or "", report.host.release or "")


def _is_closed(hint: Any) -> bool:
    return any(get_origin(part) is Literal for part in (hint, *get_args(hint)))


@cache
def _free_fields(record: type[msgspec.Struct]) -> list[str]:
    """All but those with a closed set of values."""
    return [
        name
        for name, hint in get_type_hints(record).items()
        if name not in _KEY_FIELDS and not _is_closed(hint)
    ]


class _Redactor:
    def __init__(self, found: list[Pattern]) -> None:
        self._patterns = found
        self._texts: dict[str, str] = {}
        self.removed: set[str] = set()

    def clean(self, value: Any) -> Any:
        if isinstance(value, str):
            if value not in self._texts:
                self._texts[value] = self._text(value)
            return self._texts[value]
        if isinstance(value, list | tuple):
            return type(value)(map(self.clean, value))
        if isinstance(value, dict):
            return {self.clean(key): self.clean(entry) for key, entry in value.items()}
        if isinstance(value, msgspec.Struct):
            names = _free_fields(type(value))
            return replace(value, **{n: self._field(n, getattr(value, n)) for n in names})
        return value

    def _field(self, name: str, value: Any) -> Any:
        if name in _PRIVATE_FIELDS and value is not None:
            self.removed.add(_PRIVATE_FIELDS[name])
            return None
        return self.clean(value)

    def _text(self, text: str) -> str:
        if not _VULKAN_NAME.fullmatch(text):
            for pattern in self._patterns:
                text = pattern.regex.sub(partial(self._replace, pattern), text)
        return text

    def _replace(self, pattern: Pattern, found: re.Match[str]) -> str:
        if not pattern.accepts(found["it"]):
            return found[0]
        self.removed.add(pattern.kind)
        start, end = (at - found.start() for at in found.span("it"))
        return found[0][:start] + PLACEHOLDERS[pattern.kind] + found[0][end:]
