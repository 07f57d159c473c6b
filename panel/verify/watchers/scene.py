"""All that the watchers of a layout can see: element values, the time, the track and the vehicles."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from state_machines.events import Event
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.track import Piece, Way

PROCEED, SHUNT, STOP = "proceed", "shunt", "stop"
PERMISSIVE = (PROCEED, SHUNT)


class Span(NamedTuple):
    piece: Piece
    left: float  # metres from the piece's left end, like `right`
    right: float


class Vehicle(NamedTuple):
    name: str
    direction: int
    covers: tuple[Span, ...]  # from its tail
    ahead: tuple[Piece, ...]  # the further pieces that it can no longer stop short of
    obeys: bool  # it runs by the aspects alone, and nobody has overridden the equipment
    is_shunting: bool
    speed: float = 0  # km/h, where that is known

    @property
    def pieces(self) -> list[Piece]:
        return [span.piece for span in self.covers]

    def is_astride(self, signal: Signal) -> bool:
        pieces = self.pieces
        return signal.before in pieces and signal.beyond in pieces


class Moment(NamedTuple):
    """An event, or the end of a timer, and what came of it."""

    event: Event | None
    changed: Mapping[str, str]
    reported: Sequence[str] = ()  # the subjects of the journal's messages


@dataclass
class Scene:
    layout: Layout
    values: Mapping[str, str]
    vehicles: Sequence[Vehicle] = ()
    now: int = 0
    # Whatever the watchers remember, so that a search can save and compare it.
    notes: dict[tuple[str, str], Hashable] = field(default_factory=dict)

    def is_lit(self, lamp: str) -> bool:
        return self.values[lamp] != "off"

    def is_idle(self, section: str) -> bool:
        """Its strip is dark: neither locked nor occupied."""
        return self.values[f"{section}.white"] == self.values[f"{section}.red"] == "off"

    def is_under_local_box(self, signal: Signal) -> bool:
        boxes = self.layout.options.local_box
        return any(signal.beyond.section in box.sections and self.is_lit(f"{box.id}.taken") for box in boxes)

    def step_from(self, piece: Piece, direction: int) -> Way | None:
        """As the blades truly lie. A facing point in mid-throw is taken by its first leg."""
        ways = self.layout.track.onward(piece, direction)
        if len(ways) == 2 and ways[1].point and self.lie_of(ways[1].point.id) == ways[1].position:
            return ways[1]
        return ways[0] if ways else None

    def lie_of(self, point: str) -> str:
        return self.values[f"{point}.position"]

    def way_from(self, signal: Signal, *, as_train: bool) -> list[Way]:
        """What its aspect leads over: to the next signal that binds, and for a train onto the line too."""
        ways = [Way(signal.beyond)]
        while way := self.step_from(ways[-1].piece, signal.direction):
            following = self.layout.signal_after(ways[-1].piece, signal.direction)
            if following and (following.is_main or not as_train):
                break
            if way.piece.section in self.layout.lines and not as_train:
                break
            ways.append(way)
        return ways

    def signals_along(self, ways: Sequence[Way], direction: int) -> Iterator[Signal]:
        """Those that a movement passes between the first piece and the last."""
        return filter(None, (self.layout.signal_after(way.piece, direction) for way in ways[:-1]))
