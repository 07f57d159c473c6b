"""Trains of a timetable that cannot run as it says, however well the dispatcher works."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import NamedTuple

from panel.trains.options import NOTICE, TimetableEntry
from state_machines.interlocking.layout import Layout
from state_machines.texts import Text, say
from state_machines.timers import HOUR, MINUTE

_REPEATS_TRIED = 48


class _Run(NamedTuple):
    """The least time for which a train has a line."""

    start: int
    end: int
    train: str


def timetable_warnings(layout: Layout, entries: Sequence[TimetableEntry]) -> Iterator[Text]:
    for entry in entries:
        yield from _against_the_lines(layout, entry)
        yield from _times(layout, entry)
    planned = [each for each in entries if each.arrives is not None or each.departs is not None]
    for line in layout.workings:
        yield from _meetings(line, sorted(run for each in planned for run in _runs(layout, each, line)))


def _against_the_lines(layout: Layout, entry: TimetableEntry) -> Iterator[Text]:
    for line, wrong_way in ((entry.line, "out"), (entry.to, "in")):
        if line and layout.sections[line].one_way == wrong_way:
            yield say(
                'Train {train} runs against the direction of line {line}, which has one_way = "{way}". Check '
                "its keys from and to.",
                line=line,
                train=entry.train,
                way=wrong_way,
            )
    if not entry.announced and entry.line not in layout.workings:
        yield say(
            "Train {train} has announced = false, but line {line} has no working, so no train is announced "
            "there.",
            line=entry.line,
            train=entry.train,
        )


def _times(layout: Layout, entry: TimetableEntry) -> Iterator[Text]:
    earliest = _sets_off(layout, entry) + _running_time(layout, entry, entry.line)
    for key, planned, least in (
        ("arrives", entry.arrives, earliest),
        ("departs", entry.departs, max(earliest, entry.arrives or 0) + entry.dwell),
    ):
        # Times are entered in whole minutes.
        if planned is not None and planned // MINUTE < least // MINUTE:
            yield say(
                "Train {train} cannot keep its time {key}, which must be {minutes} min or more. It counts "
                "from the start of the timetable, as after does.",
                train=entry.train,
                key=key,
                minutes=ceil(least / MINUTE),
            )
            return


def _sets_off(layout: Layout, entry: TimetableEntry) -> int:
    """On a worked line the neighbour must name it first."""
    return max(entry.after, NOTICE if entry.line in layout.workings and entry.announced else 0)


def _running_time(layout: Layout, entry: TimetableEntry, line: str) -> int:
    section = layout.sections[line]
    speed = min(entry.stock.speed, section.speed or layout.options.speed)
    return round(section.length / 1000 / speed * HOUR)


def _runs(layout: Layout, entry: TimetableEntry, line: str) -> Iterator[_Run]:
    starts = [_sets_off(layout, entry)] if entry.line == line else []
    starts += [entry.departs] if entry.to == line and entry.departs is not None else []
    time = _running_time(layout, entry, line)
    for repeat in range(_REPEATS_TRIED if entry.every else 1):
        shift = repeat * (entry.every or 0)
        yield from (_Run(start + shift, start + shift + time, entry.train) for start in starts)


def _meetings(line: str, runs: Sequence[_Run]) -> Iterator[Text]:
    told: set[frozenset[str]] = set()
    ahead = _Run(0, 0, "")
    for run in runs:
        pair = frozenset({ahead.train, run.train})
        if run.start < ahead.end and len(pair) == 2 and pair not in told:
            told.add(pair)
            yield say(
                "Line {line} takes one train at a time, but the timetable has {one} and {other} on it "
                "together in minute {minute}. Move one of them.",
                line=line,
                one=ahead.train,
                other=run.train,
                minute=run.start // MINUTE,
            )
        ahead = max(ahead, run, key=lambda each: each.end)
