"""An environment that owes nothing to the developer's desktop."""

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.rig.drivers import lavapipe22


def merged(*environments):
    """Later ones win, and a value of None removes the variable."""
    variables = {name: value for each in environments for name, value in (each or {}).items()}
    return {name: str(value) for name, value in variables.items() if value is not None}


@contextmanager
def clean_environment():
    """No display, an empty home and runtime folder, and the system's lavapipe alone."""
    # Not in pytest's folders: their paths are too long for a socket.
    with tempfile.TemporaryDirectory(prefix="vkwsi-", ignore_cleanup_errors=True) as folder:
        home, runtime = Path(folder, "home"), Path(folder, "run")
        home.mkdir()
        runtime.mkdir(mode=0o700)
        own = {"HOME": home, "XDG_RUNTIME_DIR": runtime, "LANG": "C.UTF-8"}
        yield merged({"PATH": os.environ["PATH"]}, own, lavapipe22())
