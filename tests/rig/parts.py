"""The outside parts that tests need: where they are kept, and what happens without one."""

import fcntl
import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CACHE = ROOT / ".cache"


def need(part, present, how_to_get="run ./dev test"):
    """Skip the test unless `present` is true. In CI, where nothing may be skipped, fail it."""
    if present:
        return
    message = f"{part} is missing: {how_to_get}"
    if os.environ.get("CI"):
        pytest.fail(message, pytrace=False)
    pytest.skip(message)


def program(name):
    """The path of a program that the test can't do without."""
    path = shutil.which(name)
    need(name, path)
    return path


@contextmanager
def locked(name):
    """Keep other test processes out of every block that holds the same name."""
    CACHE.mkdir(exist_ok=True)
    with (CACHE / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def cached(name, make):
    """The folder .cache/NAME, which `make(folder)` fills once for all processes and later runs."""
    folder = CACHE / name
    finished = folder / ".finished"
    with locked(name):
        if not finished.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            finished.touch()
    return folder
