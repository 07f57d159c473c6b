"""Tells the VNPN when passing one signal is no overrun (TS 2.2.1)."""

from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass
from typing import NamedTuple

from state_machines.elements import Group, on_if
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.track import SIDE_NAMES
from state_machines.rules import Row, Rule, Table
from state_machines.texts import say
from state_machines.unit import Unit


class _Reversal(NamedTuple):
    """One way from the place to a next signal, from which a reversing route may be set."""

    route: str
    locks: tuple[str, ...]  # all of these must be active
    releases: tuple[str, ...]  # and none of these


@dataclass(eq=False)
class Feed(Row):
    """An input of a detection place, which is on while any of its sources is."""

    input: str
    sources: Callable[[Layout, Signal], Iterable[str]]


def _resets(layout: Layout, signal: Signal) -> Iterable[str]:
    """The sensor, on the joint, is part of both sections."""
    sections = (signal.before.section, signal.beyond.section)
    return (f"{name}.resetting" for name in sections if layout.has_counter(name))


# fmt: off
FEEDS = Table(
    say("What the interlocking tells the detection place `X`:"),
    Feed("route", "TS 2.2.1", say("`X.route` is on while a route gives leave to pass the signal."),
         "route", lambda layout, signal: [f"{signal.id}.authorised"]),
    Feed("track-possession", "TS 2.2.1",
         say("`X.track_exclusion` is on while a possession of the section beyond is in force."),
         "track_exclusion", lambda layout, signal: [f"{signal.beyond.section}.possessed"]),
    Feed("local-control", "TS 2.2.1",
         say("`X.local_control` is on while a local box has taken over the section beyond."),
         "local_control",
         lambda layout, signal: (f"{box.id}.taken" for box in layout.local_areas if signal in box.signals)),
    Feed("counter-reset", "TS 2.2.1",
         say("`X.counter_reset` is on during an admitted reset of the section before or beyond."),
         "counter_reset", _resets),
    Feed("before-occupied", "TS 2.2.1",
         say("`X.before_occupied` is on while the section before the signal reads occupied."),
         "before_occupied", lambda layout, signal: [f"{signal.before.section}.reading"]),
    Feed("beyond-occupied", "TS 2.2.1",
         say("`X.beyond_occupied` is on while the section beyond the signal reads occupied."),
         "beyond_occupied", lambda layout, signal: [f"{signal.beyond.section}.reading"]),
)

REVERSAL = Table(
    say("And for a reversing move:"),
    Rule["Elimination"](
        "reversal-route", "TS 2.2.1",
        say("`X.reversal_route` is on while a route is set from the next signal. Of several next signals, "
            "only one that a locked way leads to counts, if there is such a way."),
        lambda place: any(place.port.is_active(way.route) for way in place.locked_ways or place.ways),
        "reversal_route"),
    Rule["Elimination"](
        "reversal-locked", "TS 2.2.1",
        say("`X.reversal_locked` is on while every section up to that signal is locked for the opposite "
            "direction, with its points detected, and no setting, cancelling or emergency release running."),
        lambda place: bool(place.locked_ways), "reversal_locked"),
)
# fmt: on


class Elimination(Unit):
    ways: list[_Reversal]
    locked_ways: list[_Reversal]

    def __init__(self, layout: Layout, signal: Signal) -> None:
        name = self.name = signal.id
        self.group = Group(f"{name}.elimination", "elimination", name)
        self._sources = {f"{name}.{feed.input}": list(feed.sources(layout, signal)) for feed in FEEDS.rows}
        # A move reverses only out of sections that were locked for the opposite direction.
        back = SIDE_NAMES[-signal.direction]
        self.ways = []
        for path in layout.paths(signal.beyond, signal.direction, as_train=False):
            if following := layout.signal_after(path[-1].piece, signal.direction):
                sections = dict.fromkeys(way.piece.section for way in path)
                lie = [f"{way.point.id}.{way.position}" for way in path if way.point]
                locks = (*(f"{section}.claimed_{back}" for section in sections), *lie)
                releases = tuple(
                    f"{section}.{link}" for section in sections for link in ("unsettled", "releasing")
                )
                self.ways.append(_Reversal(f"{following.id}.has_route", locks, releases))
        self.drives = (*self._sources, *(f"{name}.{rule.result}" for rule in REVERSAL.rows))
        self.watches = (
            *(source for sources in self._sources.values() for source in sources),
            *(link for each in self.ways for link in (each.route, *each.locks, *each.releases)),
        )

    def react(self, changed: Set[str]) -> None:
        is_active = self.port.is_active
        self.locked_ways = [
            way
            for way in self.ways
            if all(map(is_active, way.locks)) and not any(map(is_active, way.releases))
        ]

    def outputs(self) -> dict[str, str]:
        is_active = self.port.is_active
        outputs = {name: on_if(any(map(is_active, sources))) for name, sources in self._sources.items()}
        return outputs | {f"{self.name}.{rule.result}": on_if(rule.holds(self)) for rule in REVERSAL.rows}
