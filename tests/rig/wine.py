"""Windows CPython under Wine.

Wine's Vulkan forwards to the Linux loader, so a driver's or a layer's `.env` works as it does
without Wine. To them the platform is `xlib`.
"""

import os
import select
import signal
import subprocess
import tempfile
import threading
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pytest

from tests.rig import x11
from tests.rig.commands import Command, worth_validating
from tests.rig.environment import clean_environment, merged
from tests.rig.parts import ROOT, program
from tests.rig.processes import alive, command_line
from tests.rig.wine_setup import copy_prefix, windows_parts, wine_variables

_HOLD_DESKTOP = (
    "import ctypes, time; ctypes.windll.user32.GetDesktopWindow(); print('up', flush=True);"
    "time.sleep(1e6)"
)


def windows_path(path):
    return "Z:" + os.fspath(path).replace("/", "\\")


class _Pipe:
    """Gathers what is written to `end`, without waiting for Wine's services to close it."""

    def __init__(self):
        self._reading, self.end = os.pipe()
        self._data, self._lock, self._open = bytearray(), threading.Lock(), True
        self._reader = threading.Thread(target=self._pump, daemon=True)
        self._reader.start()

    def _pump(self):
        while self._open:
            select.select([self._reading], [], [], 0.05)
            self._drain()

    def _drain(self):
        with self._lock:
            while self._open and select.select([self._reading], [], [], 0)[0]:
                self._data += os.read(self._reading, 65536)

    @property
    def data(self):
        self._drain()
        return bytes(self._data)

    def close(self):
        self._open = False
        self._reader.join()
        os.close(self._reading)
        os.close(self.end)


class WineCommand(Command):
    """Under Wine 8, Python dies at its start if a standard stream is a Unix file."""

    def __init__(self, arguments, env, *, encoding="cp1252", **options):
        self.pipes, self._encoding = (_Pipe(), _Pipe()), encoding
        streams = {"stdin": subprocess.PIPE, "stdout": self.pipes[0].end}
        super().__init__(arguments, env, stderr=self.pipes[1].end, **streams, **options)
        self.popen.stdin.close()

    def _text(self, pipe):
        return pipe.data.decode(self._encoding, errors="replace").replace("\r\n", "\n")

    @property
    def stdout(self):
        return self._text(self.pipes[0])

    @property
    def stderr(self):
        return self._text(self.pipes[1])

    def __exit__(self, *details):
        super().__exit__(*details)
        for pipe in self.pipes:
            pipe.close()


class Prefix:
    """A running Wine, with an X server and a window manager of its own."""

    def __init__(self, folder, server):
        self.folder, self.server = folder, server
        self.python = windows_parts() / "python/python.exe"
        self.env = server.env | wine_variables(folder) | {"PYTHONPATH": windows_path(ROOT)}

    def processes(self, word=None):
        """The Unix ids of this prefix's processes; given `word`, of those with that argument."""
        ours = f"WINEPREFIX={self.folder}\0".encode()

        def belongs(pid):
            try:
                return ours in Path(f"/proc/{pid}/environ").read_bytes()
            except OSError:
                return False

        pids = [int(entry.name) for entry in Path("/proc").iterdir() if entry.name.isdigit()]
        chosen = [pid for pid in pids if word is None or word in command_line(pid)]
        return [pid for pid in chosen if belongs(pid) and alive(pid)]

    def stop(self):
        """`wineserver -k` takes seconds, and `-k9` leaves Wine's services running."""
        for pid in self.processes():
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)


@contextmanager
def running_prefix(*, dpi=None, **x_options):
    """`x_options` are those of `x11.xvfb`."""
    with ExitStack() as stack:
        env = stack.enter_context(clean_environment())
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="vkwsi-wine-")))
        copy_prefix(folder)
        if dpi:
            with (folder / "user.reg").open("a") as registry:
                registry.write(f'\n[Control Panel\\\\Desktop]\n"LogPixels"=dword:{dpi:08x}\n')
        prefix = Prefix(folder, stack.enter_context(x11.xvfb(**{"wm": "openbox"} | x_options)))
        env |= prefix.env
        stack.callback(prefix.stop)
        # Wine boots for its first process and shuts down after its last, which takes seconds.
        holder = WineCommand([program("wine"), prefix.python, "-c", _HOLD_DESKTOP], env)
        stack.enter_context(holder).wait_until(lambda: "up" in holder.stdout, "Wine's desktop")
        yield prefix


class Wine:
    """Runs Windows programs for one test. Options are those of the `run` fixture."""

    def __init__(self, prefix, base_env, cwd, keep):
        self.prefix, self.server, self.env = prefix, prefix.server, prefix.env
        self._base_env, self._cwd, self._keep = base_env, cwd, keep

    def start(self, *arguments, env=None, validate=False, **options):
        env = merged(self._base_env, self.env, env)
        validate = worth_validating(env) if validate is None else validate
        options = {"cwd": self._cwd, "validate": validate} | options
        return self._keep(WineCommand([program("wine"), *arguments], env, **options))

    def run(self, *arguments, timeout=180, **options):
        return self.start(*arguments, **options).finish(timeout)

    def python(self, *arguments, **options):
        return self.run(self.prefix.python, *arguments, **options)

    def start_vkwsi(self, *arguments, **options):
        options = {"validate": None} | options
        return self.start(self.prefix.python, "-m", "vkwsi", *arguments, **options)

    def vkwsi(self, *arguments, timeout=180, **options):
        return self.start_vkwsi(*arguments, **options).finish(timeout)

    def command(self, *arguments):
        """vkwsi's command line, for `terminal(*wine.command(...), env=wine.env)`."""
        return (program("wine"), self.prefix.python, "-m", "vkwsi", *arguments)

    def set_registry(self, key, name, value):
        """A DWORD for a number, or else a string. Only on a Wine from `start_wine`."""
        kind = "REG_DWORD" if isinstance(value, int) else "REG_SZ"
        result = self.run("reg", "add", key, "/v", name, "/t", kind, "/d", value, "/f")
        assert result.code == 0, result


@pytest.fixture(scope="session")
def shared_prefix():
    with running_prefix() as prefix:
        yield prefix


@pytest.fixture
def wine(shared_prefix, base_env, tmp_path, keep):
    """A Wine that tests share: never change its registry or stop its X server."""
    return Wine(shared_prefix, base_env, tmp_path, keep)


@pytest.fixture
def start_wine(base_env, tmp_path, keep):
    """A private one. Takes `dpi=`, and the options of `start_xvfb`."""
    return lambda **options: Wine(keep(running_prefix(**options)), base_env, tmp_path, keep)
