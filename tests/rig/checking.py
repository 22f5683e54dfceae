"""Reading the JSON of `vkwsi check`."""

SOUND = ("keep window-in-use", "keep acquire-timeout-code")
"""With these the faulty driver breaks no rule."""


def problems(result):
    """The errors and warnings, by id."""
    return {f["id"]: f for f in result.json["findings"] if f["severity"] != "note"}


def outcomes(result, platform=None):
    return {
        outcome["id"]: outcome["result"]
        for outcome in result.json["rules"]
        if not outcome["retry"] and platform in (None, outcome["platform"])
    }


def experiments(result, platform=None):
    """Those of the first surface, or of that platform's first, by name."""
    surface = next(s for s in result.json["surfaces"] if platform in (None, s["platform"]))
    return {experiment["name"]: experiment for experiment in surface["experiments"] or []}


def shown(result, kind):
    """What became of each swapchain of one kind of experiment, by subject."""
    return {
        e.get("subject"): e["presentation"]["outcome"] if e["state"] == "done" else e["state"]
        for e in experiments(result).values()
        if e["kind"] == kind
    }
