"""Timing commands in turns, so that a busy moment hits all of them alike."""

import os
import statistics
import subprocess
import time


def seconds(commands, env):
    """The time that the commands take, one after the other. Each must succeed."""
    started = time.perf_counter()
    for command in commands:
        subprocess.run(command, env=env, capture_output=True, check=True)
    return time.perf_counter() - started


def median_seconds(works, rounds):
    """`works` maps a name to (commands, env). A first round warms the caches, and isn't counted."""
    times = {name: [] for name in works}
    for _ in range(rounds + 1):
        for name, (commands, env) in works.items():
            times[name].append(seconds(commands, {k: os.fspath(v) for k, v in env.items()}))
    return {name: statistics.median(found[1:]) for name, found in times.items()}
