"""Tells the VNPN when passing one signal is no overrun (TS 2.2.1)."""

from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from state_machines.elements import OFF, ON, Group, on_if
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking.layout import Layout, LocalArea, Signal
from state_machines.interlocking.signals import PLACE
from state_machines.interlocking.track import SIDE_NAMES
from state_machines.rules import Row, Rule, Table
from state_machines.texts import say
from state_machines.unit import Port, Unit


class _Reversal(NamedTuple):
    """One way from the place to a next signal, from which a reversing route may be set."""

    route: str
    sections: tuple[
        tuple[str, str], ...
    ]  # for each: locked for the opposite direction, or arrived in from it
    lie: tuple[str, ...]  # all of these must be active
    releases: tuple[str, ...]  # and none of these


@dataclass(eq=False)
class Feed(Row):
    """An input of a detection place, which is on while any of its sources is."""

    input: str
    sources: Callable[[Layout, Signal], Iterable[str]]


def _is_in(area: LocalArea, signal: Signal) -> bool:
    """Nothing stops a shunt at a place with no signal, so the box's whole reach counts."""
    return signal in area.signals or (
        signal.type == PLACE and {signal.before.section, signal.beyond.section} <= set(area.reach)
    )


def _resets(layout: Layout, signal: Signal) -> Iterable[str]:
    """The sensor, on the joint, is part of both sections."""
    sections = (signal.before.section, signal.beyond.section)
    return (f"{name}.resetting" for name in sections if layout.has_counter(name))


# fmt: off
FEEDS = Table(
    say("What the interlocking tells the detection place `X`:"),
    Feed("route", "TS 2.2.1", say("`X.route` is on while a route gives leave to pass the signal, and no "
                                  "movement has used that up. Beside track with no detection, a movement "
                                  "that has begun to pass keeps it."),
         "route", lambda layout, signal: [f"{signal.id}.authorised"]),
    Feed("track-possession", "TS 2.2.1",
         say("`X.track_exclusion` is on while a possession of the section beyond is in force."),
         "track_exclusion", lambda layout, signal: [f"{signal.beyond.section}.possessed"]),
    Feed("local-control", "TS 2.2.1",
         say("`X.local_control` is on while a local box has taken over the section beyond."),
         "local_control",
         lambda layout, signal: (f"{box.id}.taken" for box in layout.local_areas if _is_in(box, signal))),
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
        lambda place: any(map(place.port.is_active,
                              [way.route for way in place.locked_ways] or place.next_routes)),
        "reversal_route"),
    Rule["Elimination"](
        "reversal-locked", "TS 2.2.1",
        say("`X.reversal_locked` is on while every section up to that signal is locked for the opposite "
            "direction, with its points detected, and no setting, cancelling or emergency release running. "
            "A destination may instead be occupied since the arrival that freed it (note 4)."),
        lambda place: bool(place.locked_ways), "reversal_locked"),
)
# fmt: on


class Elimination(Unit):
    ways: list[_Reversal]
    locked_ways: list[_Reversal]
    next_routes: tuple[str, ...]

    def __init__(self, layout: Layout, signal: Signal) -> None:
        name = self.name = signal.id
        self.group = Group(f"{name}.elimination", "elimination", name)
        if signal.type == PLACE:
            self.elements = el.fitted("signal", name, (), ("authorised", "used", "astride"))
        self._sources = {f"{name}.{feed.input}": list(feed.sources(layout, signal)) for feed in FEEDS.rows}
        # A move reverses only out of sections that were locked for the opposite direction.
        back = SIDE_NAMES[-signal.direction]
        self.ways = []
        for path in layout.paths(layout.way_past(signal), signal.direction, as_train=False):
            if following := layout.signal_after(path[-1].piece, signal.direction):
                sections = dict.fromkeys(way.piece.section for way in path)
                lie = [way.point.detected(way.position) for way in path if way.point]
                locks = tuple((f"{name}.claimed_{back}", f"{name}.arrived_{back}") for name in sections)
                releases = tuple(
                    f"{section}.{link}" for section in sections for link in ("unsettled", "releasing")
                )
                self.ways.append(_Reversal(f"{following.id}.has_route", locks, tuple(lie), releases))
        self._before, self._beyond = signal.before.section, signal.beyond.section
        self._is_unseen = not (layout.is_detected(self._before) and layout.is_detected(self._beyond))
        self._authorised = f"{name}.authorised"
        self._astride, self._stored = f"{name}.astride", f"{name}.stored.leave"
        self._claimed = f"{self._beyond}.claimed_{SIDE_NAMES[signal.direction]}"
        self.drives = (*self._sources, f"{name}.used", *(f"{name}.{rule.result}" for rule in REVERSAL.rows))
        self.next_routes = tuple(dict.fromkeys(way.route for way in self.ways))
        # Every way begins with the section beyond. Until that is locked, the rest of the throat is no matter.
        self._first_locks = self.ways[0].sections[0] if self.ways else ()
        always = {
            *(source for sources in self._sources.values() for source in sources),
            *(*self.next_routes, *self._first_locks),
            *(self._before, self._beyond, self._astride, self._claimed),
        }
        self.ignores_when_idle = (
            frozenset(link for way in self.ways for link in (*way.lie, *way.releases, *chain(*way.sections)))
            - always
        )
        self.watches = (*always, *self.ignores_when_idle)

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.leave = port.machine(charts.LEAVE)
        self.leave.resume(memory.get(self._stored))

    def react(self, changed: Set[str]) -> None:
        is_active = self.port.is_active
        self.is_idle = not any(map(is_active, self._first_locks))
        self.locked_ways = [
            way
            for way in (() if self.is_idle else self.ways)
            if all(map(is_active, way.lie))
            and all(is_active(claimed) or is_active(arrived) for claimed, arrived in way.sections)
            and not any(map(is_active, way.releases))
        ]
        self._follow_axles(changed)

    def _follow_axles(self, changed: Set[str]) -> None:
        """The place goes by the axles themselves, so a failed section or a lost shunt does not mislead it."""
        is_active = self.port.is_active
        is_locked = is_active(self._claimed)
        if not (is_locked or self._keeps_leave):
            self.leave.fire("unlocked")
            return
        is_passing = is_active(self._astride) or (is_active(self._beyond) and is_active(self._before))
        if is_passing and (not self._is_unseen or is_active(self._authorised)):
            self.leave.fire("enter")
        if not (is_active(self._beyond) or is_active(self._astride)):
            self.leave.fire("back_out")
        elif any(not is_active(each) and each in changed for each in (self._astride, self._before)):
            self.leave.fire("pass")
        if not (is_locked or self._keeps_leave):
            self.leave.fire("unlocked")

    @property
    def _keeps_leave(self) -> bool:
        """Beside track with no detection, a route may be freed before its movement is wholly past."""
        return self._is_unseen and self.leave.is_in("passing")

    def outputs(self) -> dict[str, str]:
        is_active = self.port.is_active
        outputs = {name: on_if(any(map(is_active, sources))) for name, sources in self._sources.items()}
        if self._keeps_leave:
            outputs[f"{self.name}.route"] = ON
        if is_used := self.leave.is_in("used"):
            outputs[f"{self.name}.route"] = OFF
        outputs[f"{self.name}.used"] = on_if(is_used)
        return outputs | {f"{self.name}.{rule.result}": on_if(rule.holds(self)) for rule in REVERSAL.rows}

    def memory(self) -> dict[str, str]:
        return {self._stored: self.leave.state}
