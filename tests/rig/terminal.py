"""A real terminal: a private tmux server with one pane."""

import os
import re
import subprocess
import tempfile
from pathlib import Path
from signal import SIGCHLD

from tests.rig.parts import program
from tests.rig.processes import PATIENCE, end, wait_for

CONFIG = """\
set -g status off
set -g remain-on-exit on
set -g remain-on-exit-format ''
set -g escape-time 0
set -g history-limit 10000
"""


class Terminal:
    """Runs a command, or a shell with the prompt `$ `. The screen outlives the command."""

    def __init__(self, arguments, env, *, size=(80, 24), cwd=None):
        self._folder = tempfile.TemporaryDirectory(prefix="vkwsi-tmux-")
        self._env = env | {"PS1": "$ "}
        config = Path(self._folder.name, "config")
        config.write_text(CONFIG)
        self._tmux = [program("tmux"), "-u", "-S", config.with_name("socket"), "-f", config]
        # tmux hands a command of one word to a shell, and runs a longer one as it is.
        command = ["env", *(arguments or ("bash", "--norc", "--noprofile"))]
        self.tmux("new-session", "-d", "-x", size[0], "-y", size[1], "-c", cwd or ".", *command)
        self._server = int(self.query("pid"))
        self.pid = int(self.query("pane_pid"))

    def tmux(self, *arguments):
        command = [*self._tmux, *map(str, arguments)]
        done = subprocess.run(command, env=self._env, capture_output=True, timeout=PATIENCE)
        assert done.returncode == 0, (command, done.stderr)
        return done.stdout.decode(errors="replace")

    def query(self, variable):
        """One of tmux's format variables, such as alternate_on or cursor_flag."""
        return self.tmux("display-message", "-p", f"#{{{variable}}}").strip()

    def press(self, *keys):
        """Keys by tmux's names: q, Enter, Tab, C-c."""
        self.tmux("send-keys", *keys)

    def type(self, text):
        self.tmux("send-keys", "-l", "--", text)

    def resize(self, columns, rows):
        self.tmux("resize-window", "-x", columns, "-y", rows)

    def screen(self, *, history=False, colors=False):
        options = [*(("-S", "-") if history else ()), *(("-e",) if colors else ())]
        return self.tmux("capture-pane", "-p", *options)

    def wait_for_text(self, text, *, history=False):
        """The screen, once it shows the string or compiled pattern."""
        pattern = re.compile(re.escape(text)) if isinstance(text, str) else text

        def shown():
            screen = self.screen(history=history)
            return pattern.search(screen) and screen

        return wait_for(shown, lambda: f"{text!r} on the screen:\n{self.screen()}")

    def wait_for_exit(self):
        """The command's exit code, or minus the number of the signal that ended it."""

        def ending():
            # tmux 3.3a can miss the signal while libutempter has it, and then never reaps the pane.
            os.kill(self._server, SIGCHLD)
            status, _, signal = self.query("pane_dead_status}:#{pane_dead_signal").partition(":")
            return status or (signal and f"-{signal}")

        return int(wait_for(ending, lambda: f"the command to end:\n{self.screen()}"))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        end(self._server)
        self._folder.cleanup()
