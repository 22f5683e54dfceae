"""`show` on long recordings: ten times the samples may cost ten times as much, and no more."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import Figure
from tests.rig.commands import VKWSI
from vkwsi.model import watch
from vkwsi.model.base import to_json
from vkwsi.model.geometry import Extent

# The peer: Python's own parser, doing nothing with what it reads.
PARSE_ONLY = "import json, sys\nfor line in open(sys.argv[1]): json.loads(line)"
LINEAR = 12


def run(quick):
    counts = (10_000, 100_000) if quick else (100_000, 1_000_000)
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "recording.jsonl")
        for count in counts:
            _write(path, count)
            output, seconds, megabytes = _measure(*VKWSI, "show", path, "--json")
            assert json.loads(output)["sweeps"][0]["summary"]["samples"] == count
            costs.append((seconds, megabytes))
            yield Figure(f"show, {count:,} samples: CPU time", seconds, "s")
            yield Figure(f"show, {count:,} samples: peak memory", megabytes, "MB")
        peer = _measure(sys.executable, "-c", PARSE_ONLY, path)[1]
    (short_time, short_memory), (long_time, long_memory) = costs
    yield Figure("ten times the samples: time", long_time / short_time, "x", at_most=LINEAR)
    yield Figure("ten times the samples: memory", long_memory / short_memory, "x", at_most=LINEAR)
    yield Figure("time, against parsing each line with json.loads", long_time / peer, "x")


def _write(path, count):
    """A resize at every tenth sample, with its swapchain and results."""
    with path.open("w") as file:
        print(to_json(watch.Start(platform="xcb", device="GPU")), file=file)
        for number in range(count):
            time, step = number / 1000, number // 10
            size = Extent(200 + step * 37 % 600, 150 + step * 53 % 400)
            events = [watch.Sample(time=time, window=size, current_extent=size, verdict="match")]
            if number % 10 == 0:
                events += _recreation(time, size)
            file.writelines(to_json(event) + "\n" for event in events)


def _recreation(time, size):
    return [
        watch.Results(time=time, acquire="VK_SUCCESS", present="VK_SUBOPTIMAL_KHR"),
        watch.Swapchain(
            time=time,
            image_extent=size,
            present_mode="VK_PRESENT_MODE_FIFO_KHR",
            image_count=3,
            seconds=0.001,
            reason="resize",
        ),
        watch.Results(time=time, acquire="VK_SUCCESS", present="VK_SUCCESS"),
    ]


def _measure(*command):
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
