"""Sending events from any thread, in the order of their times."""

import threading
import time
from typing import Any

from vkwsi.model.watch_job import Happened
from vkwsi.worker.channel import Channel


class Events:
    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.origin = time.monotonic()
        self._lock = threading.Lock()

    def emit(self, kind: Any, **fields: object) -> None:
        with self._lock:
            now = round(time.monotonic() - self.origin, 5)
            self.channel.send(Happened(kind(time=now, **fields)))
