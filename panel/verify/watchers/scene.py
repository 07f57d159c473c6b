"""All that the watchers of a layout can see: element values, the time, the track and the vehicles."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from state_machines.events import Event
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.track import Piece, Point, Way

PROCEED, SHUNT, STOP = "proceed", "shunt", "stop"
PERMISSIVE = (PROCEED, SHUNT)
EMPTY = ("off", "clear")
_UNDETECTING = ("telephone", "rpb")
SENT_TO = "sent to"  # noted for a signal: the section whose end button was pushed for it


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
    is_running: bool = False  # as a train, so that it could not stop for what it sees
    may_shunt: bool = True  # it is a shunter, or has been told to shunt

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

    def __post_init__(self) -> None:
        sections = self.layout.sections
        self.dark_lines = {name for name in self.layout.lines if sections[name].working in _UNDETECTING}

    def is_lit(self, lamp: str) -> bool:
        return self.values[lamp] != "off"

    def white(self, section: str) -> str:
        """A section with no detection has no lamps."""
        return self.values.get(f"{section}.white", "off")

    def holds_signals(self, section: str) -> bool:
        """Whether a vehicle there does. None does on a line that is worked by telephone or by the RPB."""
        return self.layout.is_detected(section) and section not in self.dark_lines

    def occupancy(self, section: str) -> str:
        """The element that shows it occupied: its red strip, or its reading where that stays dark."""
        return f"{section}.reading" if section in self.dark_lines else f"{section}.red"

    def is_red(self, section: str) -> bool:
        return self.values.get(self.occupancy(section), "off") not in EMPTY

    def is_idle(self, section: str) -> bool:
        """Its strip shows that it is neither locked nor occupied."""
        return self.values.get(f"{section}.white") == "off" and not self.is_red(section)

    def first_seen(self, signal: Signal) -> str:
        """The first section beyond it that has detection, if its way has one."""
        is_detected, name = self.layout.is_detected, signal.beyond.section
        if is_detected(name):
            return name
        sections = (way.piece.section for way in self.way_from(signal, as_train=False))
        return next(filter(is_detected, sections), name)

    def is_entered(self, signal: Signal) -> bool:
        return self.is_red(self.first_seen(signal))

    def is_under_local_box(self, signal: Signal) -> bool:
        boxes = self.layout.options.local_box
        return any(signal.beyond.section in box.sections and self.is_lit(f"{box.id}.taken") for box in boxes)

    def is_detected(self, point: Point, position: str) -> bool:
        """The + and − lamps are no guide: the z1 desk keeps them dark."""
        return all(
            self.lie_of(each.id) == position
            and not (self.is_lit(f"{each.id}.fault") or self.is_lit(f"{each.id}.lost"))
            for each in self.layout.pointwork.moving_with(point)
        )

    def key_lamp(self, point: Point) -> str:
        """That of its lock: flashing with the consent, and steady with the key out."""
        lock = self.layout.pointwork.lock_of.get(point)
        return self.values[f"{lock.id}.offered"] if lock else "off"

    def step_from(self, piece: Piece, direction: int) -> Way | None:
        """As the blades truly lie. A facing point in mid-throw is taken by its first leg."""
        ways = self.layout.track.onward(piece, direction)
        if len(ways) == 2 and ways[1].point and self.lie_of(ways[1].point.id) == ways[1].position:
            return ways[1]
        return ways[0] if ways else None

    def lie_of(self, point: str) -> str:
        return self.values[f"{point}.position"]

    def way_from(self, signal: Signal, *, as_train: bool, past_goods: bool = False) -> list[Way]:
        """What its aspect leads over: to the next signal that binds, and for a train onto the line too.

        A train runs on from the end of its track past the group signal. A shunt may end on a goods track.
        """
        layout, direction = self.layout, signal.direction
        ways = [layout.way_past(signal)]
        while way := self.step_from(piece := ways[-1].piece, direction):
            following = layout.binding_signal(piece, direction, as_train=as_train)
            if following and not (as_train and signal.is_track_end and signal.name in following.tracks):
                break
            if not as_train and way.piece.section in layout.lines:
                break
            if not (as_train or past_goods) and self._ends_shunt(signal, piece, way):
                break
            ways.append(way)
        return ways

    def _ends_shunt(self, signal: Signal, piece: Piece, way: Way) -> bool:
        layout = self.layout
        if not layout.sections[piece.section].goods:
            return False
        if way.point and way.point.is_derailer and layout.pointwork.is_by_hand(way.point):
            return True
        is_sent_on = self.notes.get((SENT_TO, signal.id), piece.section) != piece.section
        return not (is_sent_on or layout.sections[way.piece.section].goods)

    def passed_along(self, first: Signal, ways: Sequence[Way]) -> Iterator[Signal]:
        """The signals and detection places that a movement passes, from `first` to the last piece."""
        for piece in (first.before, *(way.piece for way in ways[:-1])):
            yield from self.layout.all_after(piece, first.direction)
