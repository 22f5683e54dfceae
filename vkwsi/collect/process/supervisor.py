"""Running one worker: its messages, its deadlines, and how it ended."""

import contextlib
import queue
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Self

import msgspec

from vkwsi.collect import interrupts
from vkwsi.collect.process.exit_status import describe_exit, was_killed
from vkwsi.collect.process.launch import WorkerProcess, take_worker
from vkwsi.collect.process.output import StdoutByCall, Tail, drain
from vkwsi.collect.process.stacks import Stack
from vkwsi.model.incident import Incident
from vkwsi.model.messages.protocol import Assignment, Calling, Finished, InternalError, Message

_TICK_SECONDS = 0.05
_LONGEST_TICK_SECONDS = 0.5
_OWN_WORK_SECONDS = 60.0
_LAST_WORDS_SECONDS = 1.0
_MOST_CHUNKS = 64
_STARTING = Calling("the worker's start-up", "tool")


class Waiting(NamedTuple):
    """The worker has been silent for a tick."""

    call: Calling
    seconds: float


class Supervisor:
    """A context manager: leaving it ends the worker, however it is left."""

    def __init__(
        self,
        module: str,
        job: object,
        message_type: Any,
        timeout: float,
        variables: Mapping[str, str | None],
        stderr: Tail | None = None,
    ) -> None:
        """`module` is in `vkwsi.worker.jobs`; `message_type` is the union of what it sends."""
        self._decoder = msgspec.json.Decoder(message_type | Calling | InternalError | Finished)
        self.timeout = timeout
        self.deadline: Callable[[str], float] = lambda _: self.timeout
        """Of a Vulkan call, by its name."""
        self.tick_seconds = _TICK_SECONDS
        self.batch_seconds = 0.0
        """How long messages may collect in the pipe."""
        self._call = _STARTING
        # Bounded, so that a reader who is slow holds the worker back and costs no memory.
        self._chunks: queue.Queue[bytes] = queue.Queue(_MOST_CHUNKS)
        self._lines: deque[bytes] = deque()
        self._unfinished_line = b""
        self.stderr = stderr or Tail()
        self.stdout = StdoutByCall()
        self.stack = Stack()
        self._readers: list[threading.Thread] = []
        self._process: WorkerProcess | None = None
        self._obstacle: str | None = None
        self._finished = False
        interrupts.check()
        try:
            self._process = process = take_worker()
            self._readers.append(drain(process.popen.stderr, self.stderr.add))
            self._readers.append(drain(process.popen.stdout, self.stdout.add))
            drain(process.messages, self._enqueue)
        except (OSError, RuntimeError, MemoryError) as error:  # No more files, threads or memory.
            self._obstacle = f"the worker can't be started ({error})"
            self._stop()
        self.send(Assignment(module=module, variables=dict(variables)))
        self.send(job)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def send(self, command: object) -> None:
        unsent = memoryview(msgspec.json.encode(command) + b"\n")
        with contextlib.suppress(OSError, ValueError):  # Its death is told by `events`.
            while unsent and self._process and self._process.popen.stdin:
                unsent = unsent[self._process.popen.stdin.write(unsent) :]

    def events(self) -> Iterator[Message | Waiting | Incident]:
        """Until the job is finished, or an incident has ended the worker."""
        if self._obstacle:
            yield Incident(kind="internal-error", party="tool", detail=self._obstacle)
            return
        silence = 0.0
        while True:
            interrupts.check()
            started = time.monotonic()
            try:
                chunk = self._chunks.get(timeout=self.tick_seconds)
            except queue.Empty:
                # Time that we spent suspended, by Ctrl-Z or sleep, isn't the driver's.
                silence += min(time.monotonic() - started, _LONGEST_TICK_SECONDS)
                if ending := self._ending_after(silence):
                    yield ending
                    return
                yield Waiting(self._call, silence)
                continue
            if not chunk:
                yield self._death()
                return
            silence = 0.0
            self._split(chunk)
            while self._lines:
                message = self._decode(self._lines.popleft())
                if isinstance(message, Finished):
                    self._finished = True
                    return
                if isinstance(message, Calling):
                    self._call = message
                elif message is not None:
                    yield message

    def unread(self) -> Iterator[Message | Incident]:
        """After an interrupt: ends the worker, and gives what it had sent by then."""
        if not self._process or self._finished:
            return
        self._process.kill()
        self._process = None
        for chunk in self._last_chunks():
            self._split(chunk)
        yield from filter(None, map(self._decode, self._lines))

    def _last_chunks(self) -> Iterator[bytes]:
        """For a moment only: a stuck worker, or a driver's child, can hold the pipe open."""
        deadline = time.monotonic() + _LAST_WORDS_SECONDS
        with contextlib.suppress(queue.Empty):
            while (left := deadline - time.monotonic()) > 0 and (
                chunk := self._chunks.get(timeout=left)
            ):
                yield chunk

    def _split(self, chunk: bytes) -> None:
        *lines, self._unfinished_line = (self._unfinished_line + chunk).split(b"\n")
        self._lines += lines

    def _enqueue(self, chunk: bytes) -> None:
        while self._readers:
            with contextlib.suppress(queue.Full):
                self._chunks.put(chunk, timeout=_LONGEST_TICK_SECONDS)
                # Thousands of small messages a second would each wake two threads.
                time.sleep(self.batch_seconds)
                return

    def _decode(self, line: bytes) -> Message | Incident | None:
        try:
            message: Message = self._decoder.decode(line)
        except (msgspec.DecodeError, UnicodeDecodeError):
            self.stack.add(line)  # Or native code wrote to a descriptor that isn't its own.
            return None
        if isinstance(message, InternalError):
            return Incident(
                kind="internal-error",
                party="tool",
                detail=message.summary,
                stderr=message.traceback,
            )
        return message

    def _ending_after(self, silence: float) -> Incident | None:
        call = self._call
        # A process that a driver forked can hold the pipe open after the worker's death.
        ended = self._process and self._process.popen.poll() is not None
        if silence > _LAST_WORDS_SECONDS and ended:
            return self._death()
        deadline = self.deadline(call.call) if call.party == "vulkan" else self.timeout
        if call.party == "tool":
            deadline = max(deadline, _OWN_WORK_SECONDS)
        if silence < deadline:
            return None
        if call.party == "vulkan" and not call.excuse:
            self._ask_for_stack()
        self._stop()
        if call.excuse:
            return self._incident("blocked", call.excuse)
        return self._incident("hang", f"no answer for {deadline:g} s")

    def _ask_for_stack(self) -> None:
        """A thread that sleeps in the kernel may not answer."""
        self.stack.forget()
        if self._process:
            self._process.ask_for_stack()
        unfinished_line = b""
        for chunk in self._last_chunks():
            *lines, unfinished_line = (unfinished_line + chunk).split(b"\n")
            for line in lines:
                self.stack.add(line)
            if self.stack.complete:
                return

    def _death(self) -> Incident:
        assert self._process
        try:
            status = self._process.popen.wait(self.timeout)
        except subprocess.TimeoutExpired:
            status = None
        self._stop()
        if status is None:
            return self._incident("crash", "the worker's pipe was closed")
        incident = self._incident("crash", describe_exit(status))
        return msgspec.structs.replace(incident, code="killed" if was_killed(status) else None)

    def _incident(self, kind: Any, detail: str) -> Incident:
        call = self._call
        return Incident(
            kind=kind,
            call=call.call,
            party=call.party,
            detail=detail,
            stderr=self.stderr.text,
            frames=self.stack.frames,
        )

    def _stop(self) -> None:
        if process := self._process:
            self._process = None
            # While the system takes a finished worker apart, the command can audit and judge.
            process.kill(wait=not self._finished)
        for reader in self._readers:
            reader.join(_LAST_WORDS_SECONDS)
        self._readers = []
