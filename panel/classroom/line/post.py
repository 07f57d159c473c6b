"""One shift at one station of a line: an ordinary attempt, whose time began at some moment of the line's."""

from collections.abc import Callable, Sequence

from panel.classroom.line_records import Shift
from panel.exercises.attempt import Attempt
from panel.exercises.model.advice import Advice
from panel.exercises.model.dispatcher import Dispatcher
from panel.exercises.reading.library import Exercise
from panel.office.line.letters import Letter
from panel.office.line.unit import Lines, lines_of
from state_machines.events import Event, Record
from state_machines.timers import SECOND

_GLANCE = 10 * SECOND  # at a desk on which nothing changes


class Post:
    """Whoever shows it to a student sets `on_change`."""

    def __init__(self, shift: Shift, attempt: Attempt) -> None:
        self.shift, self.attempt, self.station = shift, attempt, attempt.station
        self.on_change: Callable[[Sequence[Record], Sequence[Event]], None] = lambda records, events: None
        self.error: Exception | None = None  # what it crashed of
        self.has_news = True  # since its letters were last read
        self.delivered: dict[str, Letter] = {}  # by its line, its latest letter to have gone out

    @property
    def lines(self) -> Lines:
        lines = lines_of(self.station)
        assert lines
        return lines

    @property
    def is_over(self) -> bool:
        return bool(self.error) or self.attempt.is_over_for_student

    @property
    def has_wreck(self) -> bool:
        return any(train.is_wrecked for train in self.attempt.office.world.trains.values())

    @property
    def next_wake(self) -> int | None:
        wake = self.station.next_wake()
        return None if wake is None else wake + self.shift.since

    def advance(self, now: int) -> None:
        wake, own = self.next_wake, now - self.shift.since
        self.has_news |= wake is not None and wake <= now
        self.guarded(lambda: (records := self.station.advance(own)) and self.on_change(records, ()))

    def apply(self, event: Event) -> None:
        self.has_news = True
        self.guarded(lambda: self.on_change(self.station.apply(event, self.station.now), [event]))

    def take(self, step: str) -> None:
        for event in self.attempt.office.world.events_of(step):
            self.apply(event)

    def guarded(self, job: Callable[[], object]) -> object:
        """One station's crash is its own."""
        try:
            return None if self.error else job()
        except Exception as error:
            self.error = error
            return None

    def stored(self) -> Shift:
        return self.shift.model_copy(update={"steps": list(self.station.recorded)})


class StandIn(Post):
    """The model dispatcher. As in a demonstration, he takes a person's time over each act."""

    def __init__(self, shift: Shift, exercise: Exercise, now: int) -> None:
        super().__init__(shift, Attempt(exercise, is_rehearsal=True))
        self.station.power_up()
        self._dispatcher = Dispatcher(self.attempt)
        for at, step in shift.steps:
            for event in self.attempt.office.world.events_of(step):
                self.station.apply(event, at)
        self.station.advance(now - shift.since)
        self._meant: Advice | None = None
        self._meant_since = self._looked_at = now
        self._looks_at = now + SECOND

    @property
    def next_wake(self) -> int | None:
        wake = super().next_wake
        return self._next_look if wake is None else min(wake, self._next_look)

    @property
    def _next_look(self) -> int:
        return self._looked_at + SECOND if self._dispatcher.has_news else self._looks_at

    def advance(self, now: int) -> None:
        super().advance(now)
        if now >= self._next_look and not self.is_over:
            self.guarded(lambda: self._look(now))

    def _look(self, now: int) -> None:
        advice = self._dispatcher.next_step()
        if advice != self._meant:
            self._meant, self._meant_since = advice, now
        due = self._meant_since + advice.seconds * SECOND
        if advice.steps and now >= due:
            self._meant = None
            for step in advice.steps:
                self.take(step)
        self._looked_at, self._looks_at = now, max(now + SECOND, due if advice.seconds else now + _GLANCE)
