"""Timing commands in turns, so that a busy moment hits all of them alike."""

import os
import statistics
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.rig.environment import clean_environment
from tests.rig.packages import build_packages, install
from tests.rig.x11 import xvfb

VKCUBE = ["vkcube", "--c", "3"]


@contextmanager
def installed_on_xvfb():
    """The wheel's command in a new environment, a scratch folder, and the variables to run it."""
    with tempfile.TemporaryDirectory() as name, clean_environment() as env, xvfb() as server:
        folder = Path(name)
        vkwsi = install(folder / "venv", build_packages(folder)[1]) / "vkwsi"
        yield vkwsi, folder, env | server.env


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
