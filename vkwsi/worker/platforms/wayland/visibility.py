"""Telling a driver that hangs from one that waits for a hidden window.

In FIFO a driver may wait for the compositor's frame callback, which a hidden window never gets.
So while presenting stands still, a thread asks for callbacks of its own. If they come, the window
is being drawn, the driver has had its callback too, and it has no excuse.
"""

import contextlib
import threading
import time
from collections.abc import Iterator

from vkwsi.model.incident import Party
from vkwsi.model.protocol import Calling
from vkwsi.worker.channel import Channel
from vkwsi.worker.platforms.wayland.client import Client, Proxy

_HIDDEN = "the compositor isn't drawing the window (it's hidden, or the screen is locked or off)"
_TICK_SECONDS = 0.1
_FRESH_SECONDS = 1.0
# The first may be the one that wakes the driver, as the window comes back.
_PROOF_FRAMES = 2


class Calls:
    """Follows the calls on a channel, whose excuses are given before they start."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._announce = channel.tracker
        self._lock = threading.Lock()
        self.running: Calling | None = None
        self.lost_excuse = False
        """Of the latest call, even once it has returned."""
        channel.tracker = self._calling

    def withdraw_excuse(self, call: Calling) -> None:
        with self._lock:
            if self.running is call and not self.lost_excuse:
                self.lost_excuse = True
                self._channel.send(Calling(call.call, call.party))

    @contextlib.contextmanager
    def _calling(self, call: str, party: Party, excuse: str | None) -> Iterator[None]:
        with self._announce(call, party, excuse):
            self.lost_excuse = False
            self.running = Calling(call, party, excuse) if excuse == _HIDDEN else None
            try:
                yield
            finally:
                with self._lock:
                    self.running = None


class Visibility:
    def __init__(self, client: Client, surface: Proxy, calls: Calls) -> None:
        self._client = client
        self._surface = surface
        self._calls = calls
        self._frames = 0
        self._callback: Proxy | None = None
        self._committed: Proxy | None = None
        self._answers = 0
        self._answered_at = -_FRESH_SECONDS
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()

    def before_present(self) -> None:
        """A job that calls this asks for an excuse during a stall, and not before each call."""
        self._frames += 1
        self._ask()

    def stall_excuse(self) -> str | None:
        if self._frames:
            return None if time.monotonic() - self._answered_at < _FRESH_SECONDS else _HIDDEN
        return None if self._calls.lost_excuse else _HIDDEN

    def close(self) -> None:
        self._closed.set()
        self._thread.join()
        with self._client.lock:
            if self._callback:
                self._callback.destroy()

    def _watch(self) -> None:
        earlier_call, earlier_frames = None, 0
        while not self._closed.wait(_TICK_SECONDS):
            call = self._calls.running
            moved = call is not earlier_call or self._frames != earlier_frames
            if moved or not (call or self._frames):
                earlier_call, earlier_frames, self._answers = call, self._frames, 0
                continue
            self._client.pump()
            if call and self._answers >= _PROOF_FRAMES:
                self._calls.withdraw_excuse(call)
            else:
                self._ask_and_commit()

    def _ask_and_commit(self) -> None:
        with self._client.lock:
            self._ask()
            if self._callback is not self._committed:
                self._committed = self._callback
                self._surface.send("commit")
        self._client.pump()

    def _ask(self) -> None:
        """It takes effect with the next commit."""
        if self._callback is None and not self._client.broken:
            self._callback = self._surface.create("frame", "wl_callback").on(done=self._answered)

    def _answered(self, _time: int) -> None:
        if self._callback:
            self._callback.destroy()
        self._callback = None
        self._answers += 1
        self._answered_at = time.monotonic()
