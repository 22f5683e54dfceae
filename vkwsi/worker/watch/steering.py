"""Asking for sizes and states. Each task is a generator, so that sampling goes on between."""

import itertools
from collections.abc import Callable, Generator, Iterator

from vkwsi.model.geometry import Extent, WindowState
from vkwsi.model.watch import Step
from vkwsi.worker.watch.events import Events
from vkwsi.worker.watch.sampler import Sampler

Task = Iterator[None]

SWEEP_STATES: tuple[WindowState, ...] = ("minimized", "maximized", "fullscreen")
_ANSWER_SECONDS = 3.0
"""openbox 3.6 can take over a second."""
_SETTLE_SECONDS = 2.6
"""Long enough to prove any fault that must last."""
_HURRIED_SECONDS = 0.1
_STATE_SECONDS = 0.3
_PATIENT_STEPS = 2
_LONGEST_SIDE = 8191
_CANT_ASK = "this window system offers no way to ask for it"
_REFUSED = "the window manager refused"


def sweep_sizes(screen: Extent | None) -> Iterator[Extent]:
    """Odd, tiny, larger than the screen, growing and shrinking; without a screen, all small."""
    for lap in itertools.count():
        shift = lap * 2 % 64
        yield Extent(333 + shift, 257 + shift)
        yield Extent(1 + shift % 6, 1 + shift % 10)
        if screen:
            sides = (screen.width + 101 + shift, screen.height + 67 + shift)
            yield Extent(*(min(side, _LONGEST_SIDE) for side in sides))
        for width, height in ((200, 150), (301, 150), (402, 299), (513, 385)):
            yield Extent(width + shift, height + shift)
        for width, height in ((512, 384), (255, 384), (160, 97)):
            yield Extent(width + shift, height + shift)


class Steering:
    def __init__(self, events: Events, sampler: Sampler) -> None:
        self._events, self._sampler, self._window = events, sampler, sampler.window
        self._unsettled = self._refused = 0
        self._key_sizes = itertools.cycle(
            Extent(*size) for size in ((701, 523), (800, 600), (333, 257), (480, 360))
        )

    def sweep(self, count: int, screen: Extent | None, states: bool) -> Task:
        numbers = itertools.count(1)
        yield from self._settle()
        for size in itertools.islice(sweep_sizes(screen), count):
            if self._refused >= _PATIENT_STEPS:
                self._tell(next(numbers), _REFUSED, size=size)
            else:
                yield from self._resize(size, next(numbers))
        for state in SWEEP_STATES if states else ():
            obstacle = yield from self._enter(state, next(numbers))
            if obstacle:
                self._window.request_state("normal")  # The answer may only be late.
                self._tell(next(numbers), obstacle, state="normal")
            else:
                yield from self._enter("normal", next(numbers))

    def resize_a_step(self) -> Task:
        size = next(size for size in self._key_sizes if size != self._sampler.size)
        yield from self._resize(size, None)

    def toggle(self, state: WindowState) -> Task:
        yield from self._enter("normal" if self._sampler.state == state else state, None)

    def _resize(self, size: Extent, number: int | None) -> Task:
        sampler, before = self._sampler, self._sampler.size
        if not self._window.request_size(size):
            self._tell(number, self._window.no_size_reason() or _CANT_ASK, size=size)
        elif (
            yield from self._until(
                lambda: size == before or sampler.size != before, _ANSWER_SECONDS
            )
        ):
            self._refused = 0
            yield from self._settle()
            remark = None if sampler.size == size else f"it became {sampler.size}"
            self._events.emit(Step, number=number, size=size, outcome="done", reason=remark)
        else:
            self._refused += 1
            self._tell(number, _REFUSED, size=size)

    def _enter(self, state: WindowState, number: int | None) -> Generator[None, None, str | None]:
        """Gives the reason why it wasn't tested."""
        obstacle = None
        if not self._window.request_state(state):
            obstacle = self._window.no_state_reason() or _CANT_ASK
        elif (yield from self._until(lambda: self._sampler.state == state, _ANSWER_SECONDS)):
            yield from self._until(lambda: False, _STATE_SECONDS)  # The size follows the state.
            yield from self._settle()
        else:
            obstacle = _REFUSED
        self._tell(number, obstacle, state=state)
        return obstacle

    def _settle(self) -> Task:
        """Once a fault has been shown twice over, the sweep doesn't dwell on it."""
        seconds = _SETTLE_SECONDS if self._unsettled < _PATIENT_STEPS else _HURRIED_SECONDS
        yield
        settled = yield from self._until(lambda: self._sampler.settled, seconds)
        self._unsettled = 0 if settled else self._unsettled + 1

    def _tell(self, number: int | None, obstacle: str | None, **request: object) -> None:
        outcome = "not-tested" if obstacle else "done"
        self._events.emit(Step, number=number, outcome=outcome, reason=obstacle, **request)

    def _until(self, condition: Callable[[], bool], seconds: float) -> Generator[None, None, bool]:
        deadline = self._events.clock() + seconds
        while not condition():
            if self._events.clock() > deadline:
                return False
            yield
        return True
