"""Names and lists inside a rule's message."""

from collections.abc import Iterable

from vkwsi.model.names import Names

_LONGEST_LIST = 8


def is_identified(name: str) -> bool:
    """Old versions of vulkaninfo print one word for all the values that they don't know."""
    return not name.startswith("UNKNOWN_")


def some_of(items: Iterable[object], separator: str = ", ") -> str:
    """Each once, and not so many that they bury the message."""
    distinct = list(dict.fromkeys(map(str, items)))
    shown, rest = distinct[:_LONGEST_LIST], len(distinct) - _LONGEST_LIST
    return (separator.join(shown) or "none") + (f" and {rest:,} more" if rest > 0 else "")


def listing(enumeration: Names, names: Iterable[str]) -> str:
    return some_of(map(enumeration.short, names))
