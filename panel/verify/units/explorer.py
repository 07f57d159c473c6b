"""Breadth-first search of one pass.

The proof forgets how long each timer has left, so any may fire next. One thing is kept: of a watchdog and
a timer that started together, the shorter fires first. That is what shows that limits on time hold.
A breach is then sought again in real time, so that its scenario can be played.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from typing import NamedTuple

from panel.scenario.script import format_seconds
from panel.scenario.steps import Act, StepReader, as_step
from panel.verify.job import Result
from panel.verify.units.passes import Pass
from panel.verify.units.subject import Saved, Subject, TimerId
from panel.verify.watchers.invariants import Breach, Check
from state_machines.events import Event, Set
from state_machines.texts import say
from state_machines.unit import StepError

REST_REACHABLE = Check(8, say("the rest state can be reached from everywhere, without a restart"))
_FAR = 10**12
_REAL_TIME_STATES = 100_000
Order = frozenset[tuple[TimerId, TimerId]]  # the first of each pair fires before the second


class _Choice(NamedTuple):
    step: str
    events: tuple[Event, ...]
    is_followed: bool
    unless: Set | None = None  # not offered while the input already has this value


class Explorer:
    def __init__(self, subject: Subject, plan: Pass, on_state: Callable[[], object]) -> None:
        self._subject = subject
        self._start = subject.save()
        self._on_state = on_state
        self._choices = [
            choice
            for entries, is_followed in ((plan.free, True), (plan.tried, False))
            for entry in entries
            for choice in self._choices_of(entry, is_followed)
        ]

    def run(self) -> Result:
        result = Result()
        trapped = self._prove(result)
        if result.breach or trapped:
            result.breach, result.steps = self._shortest(trapped) or (
                result.breach or Breach(REST_REACHABLE),
                [],
            )
        self._subject.load(self._start)
        return result

    def _choices_of(self, entry: str, is_followed: bool) -> Iterator[_Choice]:
        station = self._subject.station
        if entry in station.catalogue:
            for change in (Set(entry, value) for value in station.catalogue[entry].values):
                yield _Choice(as_step(change, station.catalogue), (change,), is_followed, change)
            return
        with suppress(StepError):
            step = StepReader(station).parse(entry)
            if isinstance(step, Act):
                yield _Choice(entry, step.events, is_followed)

    def _offered(self, saved: Saved) -> list[_Choice]:
        values = saved.values
        return [c for c in self._choices if not (c.unless and values[c.unless.element] == c.unless.value)]

    def _prove(self, result: Result) -> set[Hashable]:
        """Returns the states from which rest cannot be reached."""
        subject = self._subject
        no_order: Order = frozenset()
        numbers = {(subject.key(), frozenset(subject.timers()), no_order): 0}
        sources: list[list[int]] = [[]]
        at_rest = [0]
        queue = deque([(0, self._start, no_order)])
        while queue:
            number, saved, order = queue.popleft()
            subject.load(saved)
            result.states += 1
            self._on_state()
            for choice, breach in self._abstract_moves(saved, order):
                result.moves += 1
                if breach:
                    result.breach = breach
                    return set()
                if choice and not choice.is_followed:
                    continue
                timers = subject.timers()
                new_order = _order_after(order, timers)
                target = numbers.setdefault((subject.key(), frozenset(timers), new_order), len(numbers))
                if target == len(sources):
                    sources.append([])
                    at_rest += [target] if subject.is_at_rest else []
                    subject.postpone_timers(_FAR)
                    queue.append((target, subject.save(), new_order))
                if not (choice and choice.step == "restart"):
                    sources[target].append(number)
        safe = _reaching(at_rest, sources)
        return {key for (key, _, _), number in numbers.items() if number not in safe}

    def _abstract_moves(self, saved: Saved, order: Order) -> Iterator[tuple[_Choice | None, Breach | None]]:
        """From the loaded state `saved`, makes each move in turn and leaves the subject in its outcome."""
        subject = self._subject
        waiting = {second for _, second in order}
        for timer in subject.timers():
            if timer not in waiting:
                subject.load(saved)
                yield None, subject.fire(timer, after=0)
        for choice in self._offered(saved):
            subject.load(saved)
            yield choice, subject.act(choice.events)

    def _shortest(self, trapped: set[Hashable]) -> tuple[Breach, list[str]] | None:
        subject = self._subject
        seen: set[Hashable] = set()
        queue: deque[tuple[Saved, tuple[str, ...]]] = deque([(self._start, ())])
        while queue and len(seen) < _REAL_TIME_STATES:
            saved, path = queue.popleft()
            for step, is_followed, breach in self._real_moves(saved):
                if breach or (is_followed and subject.key() in trapped):
                    return breach or Breach(REST_REACHABLE), [*path, step]
                key = (subject.key(), frozenset(subject.timers().items()))
                if is_followed and key not in seen:
                    seen.add(key)
                    queue.append((subject.save(), (*path, step)))
        return None

    def _real_moves(self, saved: Saved) -> Iterator[tuple[str, bool, Breach | None]]:
        subject = self._subject
        for choice in self._offered(saved):
            subject.load(saved)
            yield choice.step, choice.is_followed, subject.act(choice.events)
        subject.load(saved)
        if timers := subject.timers():
            delay = min(timers.values())
            breach = subject.fire(min(timers, key=timers.__getitem__), delay)
            while not breach and (also_due := [name for name, left in subject.timers().items() if left == 0]):
                breach = subject.fire(also_due[0], 0)
            yield f"wait {format_seconds(delay)}", True, breach


def _order_after(order: Order, timers: dict[TimerId, int]) -> Order:
    """Timers that ran before this move were postponed to `_FAR`; any other has just started."""
    kept = {pair for pair in order if all(timers.get(timer) == _FAR for timer in pair)}
    started = {timer: left for timer, left in timers.items() if left != _FAR}
    for watchdog in (timer for timer in started if isinstance(timer, str)):
        for timer in (timer for timer in started if isinstance(timer, int)):
            kept.add((timer, watchdog) if started[timer] < started[watchdog] else (watchdog, timer))
    return frozenset(kept)


def _reaching(goals: list[int], sources: list[list[int]]) -> set[int]:
    reached, frontier = set(goals), list(goals)
    while frontier:
        for source in sources[frontier.pop()]:
            if source not in reached:
                reached.add(source)
                frontier.append(source)
    return reached
