"""A second run with a changed environment, made to find the culprit of a failure."""

from vkwsi.model.base import Record


class Retry(Record, frozen=True, kw_only=True):
    label: str
    variables: dict[str, str | None]
    """What was changed; null for a variable that was unset."""
