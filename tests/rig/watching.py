"""Reading the events of `vkwsi watch-resize --json`."""

import json

RESIZE_RACE = ["imageExtent-01274", "pNext-07781"]
"""No application can keep a window from changing between its query and its new swapchain."""


def of_kind(process, kind):
    """From a result, or from a program that still writes."""
    lines = process.stdout.split("\n")[:-1]
    return [json.loads(line) for line in lines if line.startswith(f'{{"event":"{kind}"')]


def wait_for_event(process, kind, **fields):
    def found():
        return next((e for e in of_kind(process, kind) if fields.items() <= e.items()), None)

    return process.wait_until(found, f"a {kind} event with {fields}")


def started(process):
    return wait_for_event(process, "start")


def summary(result):
    last = result.json_lines[-1]
    assert last["event"] == "summary", result
    return last


def findings(result):
    return [(finding["id"], finding["severity"]) for finding in summary(result)["findings"]]
