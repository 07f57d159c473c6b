"""The timers that are running, in the order in which they started.

The search forgets how long each has left. It lets any timer end next, unless one that started no later is
no longer. A `Wait` is a movement's own time, such as its time to stop: it ends only when a timer that ends
shows that it must have. In real time, which a scenario needs, each entry counts down instead.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from panel.verify.routes.equipment import TimerId


class Wait(NamedTuple):
    movement: str
    signal: str  # at which it will have stopped; empty for the end of its track


class Entry(NamedTuple):
    duration: int
    timers: tuple[TimerId, ...] = ()  # they started together, and end together
    wait: Wait | None = None


Agenda = tuple[Entry, ...]


class Ending(NamedTuple):
    entry: Entry
    waits: list[Wait]  # those that must be over by then
    left: Agenda


def with_timers(agenda: Agenda, timers: Mapping[TimerId, int | None]) -> Agenda:
    """After a move in which these timers started, or stopped."""
    kept = (each._replace(timers=tuple(t for t in each.timers if t not in timers)) for each in agenda)
    durations = sorted({duration for duration in timers.values() if duration is not None})
    started = (Entry(each, tuple(sorted(t for t in timers if timers[t] == each))) for each in durations)
    return (*(entry for entry in kept if entry.timers or entry.wait), *started)


def endings(agenda: Agenda) -> Iterator[Ending]:
    shortest = None
    for index, entry in enumerate(agenda):
        if entry.timers and (shortest is None or entry.duration < shortest):
            shortest = entry.duration
            over = [each for each in agenda[:index] if each.wait and each.duration <= entry.duration]
            left = tuple(each for each in agenda if each is not entry and each not in over)
            yield Ending(entry, [each.wait for each in over if each.wait], left)


def endings_in_real_time(agenda: Agenda) -> Iterator[Ending]:
    durations = [entry.duration for entry in agenda if entry.timers]
    if durations:
        delay = min(durations)
        due = [entry for entry in agenda if entry.duration <= delay]
        left = tuple(each._replace(duration=each.duration - delay) for each in agenda if each not in due)
        timers = tuple(timer for entry in due for timer in entry.timers)
        yield Ending(Entry(delay, timers), [each.wait for each in due if each.wait], left)
