"""A live panel: one thread owns the core, and everything else reaches it through a queue.

Listeners run on that thread, so they only hand their work on: a slow disk or browser never delays a lamp.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import NamedTuple, TypeVar

from panel.live.clock import Clock
from state_machines.elements import Kind
from state_machines.events import Event, Record, Resource, Set, SetTogether, Trouble
from state_machines.station import Station
from state_machines.texts import Text, say
from state_machines.unit import StepError

Result = TypeVar("Result")
_LONGEST_SLEEP = 0.5
_STACKABLE = (Kind.FAULT, Kind.SECTION)


class Problem(NamedTuple):
    """Something wrong with the panel itself. While it lasts, its `resource` counts as lost."""

    text: Text
    resource: Resource | None = None


@dataclass(frozen=True)
class Update:
    """What one turn of the loop did. Empty when only the problems or the clock's speed changed."""

    at: int
    records: Sequence[Record] = ()
    events: Sequence[Event] = ()  # as the core took them: played again at `at`, they give the same records
    memory: Mapping[str, str] = field(default_factory=dict)


Listener = Callable[[Update], None]


class Runtime:
    """Any thread may call its methods, but only a listener or a `call` may read the station's state."""

    def __init__(self, station: Station, clock: Clock | None = None, wired: Iterable[str] = ()) -> None:
        self.station = station
        self.clock = clock or Clock()
        self.wired = frozenset(wired)  # the inputs that are on pins
        self.problems: Mapping[str, Problem] = {}
        self._jobs: SimpleQueue[Callable[[], object]] = SimpleQueue()
        self._listeners: tuple[Listener, ...] = ()
        self._turn_hooks: tuple[Callable[[], None], ...] = ()
        self._on_pins: dict[str, str] = {}
        self._staged: dict[str, str] = {}
        self._is_stopping = False
        self._reserved: tuple[type, ...] = ()

    @property
    def is_linked(self) -> bool:
        return bool(self._reserved)

    @property
    def why_clock_is_fixed(self) -> Text:
        if self.is_linked:
            return say("This panel is linked to another, so the clock runs in real time.")
        return say("Field inputs are wired, so the clock runs in real time.")

    @property
    def has_fixed_clock(self) -> bool:
        """Real field contacts move in real time, and so does another panel."""
        return self.is_linked or any(
            self.station.catalogue[name].kind is not Kind.BUTTON for name in self.wired
        )

    def reserve_for_the_link(self, kind: type) -> None:
        """From now on, events of this kind come only from the link to another panel."""
        self._reserved += (kind,)

    def subscribe(self, listener: Listener) -> None:
        """Call before `run`, or from inside a `call`; likewise `unsubscribe`."""
        self._listeners += (listener,)

    def unsubscribe(self, listener: Listener) -> None:
        self._listeners = tuple(each for each in self._listeners if each != listener)

    def on_every_turn(self, hook: Callable[[], None]) -> None:
        """For watchdogs: a healthy loop turns at least twice a second."""
        self._turn_hooks += (hook,)

    def power_up(self, memory: Mapping[str, str], found: Mapping[str, str]) -> None:
        self._on_pins = dict(found)
        self._publish(self.station.power_up(self.clock.now(), memory, found))

    def operate(self, events: Sequence[Event]) -> None:
        """From a browser or an instructor. Raises `StepError` for an input that the pins own."""
        for event in events:
            if isinstance(event, self._reserved):
                raise StepError(say("That step works only in a scenario."), say("Work at the other panel."))
            for change in _changes(event):
                if (
                    change.element in self.wired
                    and self.station.catalogue[change.element].kind not in _STACKABLE
                ):
                    raise StepError(
                        say("'{element}' is wired.", element=change.element),
                        say("Operate it on the real desk."),
                    )
        self._jobs.put(lambda: self._apply([self._combine(event, self._staged) for event in events]))

    def sense(self, event: Set | SetTogether) -> None:
        """From the pins."""
        self._jobs.put(lambda: self._apply([self._combine(event, self._on_pins)]))

    def post(self, job: Callable[[], object]) -> None:
        """Runs `job` on the core's thread. An error in it stops the panel."""
        self._jobs.put(job)

    def apply_now(self, events: Sequence[Event]) -> None:
        """Only from a job or a hook."""
        self._apply(events)

    def set_problem(self, key: str, problem: Problem | None) -> None:
        self._jobs.put(lambda: self._set_problem(key, problem))

    def report(self, text: Text) -> None:
        """Puts a message from the panel itself into the journal."""
        self._jobs.put(lambda: self._apply([], text))

    def set_speed(self, speed: float) -> None:
        if self.has_fixed_clock:
            remedy = say("Run without --link.") if self.is_linked else say("Run without them.")
            raise StepError(self.why_clock_is_fixed, remedy)
        self.clock.set_speed(speed)
        self._jobs.put(lambda: self._apply([]))

    def run_ahead(self, play: Callable[[], list[Record]]) -> None:
        """`play` takes the station beyond the clock, which must not run again."""
        self._jobs.put(lambda: self._publish(play()))

    def call(self, read: Callable[[Station], Result]) -> Future[Result]:
        """Runs `read` on the core's thread, after all that is already queued."""
        future: Future[Result] = Future()

        def job() -> None:
            self._catch_up()
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(read(self.station))
                except Exception as error:
                    future.set_exception(error)

        self._jobs.put(job)
        return future

    def stop(self) -> None:
        """Ends `run` after all that is already queued. Safe in a signal handler."""
        self._jobs.put(lambda: setattr(self, "_is_stopping", True))

    def fail(self, error: BaseException) -> None:
        """Makes `run` raise `error`: a helper thread that dies must take the lamps with it."""

        def job() -> None:
            raise error

        self._jobs.put(job)

    def run(self) -> None:
        while not self._is_stopping:
            wake = self.station.next_wake()
            delay = None if wake is None else self.clock.seconds_until(wake)
            self.turn(_LONGEST_SLEEP if delay is None else min(delay, _LONGEST_SLEEP))

    def turn(self, patience: float = 0) -> bool:
        """Does one queued job or the timers that are due. Returns whether there was a job."""
        try:
            job = self._jobs.get(timeout=patience)
        except Empty:
            job = None
        (job or self._catch_up)()
        for hook in self._turn_hooks:
            hook()
        return job is not None

    def _catch_up(self) -> None:
        if records := self.station.advance(self.clock.now()):
            self._publish(records)
        elif memory := self.station.take_unsaved():
            self._tell(Update(self.station.now, memory=memory))

    def _apply(self, events: Sequence[Event], message: Text | None = None) -> None:
        now = self.clock.now()
        records = self.station.advance(now)
        if message:
            records.append(self.station.message(now, "panel", message))
        for event in events:
            records += self.station.apply(event, now)
        self._publish(records, events)

    def _publish(self, records: Sequence[Record], events: Sequence[Event] = ()) -> None:
        self._tell(Update(self.station.now, records, events, self.station.take_unsaved()))

    def _tell(self, update: Update) -> None:
        for listener in self._listeners:
            listener(update)

    def _combine(self, event: Event, source: dict[str, str]) -> Event:
        """A staged fault or occupancy lies on top of a wired one: neither can clear the other."""
        if isinstance(event, SetTogether):
            return SetTogether(tuple(self._combine_one(change, source) for change in event.changes))
        return self._combine_one(event, source) if isinstance(event, Set) else event

    def _combine_one(self, change: Set, source: dict[str, str]) -> Set:
        if change.element not in self.wired:
            return change
        source[change.element] = change.value
        rest = self.station.catalogue[change.element].rest
        staged = self._staged.get(change.element, rest)
        return Set(change.element, self._on_pins.get(change.element, rest) if staged == rest else staged)

    def _set_problem(self, key: str, problem: Problem | None) -> None:
        old = self.problems.get(key)
        if problem == old:
            return
        lost_before = self._lost_resources()
        others = {name: each for name, each in self.problems.items() if name != key}
        self.problems = others | ({key: problem} if problem else {})
        lost = self._lost_resources()
        events = [Trouble(resource, resource in lost) for resource in sorted(lost ^ lost_before)]
        if problem:
            self._apply(events, problem.text)
        elif old:
            self._apply(events, say("Over: {problem}", problem=old.text))

    def _lost_resources(self) -> set[Resource]:
        return {problem.resource for problem in self.problems.values() if problem.resource}


def _changes(event: Event) -> Sequence[Set]:
    if isinstance(event, SetTogether):
        return event.changes
    return [event] if isinstance(event, Set) else []
