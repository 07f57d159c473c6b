"""The present moment as the judge sees it: element values, the track and the vehicles on it."""

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from panel.exercises.judge.deeds import Deeds
from panel.office.unit import Office
from state_machines.timers import MINUTE, SECOND
from state_machines.unit import Port

# Imported only for a station with a layout: start-up time counts.
if TYPE_CHECKING:
    from panel.exercises.geography import Geography
    from panel.trains.train import Train
    from state_machines.interlocking.layout import Signal
    from state_machines.interlocking.routes import Route
    from state_machines.interlocking.track import Piece, Point

TIME_TO_NOTICE = 10 * SECOND
TIME_TO_ACT = MINUTE  # on a permission that was given before the trouble showed


class RoadAhead(NamedTuple):
    crossing: str
    signals: "tuple[Signal, ...]"  # those that the train must pass first


class Scene:
    def __init__(self, office: Office, port: Port) -> None:
        self.office, self.world, self.directory = office, office.world, office.directory
        self.values, self.is_active = port.values, port.is_active
        self.deeds = Deeds(office.world)
        self.acts_end = inf  # when the student finished, or the time ran out
        self.was_cut_off = False  # by the time limit
        self.next_wake = inf
        self._port = port
        self._geography: Geography | None = None
        if office.directory.plan:
            from panel.exercises import geography

            self._geography = geography.Geography(office.directory.plan)

    @property
    def now(self) -> int:
        return self._port.now

    @property
    def geography(self) -> "Geography":
        assert self._geography
        return self._geography

    def has_lasted(self, since: float | None, duration: int) -> bool:
        """If not yet, the judge looks again when it has."""
        if since is None:
            return False
        if self.now < since + duration:
            self.next_wake = min(self.next_wake, since + duration)
        return self.now >= since + duration

    def is_known(self, shown: float | None, duration: int = TIME_TO_NOTICE) -> bool:
        """Whether the student has had that long. What shows after the finish is a duty missed, no more."""
        return shown is not None and shown <= self.acts_end and self.has_lasted(shown, duration)

    def lie(self, point: "Point") -> str:
        return self.values[f"{point.id}.position"]

    def is_clear(self, signal: "Signal") -> bool:
        return self.is_active(f"{signal.id}.aspect")

    def ignores_shunt_aspects(self, train: "Train") -> bool:
        """On the z1 desk a train moves on one only when it is told to."""
        return train.driver.needs_order and not train.driver.is_told_to_shunt

    def lets_go(self, signal: "Signal", train: "Train") -> bool:
        is_for_a_shunt = self.values[f"{signal.id}.aspect"] == "shunt" and self.ignores_shunt_aspects(train)
        return self.is_clear(signal) and not is_for_a_shunt

    def has_route(self, signal: "Signal") -> bool:
        return any(
            self.values[each.id] in ("locked", "in_use") for each in self.geography.routes_shown_by(signal)
        )

    def awaits_registering(self, route: "Route") -> bool:
        """On the z1 desk, Evidence odjezdu has not been pulled since this departure was chosen."""
        button, pressed = f"{route.line}.departure", self.deeds.pressed
        is_fitted = self.geography.layout.needs_registering(route.line)
        return (
            is_fitted
            and not self.is_clear(route.signal)
            and pressed.get(button, -inf) < pressed.get(route.button, 0)
        )

    def sections_under(self, train: "Train") -> set[str]:
        return {piece.section for piece, *_ in train.body.spans(train.head)}

    def pieces_ahead(self, train: "Train") -> "list[Piece]":
        """From the one under its head to the end of the track, as the points lie."""
        piece = train.body.legs[-1].piece
        return [piece, *(way.piece for way in self.geography.onward(piece, train.body.direction, self.lie))]

    def to_next_signal(self, train: "Train") -> "tuple[list[Piece], Signal | None]":
        piece, is_shunting = train.body.legs[-1].piece, train.driver.mode == "shunting"
        ways, signal = self.geography.to_next_signal(piece, train.body.direction, self.lie, is_shunting)
        return [way.piece for way in ways], signal

    def roads_ahead(self, train: "Train") -> Iterator[RoadAhead]:
        """Those that its head has yet to reach."""
        leg, direction = train.body.legs[-1], train.body.direction
        signals: tuple[Signal, ...] = ()
        for piece in self.pieces_ahead(train):
            for road in self.geography.roads_on.get(piece, ()):
                metres = road.offset if direction > 0 else piece.length - road.offset
                if piece is not leg.piece or train.head < leg.start + metres:
                    yield RoadAhead(road.crossing, signals)
            if signal := self.geography.binding_signal(piece, direction, train.driver.mode == "shunting"):
                signals += (signal,)

    def has_order(self, train: "Train", crossing: str) -> bool:
        """The measures in force have already given theirs."""
        return crossing in train.driver.cautions or crossing in train.driver.own_cautions

    def is_stopped_by_radio(self, train: "Train") -> bool:
        return self.office.drivers.is_stopped_by_radio(train)
