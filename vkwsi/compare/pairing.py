"""Which device of one report stands for which of the other. Their indices say nothing."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from vkwsi.compare.records import words
from vkwsi.model.device import Device
from vkwsi.model.report import Report


class Pair(NamedTuple):
    label: str
    a: Device | None
    b: Device | None


# From the same device, over the same one after an update, to its counterpart in another machine.
_LIKENESSES: tuple[Callable[[Device], object], ...] = (
    lambda device: (device.name, device.driver_id, device.driver_info),
    lambda device: device.name,
    lambda device: (device.vendor_id, device.device_id, device.driver_id or device.name),
    lambda device: re.sub(r" \(.*", "", device.name),
    lambda device: (device.vendor_id, device.device_type),
    lambda device: device.device_type,
    lambda device: device.software,
)


def pair_devices(a: Report, b: Report) -> list[Pair]:
    old, new = _devices(a), _devices(b)
    pairs: list[tuple[Device | None, Device | None]] = []
    # The only device of a broken machine may be a software renderer.
    if len(old) == len(new) == 1:
        pairs.append((old.pop(), new.pop()))
    for likeness in _LIKENESSES:
        for device in list(old):
            if twin := next((d for d in new if likeness(d) == likeness(device)), None):
                pairs.append((device, twin))
                old.remove(device)
                new.remove(twin)
    pairs += [(device, None) for device in old] + [(None, device) for device in new]
    seen: Counter[str] = Counter()
    labelled = []
    for pair in pairs:
        label = " -> ".join(dict.fromkeys(device.name for device in pair if device))
        seen[label] += 1
        labelled.append(Pair(label if seen[label] == 1 else f"{label} ({seen[label]})", *pair))
    return labelled


def _devices(report: Report) -> list[Device]:
    """In an order that their answers decide, which tells two of one model apart."""
    named = {s.device_index: Device(index=s.device_index, name=s.device) for s in report.surfaces}
    devices = (named | {device.index: device for device in report.devices}).values()

    def answers(device: Device) -> tuple[str, str, list[str]]:
        cells = [
            words([s.platform, s.state, s.presentation.outcome, s.capabilities, s.formats])
            + words(s.present_modes)
            for s in report.surfaces
            if s.device_index == device.index and s.retry is None
        ]
        return device.name, words(device), sorted(cells)

    return sorted((device for device in devices if device.retry is None), key=answers)
