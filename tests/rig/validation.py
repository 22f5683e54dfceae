"""The Khronos validation layer, with the messages of every process gathered in one place."""

import os
import re
import tempfile
import threading
from pathlib import Path

from tests.rig.drivers import SYSTEM, VALIDATION_MANIFEST
from tests.rig.parts import need

END = b"\0"
# Layer 1.3.239 warns so of every extension newer than itself, which is no fault of the program.
LAYER_TOO_OLD = "is not supported by this layer"
SETTINGS = """\
khronos_validation.debug_action = VK_DBG_LAYER_ACTION_LOG_MSG
khronos_validation.report_flags = error,warn,perf
khronos_validation.log_filename = {log}
"""


class Validation:
    """Add `env` to a program's environment, and call `messages()` when the program has ended."""

    def __init__(self):
        need("the validation layer", (SYSTEM / VALIDATION_MANIFEST).exists())
        self._folder = tempfile.TemporaryDirectory(prefix="vkwsi-validation-")
        # A pipe, since the layer truncates a log file each time that an instance is created.
        log = Path(self._folder.name, "log")
        os.mkfifo(log)
        settings = log.with_name("vk_layer_settings.txt")
        settings.write_text(SETTINGS.format(log=log))
        self.env = {
            "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation",
            "VK_LAYER_SETTINGS_PATH": str(settings),
        }
        self._pipe = os.open(log, os.O_RDWR)
        self._log = bytearray()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        while END not in self._log[-65536:]:
            self._log += os.read(self._pipe, 65536)

    def close(self):
        if self._reader.is_alive():
            os.write(self._pipe, END)
            self._reader.join()
            os.close(self._pipe)
            self._folder.cleanup()

    def messages(self):
        self.close()
        log = self._log.replace(END, b"").decode(errors="replace")
        # Layer 1.3.239 starts a message with "ID(ERROR / SPEC): msgNum", 1.4.341 with "Validation".
        starts = r"^(?=\S+\([A-Z /]+\): msgNum|Validation (?:Error|Warning|Performance))"
        messages = (text.strip() for text in re.split(starts, log, flags=re.MULTILINE))
        return [message for message in messages if message and LAYER_TOO_OLD not in message]
