"""A layout with its names resolved and checked: what stands where along the track."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from state_machines.interlocking.lines import Fitting, working_of
from state_machines.interlocking.local_area import LocalArea, local_area
from state_machines.interlocking.options import (
    Z1,
    CircuitOptions,
    LayoutOptions,
    LocalBoxOptions,
)
from state_machines.interlocking.pointwork import Pointwork
from state_machines.interlocking.signalled_track import SignalledTrack
from state_machines.interlocking.signals import Signal
from state_machines.interlocking.strip_lamps import toe_lamps
from state_machines.interlocking.track import LEFT, RIGHT, Piece
from state_machines.options import OptionError
from state_machines.texts import say

__all__ = ["Layout", "Line", "LocalArea", "Signal"]

_CODED_OFFSET, _GREATEST_OFFSET = 1, 100  # metres (2021 2.1)


class Line(NamedTuple):
    """The open line, from an entry signal to the edge of the layout."""

    neighbour: str
    piece: Piece
    inward: int


class Layout(SignalledTrack):
    """`throats` gives the throat of each VNPN detection place. Raises `OptionError`."""

    def __init__(self, options: LayoutOptions, throats: Mapping[str, str]) -> None:
        super().__init__(options, throats)
        self.pointwork = Pointwork(options, self.track)
        self.is_z1 = options.desk == Z1
        for index, name in enumerate(self.sections):
            self._check_section(name, ("section", index))
        self.toe_lamps = {
            name: toe_lamps(self.track, name, self.is_z1) if self.is_detected(name) else {}
            for name in self.sections
        }
        self.lines = {
            section.id: self._line(section.id, section.line, index)
            for index, section in enumerate(options.section)
            if section.line
        }
        self.workings = {
            section.id: working
            for index, section in enumerate(options.section)
            if (working := working_of(section, "section", index))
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

    def entry_of(self, line: str) -> Signal:
        _, piece, inward = self.lines[line]
        signal = self.signal_after(piece, inward)
        assert signal
        return signal

    def block_of(self, line: str | None) -> Fitting | None:
        working = self.workings.get(line or "")
        if not (line and working and working.block):
            return None
        section, entry = self.sections[line], self.entry_of(line)
        throat = entry.beyond.section
        return Fitting(
            line,
            working.block,
            section.fittings,
            section.priority,
            section.reclear,
            entry.id,
            throat,
            self.is_detected(throat),
        )

    def needs_registering(self, line: str | None) -> bool:
        """Whether it has Evidence odjezdu (Z1 8.1.9.1 i)."""
        return self.is_z1 and line in self.lines and not self.block_of(line)

    def is_shown(self, section: str) -> bool:
        """Whether its occupancy lights its strip and holds a signal."""
        return section not in self.workings or self.workings[section].detects_line

    def has_counter(self, section: str) -> bool:
        return (self.sections[section].detection or self.options.detection) == "counter"

    def is_detected(self, section: str) -> bool:
        return self.sections[section].detection != "none"

    def has_circuit_alone(self, section: str) -> bool:
        return self.is_detected(section) and not self.has_counter(section)

    def lasting_reading(self, section: str) -> str:
        """The element that must show clear before the section frees anything."""
        return f"{section}.lately_occupied" if self.has_circuit_alone(section) else f"{section}.reading"

    def _check_section(self, name: str, key: tuple[str | int, ...]) -> None:
        if self.sections[name].goods and self.sections[name].line:
            raise OptionError(
                say("A line cannot be a goods track."), say("Remove one of the two keys."), *key, "goods"
            )
        if self.is_detected(name):
            return
        crossed = (piece for each in self.track.diamonds.values() for line in each.lines for piece in line)
        has_points = any(not point.is_derailer for point in self.pointwork.powered_in(name))
        if has_points or any(piece.section == name for piece in crossed):
            raise OptionError(
                say("Section {section} has a point or diamond, so it needs detection.", section=name),
                say("Give that equipment a section of its own, or put a point under a lock."),
                *(*key, "detection"),
            )

    def _line(self, section: str, neighbour: str, index: int) -> Line:
        for number, derailer in enumerate(self.options.derailer):
            if self.track.points[derailer.id].section == section:
                cause = say("The derailer {id} stands on the open line.", id=derailer.id)
                raise OptionError(cause, say("Move it into a siding."), "derailer", number, "at")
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
        if lines := [name for name in box.sections if self._known(name, *key) in self.lines]:
            raise OptionError(
                say("{section} is the open line.", section=lines[0]),
                say("Leave it out of the box's area."),
                *key,
            )
        try:
            return local_area(
                box, self.track, self.pointwork, self.signals.values(), partial(self.paths, as_train=False)
            )
        except OptionError as error:
            raise OptionError(error.cause, error.remedy, *(error.path or key)) from None
