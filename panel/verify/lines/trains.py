"""The trains of a line's search. Each is at one of a few places, and goes to the next in one move."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from panel.verify.buttons import Steps, granting, pulling, registering, setting
from panel.verify.lines.passes import LinePass
from panel.verify.lines.rig import SETTLE
from panel.verify.watchers.scene import PROCEED, Span, Vehicle
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import Piece

# Before our exit signal; past it; on the line, away from us or towards us; with its head past the entry
# signal; wholly past it; and what it has left on the line.
WAITING, LEAVING, GOING, COMING, ENTERING, INSIDE, WAGONS = range(7)
_ON_THE_LINE, _IN_THE_THROAT = (GOING, COMING, ENTERING, WAGONS), (LEAVING, ENTERING, INSIDE)
_OUTWARD = (WAITING, LEAVING, GOING)


class Train(NamedTuple):
    name: str
    place: int


Trains = tuple[Train, ...]


class Beat(NamedTuple):
    steps: Steps
    trains: Trains | None = None  # where they are, from its first step on
    mover: str = ""


Beats = Sequence[Beat]


def is_throat_empty(trains: Trains) -> bool:
    return not any(each.place in _IN_THE_THROAT for each in trains)


def has_outward(trains: Trains) -> bool:
    return any(each.place in _OUTWARD for each in trains)


class Traffic:
    def __init__(self, plan: Plan, line_pass: LinePass) -> None:
        self._plan, self._pass, self._line = plan, line_pass, line_pass.line
        layout, line = plan.layout, line_pass.line
        self._edge, self._entry = layout.lines[line], layout.entry_of(line)
        self._throat, self._has_block = self._entry.beyond.section, bool(layout.block_of(line))
        self._far_arrival = (f"tap {line}.far.arrival",) if self._has_block else ()

    def setting_entry(self, route: Route) -> Steps:
        """At a junction it leads onto another line, whose block is first made ready."""
        plan, onward = self._plan, route.destination
        ready = (
            (f"restore {onward}.block", *granting(plan.layout, onward, to_us=True)) if route.has_block else ()
        )
        return *ready, *setting(plan, route), SETTLE, *registering(plan, route), SETTLE

    def as_vehicle(self, train: Train) -> Vehicle:
        line, throat, route = self._edge.piece, self._entry.beyond, self._pass.departure
        places: dict[int, Sequence[Piece]] = {ENTERING: [line, throat], INSIDE: [throat]}
        if route:
            places |= {WAITING: [route.signal.before], LEAVING: [route.signal.beyond]}
        covers = tuple(Span(piece, 0, piece.length) for piece in places.get(train.place, [line]))
        ahead = (route.signal.beyond,) if route and train.place == WAITING else ()
        direction = -self._edge.inward if train.place in _OUTWARD else self._edge.inward
        return Vehicle(train.name, direction, covers, ahead, obeys=True, is_shunting=False)

    def moves(self, trains: Trains, values: Mapping[str, str], is_set: Mapping[str, bool]) -> Iterator[Beats]:
        """`is_set` says whether a `departure` stands, and whether an `entry` does."""
        if len(trains) < self._pass.most_trains:
            name = next(each for each in "AB" if all(train.name != each for train in trains))
            if is_throat_empty(trains) and not is_set["entry"]:
                yield from self._departures(name, trains, values)
            yield from self._from_afar(name, trains, values)
        for train in trains:
            others = tuple(each for each in trains if each is not train)
            if train.place != COMING:
                yield from self._onward(train, others)
            elif is_throat_empty(others) and not is_set["departure"]:
                yield from self._entries(train, others, values, is_set["entry"])
            if train.place in (GOING, COMING) and self._pass.is_irregular and not others:
                yield [Beat((), (train._replace(place=GOING + COMING - train.place),))]

    def _may_go_by_order(self, trains: Trains, values: Mapping[str, str], sender: str) -> bool:
        """Outside its own passes, only as telephone working sends one, while the block will not."""
        if self._pass.is_irregular or (not self._has_block and sender == "them"):
            return True
        if trains or not self._has_block:
            return self._pass.is_followed
        holder = values[f"{self._line}.holder"]
        is_stuck = values[f"{self._line}.block"] == "blocked" and holder in (sender, "none")
        is_held_up = self._pass.has_emergency_route or any(values[name] == "on" for name in self._pass.faults)
        return is_stuck or (is_held_up and holder == sender)

    def _departures(self, name: str, trains: Trains, values: Mapping[str, str]) -> Iterator[Beats]:
        route = self._pass.departure
        if any(each.place == COMING for each in trains):
            return
        if route:
            yield from self._past_the_exit(name, trains, values, route)
        elif self._may_go_by_order(trains, values, "us"):
            steps = (f"occupy {self._line}", SETTLE)
            yield [Beat(steps, _with(trains, name, GOING), name)]

    def _past_the_exit(
        self, name: str, trains: Trains, values: Mapping[str, str], route: Route
    ) -> Iterator[Beats]:
        track, first = route.signal.before.section, route.sections[0]

        def going(before: Steps = (), after: Steps = ()) -> Beats:
            return [
                Beat((f"occupy {track}",), _with(trains, name, WAITING), name),
                Beat(before),
                Beat((f"occupy {first}", f"clear {track}"), _with(trains, name, LEAVING), name),
                Beat((*after, SETTLE)),
            ]

        is_seen = self._plan.layout.is_detected(first)
        if values[f"{route.signal.id}.aspect"] == PROCEED:
            # Where nothing puts the signal back behind a train, the dispatcher must.
            if is_seen or not has_outward(trains):
                yield going()
            if is_seen and not self._pass.is_short:
                yield going(pulling(route.button))
        elif self._may_go_by_order(trains, values, "us"):
            yield going()
            common = f"routes.{route.shown_by.throat}.calling_on"
            if self._pass.is_irregular and common in values:
                start = route.button
                yield going((f"push {common}", f"pull {start}"), (f"release {start}", f"release {common}"))

    def _from_afar(self, name: str, trains: Trains, values: Mapping[str, str]) -> Iterator[Beats]:
        if has_outward(trains):
            return
        is_clear = values.get(f"{self._line}.far.exit") == "on" and values[self._line] == "clear"
        if is_clear or self._may_go_by_order(trains, values, "them"):
            freeing = (f"set {self._line}.far.departure off",) if self._has_block and is_clear else ()
            yield [
                Beat((f"occupy {self._line}",), _with(trains, name, COMING), name),
                Beat((*freeing, SETTLE)),
            ]

    def _entries(
        self, train: Train, others: Trains, values: Mapping[str, str], is_set: bool
    ) -> Iterator[Beats]:
        route, name, button = self._pass.entry, train.name, f"{self._entry.id}.calling_on"
        entering = Beat((f"occupy {self._throat}",), _with(others, name, ENTERING), name)
        is_failed = values.get(f"{self._throat}.fault") == "on"
        if route and not is_set and not is_failed:
            yield [Beat(self.setting_entry(route)), entering, Beat((SETTLE,))]
        if is_set or self._pass.is_irregular:
            yield [entering, Beat((SETTLE,))]
        if self._pass.is_irregular or is_failed or not route:
            calling, letting_go = Beat((f"push {button}",)), Beat((f"release {button}", SETTLE))
            yield [calling, entering, letting_go]
            yield [calling, entering, self._off_the_line(name, others, INSIDE), letting_go]

    def _onward(self, train: Train, others: Trains) -> Iterator[Beats]:
        name, is_irregular, settle = train.name, self._pass.is_irregular, Beat((SETTLE,))
        if train.place == LEAVING and self._pass.departure:
            sections = self._pass.departure.sections
            onto = Beat((f"occupy {self._line}", f"clear {sections[-1]}"), _with(others, name, GOING), name)
            yield [Beat(_running(sections), None, name), onto, settle]
        elif train.place == GOING:
            gone = self._off_the_line(name, others)
            yield [gone, Beat(self._far_arrival), settle]
            if is_irregular:
                yield [gone, settle]
                yield [Beat(self._far_arrival, _with(others, name, WAGONS)), settle]
        elif train.place == ENTERING:
            yield [self._off_the_line(name, others, INSIDE), settle]
            if is_irregular:
                yield [Beat((f"clear {self._throat}",), _with(others, name, COMING), name), settle]
                yield [Beat(self._running_in(), _with(others, name, WAGONS), name), settle]
        elif train.place == INSIDE:
            yield [Beat(self._running_in(), others, name), settle]
        elif train.place == WAGONS:
            yield [self._off_the_line(name, others), settle]

    def _running_in(self) -> Steps:
        route = self._pass.entry
        way = (*route.sections, *filter(None, [route.line])) if route else (self._throat,)
        freeing = [f"restore {way[-1]}.block"] if route and route.has_block else []
        return *_running(way), f"clear {way[-1]}", *freeing

    def _off_the_line(self, name: str, others: Trains, place: int | None = None) -> Beat:
        steps = () if any(each.place in _ON_THE_LINE for each in others) else (f"clear {self._line}",)
        return Beat(steps, others if place is None else _with(others, name, place), name)


def _with(others: Trains, name: str, place: int) -> Trains:
    return tuple(sorted([*others, Train(name, place)]))


def _running(sections: Sequence[str]) -> Steps:
    return tuple(
        step for last, new in pairwise(sections) for step in (f"occupy {new}", f"clear {last}", SETTLE)
    )
