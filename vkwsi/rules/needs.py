"""Which experiments a rule needs, so that `check --rule` runs no others."""

from collections.abc import Collection

from vkwsi.model.experiments import ALL_KINDS, PRESENTING_KINDS, QUERY_KINDS, SIZE_KINDS

NEEDS: dict[str, tuple[str, ...]] = {
    "extent-matches-window": SIZE_KINDS,
    "extent-limits-match-window": SIZE_KINDS,
    "extent-zero-pair": SIZE_KINDS,
    "extent-range": SIZE_KINDS,
    "extent-special-value": SIZE_KINDS,
    "extent-follows-resize": ("resize", "minimize", "stale-swapchain"),
    "incomplete-result": ("array", "image-array"),
    "count-written-back": ("array", "image-array"),
    "answers-stable": ("repeat",),
    "capabilities2-agree": ("capabilities2",),
    "formats2-agree": ("formats2",),
    "surface-counters": ("surface-counters",),
    "chain-intact": ("capabilities2", "formats2", "surface-counters"),
    "query-succeeds": (*QUERY_KINDS, "device-group", *SIZE_KINDS),
    "present-rects-disjoint": ("present-rectangles",),
    "destroy-null": ("destroy-null",),
    "swapchain-creates": PRESENTING_KINDS,
    "swapchain-image-count": PRESENTING_KINDS,
    "present-succeeds": PRESENTING_KINDS,
    "acquire-index": ("acquire",),
    "acquire-progress": ("acquire",),
    "acquire-timeout-code": ("acquire",),
    "resize-reported": ("stale-swapchain",),
    "window-in-use": ("second-swapchain",),
    "swapchain-replace": ("replace",),
    "content-preserved": ("content",),
    "device-group-modes": ("device-group",),
}
"""The probe's facts are enough for any other rule."""


def experiments_for(rule_ids: Collection[str]) -> list[str]:
    """With no rule named, all."""
    needed = {kind for rule_id in rule_ids for kind in NEEDS.get(rule_id, ())}
    return [kind for kind in ALL_KINDS if kind in needed or not rule_ids]
