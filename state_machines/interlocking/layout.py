"""A layout with its names resolved and checked: what stands where along the track."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

from state_machines.interlocking.options import (
    CircuitOptions,
    LayoutOptions,
    LocalBoxOptions,
    SignalOptions,
)
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Track, Way, spelt
from state_machines.options import OptionError
from state_machines.texts import say

_MOST_PATHS = 200
_CODED_OFFSET, _GREATEST_OFFSET = 1, 100  # metres (2021 2.1)


@dataclass(frozen=True, eq=False)
class Signal:
    id: str
    type: str
    direction: int
    before: Piece
    beyond: Piece
    throat: str  # for calling-on
    vnpn_throat: str | None  # that of its detection place

    @property
    def has_detection(self) -> bool:
        return self.vnpn_throat is not None

    @property
    def is_main(self) -> bool:
        return self.type != "shunt"

    @property
    def route_kinds(self) -> tuple[str, ...]:
        return {"entry": ("train",), "exit": ("train", "shunt"), "shunt": ("shunt",)}[self.type]


class Line(NamedTuple):
    """The open line, from an entry signal to the edge of the layout."""

    neighbour: str
    piece: Piece
    inward: int


class LocalArea(NamedTuple):
    id: str
    points: tuple[str, ...]
    signals: tuple[Signal, ...]  # those that lead into it
    reach: tuple[str, ...]  # its sections, and those that a vehicle can get to from them
    sections: tuple[str, ...] = ()


class Layout:
    """`throats` gives the throat of each VNPN detection place. Raises `OptionError`."""

    def __init__(self, options: LayoutOptions, throats: Mapping[str, str]) -> None:
        self.options = options
        self.sections = {section.id: section for section in options.section}
        self.track = Track(options)
        self.signals: dict[str, Signal] = {}
        self._signal_after: dict[tuple[Piece, int], Signal] = {}
        for index, signal in enumerate(options.signal):
            self._add_signal(signal, index, throats)
        self.lines = {
            section.id: self._line(section.id, section.line, index)
            for index, section in enumerate(options.section)
            if section.line
        }
        self.circuit_over: dict[str, CircuitOptions] = {}
        for index, circuit in enumerate(options.circuit):
            self._add_circuit(circuit, index)
        self.local_areas = [self._local_area(box, index) for index, box in enumerate(options.local_box)]
        self.area_of_point = {point: area.id for area in self.local_areas for point in area.points}
        if len(self.area_of_point) < sum(len(area.points) for area in self.local_areas):
            raise OptionError(
                say("Two local boxes work the same point."), say("Give it to one of them."), "local_box"
            )

    def has_counter(self, section: str) -> bool:
        return (self.sections[section].detection or self.options.detection) == "counter"

    def lasting_reading(self, section: str) -> str:
        """The element that must show clear before the section frees anything."""
        return f"{section}.reading" if self.has_counter(section) else f"{section}.lately_occupied"

    def signal_after(self, piece: Piece, direction: int) -> Signal | None:
        """The signal that a movement meets as it leaves `piece`."""
        return self._signal_after.get((piece, direction))

    def paths(self, start: Piece, direction: int, *, as_train: bool) -> Iterator[tuple[Way, ...]]:
        """Every way from `start` to the next signal that binds the movement, a line, or a buffer stop."""
        waiting: list[tuple[Way, ...]] = [(Way(start),)]
        found = 0
        while waiting:
            path = waiting.pop()
            signal = self.signal_after(path[-1].piece, direction)
            ways = self.track.onward(path[-1].piece, direction)
            is_bound = signal and (signal.is_main or not as_train)
            if ways and not is_bound and not self.line_after(path, direction):
                waiting += [(*path, way) for way in reversed(ways)]
                continue
            found += 1
            if found > _MOST_PATHS:
                cause = say(
                    "More than {limit} ways lead on from section {section}.",
                    limit=_MOST_PATHS,
                    section=start.section,
                )
                raise OptionError(cause, say("Divide them with signals."), "signal")
            yield path

    def line_after(self, path: Sequence[Way], direction: int) -> str | None:
        ways = self.track.onward(path[-1].piece, direction)
        return ways[0].piece.section if ways and self.sections[ways[0].piece.section].line else None

    def _known(self, section: str, *key: str | int) -> str:
        if section not in self.sections:
            nearest = get_close_matches(section.upper(), self.sections, n=1)
            remedy = (
                say("Did you mean '{name}'?", name=nearest[0])
                if nearest
                else say("Name one from the list of sections.")
            )
            raise OptionError(say("There is no section '{section}'.", section=section), remedy, *key)
        return section

    def _add_signal(self, options: SignalOptions, index: int, throats: Mapping[str, str]) -> None:
        key = ("signal", index)
        before, beyond = self._known(options.before, *key, "from"), self._known(options.beyond, *key, "to")
        joints = [
            (piece, direction, way.piece)
            for piece in self.track.pieces_of[before]
            for direction in (LEFT, RIGHT)
            for way in self.track.onward(piece, direction)
            if way.piece.section == beyond != before
        ]
        if len(joints) != 1:
            cause = (
                say("Sections {before} and {beyond} meet more than once.")
                if joints
                else say("Sections {before} and {beyond} do not meet.")
            )
            raise OptionError(
                cause.filled(before=before, beyond=beyond),
                say("A signal stands at the one joint of two sections: check both names and their drawings."),
                *key,
            )
        piece, direction, next_piece = joints[0]
        if other := self.signal_after(piece, direction):
            raise OptionError(
                say("Signal {other} stands there already.", other=other.id),
                say("Remove one of the two."),
                *key,
            )
        if (options.type == "entry") != bool(self.sections[before].line) or self.sections[beyond].line:
            raise OptionError(
                say("Signal {id} is of the wrong type for its place.", id=options.id),
                say(
                    'Only an entry signal stands at a section with line = "...", '
                    "and it leads from that section."
                ),
                *key,
            )
        is_west = (direction == RIGHT) == (options.type == "entry")
        vnpn_throat = throats.get(options.id)
        throat = options.throat or vnpn_throat or ("west" if is_west else "east")
        signal = Signal(options.id, options.type, direction, piece, next_piece, throat, vnpn_throat)
        self.signals[signal.id] = self._signal_after[piece, direction] = signal

    def _line(self, section: str, neighbour: str, index: int) -> Line:
        piece, *others = self.track.pieces_of[section]
        joined = [side for side in (LEFT, RIGHT) if self.track.onward(piece, side)]
        if others or len(joined) != 1:
            raise OptionError(
                say("Line {section} is not plain track with one free end.", section=section),
                say("Draw it from the edge of the desk to its entry signal, with no point."),
                *("section", index, "track"),
            )
        if not self.signal_after(piece, joined[0]):
            raise OptionError(
                say("No entry signal guards the station from line {section}.", section=section),
                say('Add one with type = "entry" and from = "{section}".', section=section),
                *("section", index),
            )
        return Line(neighbour, piece, joined[0])

    def _add_circuit(self, circuit: CircuitOptions, index: int) -> None:
        key = ("circuit", index, "sections")
        for section in circuit.sections:
            if not self.has_counter(self._known(section, *key)):
                cause = say(
                    "Section {section} has no axle counter for this circuit to overlap.", section=section
                )
                raise OptionError(cause, say('Give it detection = "counter", or leave it out here.'), *key)
            if section in self.circuit_over:
                cause = say(
                    "Circuit {circuit} covers section {section} already.",
                    circuit=self.circuit_over[section].id,
                    section=section,
                )
                raise OptionError(cause, say("List a section once, in one circuit."), *key)
            self.circuit_over[section] = circuit
        if not self.track.is_in_one_piece(circuit.sections):
            cause = say("The sections of circuit {circuit} do not touch.", circuit=circuit.id)
            raise OptionError(cause, say("List those between them too, or make it two circuits."), *key)
        limit = _GREATEST_OFFSET if circuit.code == "none" else _CODED_OFFSET
        if circuit.offset > limit:
            coded = say("without cab-signal code") if circuit.code == "none" else say("with cab-signal code")
            raise OptionError(
                say(
                    "The joints lie {offset:g} m from the counter's sensors. The letter of 2021 (2.1) allows "
                    "{limit} m {coded}.",
                    offset=circuit.offset,
                    limit=limit,
                    coded=coded,
                ),
                say("Move them closer."),
                *("circuit", index, "offset"),
            )

    def _local_area(self, box: LocalBoxOptions, index: int) -> LocalArea:
        key = ("local_box", index, "sections")
        own = list(dict.fromkeys(self._known(section, *key) for section in box.sections))
        if lines := [section for section in own if section in self.lines]:
            raise OptionError(
                say("{section} is the open line.", section=lines[0]),
                say("Leave it out of the box's area."),
                *key,
            )
        if not any(map(self.track.points_in, own)):
            raise OptionError(
                say("Local box {box} has no point to work.", box=box.id),
                say("List its points' sections."),
                *key,
            )
        ways = [
            way
            for section in own
            for piece in self.track.pieces_of[section]
            for direction in (LEFT, RIGHT)
            for path in self.paths(piece, direction, as_train=False)
            for way in path
        ]
        if stray := next((way.point for way in ways if way.point and way.point.section not in own), None):
            raise OptionError(
                say(
                    "No signal keeps this area's vehicles from point {point} at {at}.",
                    point=stray.id,
                    at=spelt(stray.at),
                ),
                say(
                    "Add section {section} to the area, or put a shunt signal before it.",
                    section=stray.section,
                ),
                *key,
            )
        return LocalArea(
            box.id,
            tuple(point.id for section in own for point in self.track.points_in(section)),
            tuple(signal for signal in self.signals.values() if signal.beyond.section in own),
            tuple(dict.fromkeys(way.piece.section for way in ways)),
            tuple(own),
        )
