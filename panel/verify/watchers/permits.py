"""What the station file rules out: ways, aspects and speeds."""

import re
from collections.abc import Iterator, Sequence

from panel.verify.watchers.invariants import Breach, Check, wrong_value
from panel.verify.watchers.scene import PERMISSIVE, PROCEED, SHUNT, STOP, Moment, Scene, Vehicle
from state_machines.elements import PLUS
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.track import Way
from state_machines.texts import say

# fmt: off
GOODS = Check(None, say("no train route starts on a goods track or uses one"))
NO_SHUNT = Check(None, say("a signal with shunt = false never allows shunting"))
FORBIDDEN = Check(None, say("no signal clears for a route that is forbidden"))
GROUP = Check(1, say("a group exit signal is clear just for the train of the track whose departure is set"))
SPEED = Check(None, say("a driver who obeys keeps to the speed of each section"))
TOLD = Check(None, say("a train that is no shunter moves on a shunt aspect only once it is told to"))
# fmt: on

_HEAD = "head"
_SPEED_MARGIN = 0.5  # km/h
_DASH = r"\s*[-‐‑‒–—−]\s*"


def checks_of(layout: Layout) -> Iterator[Check]:
    sections, signals = layout.options.section, layout.options.signal
    fitted = {
        GROUP: any(each.tracks for each in signals),
        GOODS: any(each.goods for each in sections),
        NO_SHUNT: not all(each.shunt for each in signals),
        FORBIDDEN: bool(layout.options.forbid),
        SPEED: any(each.speed for each in sections),
        TOLD: layout.is_z1,
    }
    return (check for check in fitted if fitted[check])


class PermitWatcher:
    def __init__(self, scene: Scene) -> None:
        self._scene, layout = scene, scene.layout
        self._signals = {f"{name}.aspect": signal for name, signal in layout.signals.items()}
        self._groups = [signal for signal in layout.signals.values() if signal.tracks]
        self._no_shunt = {each.id for each in layout.options.signal if not each.shunt}
        self._forbidden = {re.sub(_DASH, "-", " ".join(name.split())) for name in layout.options.forbid}
        self._speeds = {name: each.speed for name, each in layout.sections.items() if each.speed}

    def observe(self, moment: Moment) -> Breach | None:
        for element, aspect in moment.changed.items():
            is_cleared = aspect in PERMISSIVE and element in self._signals
            if is_cleared and (check := self._bar(self._signals[element], aspect)):
                return wrong_value(check, element, aspect, STOP)
        return None

    def inspect(self) -> Breach | None:
        return next(filter(None, map(self._judge_group, self._groups)), None)

    def inspect_trains(self) -> Breach | None:
        """Only real trains have speeds and orders."""
        for vehicle in (each for each in self._scene.vehicles if each.obeys):
            for name in (piece.section for piece in vehicle.pieces if piece.section in self._speeds):
                if vehicle.speed > self._speeds[name] + _SPEED_MARGIN:
                    detail = say(
                        "{train} runs at {speed:.0f} km/h in section {section}.",
                        train=vehicle.name,
                        speed=vehicle.speed,
                        section=name,
                    )
                    return Breach(SPEED, "", detail)
            if self._scene.layout.is_z1 and (signal := self._shunt_aspect_passed(vehicle)):
                detail = say("{train} passes signal {signal} untold.", train=vehicle.name, signal=signal.id)
                return Breach(TOLD, "", detail)
        return None

    def _shunt_aspect_passed(self, vehicle: Vehicle) -> Signal | None:
        scene, pieces = self._scene, vehicle.pieces
        last_seen, scene.notes[_HEAD, vehicle.name] = scene.notes.get((_HEAD, vehicle.name)), pieces[-1]
        if vehicle.may_shunt or len(pieces) < 2 or last_seen is not pieces[-2] or not vehicle.speed:
            return None
        signal = scene.layout.signal_after(pieces[-2], vehicle.direction)
        return signal if signal and scene.values[f"{signal.id}.aspect"] == SHUNT else None

    def _bar(self, signal: Signal, aspect: str) -> Check | None:
        scene, sections = self._scene, self._scene.layout.sections
        if aspect == SHUNT and signal.id in self._no_shunt:
            return NO_SHUNT
        if scene.is_under_local_box(signal):
            return None
        ways = scene.way_from(signal, as_train=aspect == PROCEED)
        pieces = (signal.before, *(way.piece for way in ways))
        if aspect == PROCEED and any(sections[piece.section].goods for piece in pieces):
            return GOODS
        return FORBIDDEN if self._forbidden and self._is_forbidden(signal, aspect, ways) else None

    def _is_forbidden(self, signal: Signal, aspect: str, ways: Sequence[Way]) -> bool:
        """Ways between the same two buttons are numbered from the straightest."""
        layout, end = self._scene.layout, ways[-1].piece.section
        is_unsure = (
            aspect == SHUNT and layout.sections[end].goods and not layout.is_detected(signal.beyond.section)
        )
        ways = [way for way in ways if way.piece.section not in layout.lines]
        rivals = sorted(dict.fromkeys(self._ways_to(signal, aspect, end)), key=_curves)
        if is_unsure or tuple(ways) not in rivals:
            return False
        number = rivals.index(tuple(ways)) + 1
        name = re.sub(_DASH, "-", f"{signal.name}-{end}") + (f"/{number}" if number > 1 else "")
        return not self._forbidden.isdisjoint((name, f"{'VC' if aspect == PROCEED else 'PC'} {name}"))

    def _ways_to(self, signal: Signal, aspect: str, end: str) -> Iterator[tuple[Way, ...]]:
        layout, direction, as_train = self._scene.layout, signal.direction, aspect == PROCEED
        for first in layout.paths(layout.way_past(signal), direction, as_train=as_train):
            group = layout.signal_after(first[-1].piece, direction)
            is_served = as_train and group and signal.is_track_end and signal.name in group.tracks
            rests = (
                layout.paths(layout.way_past(group), direction, as_train=True)
                if group and is_served
                else [()]
            )
            for path in (first + rest for rest in rests):
                inside = [number for number, way in enumerate(path, 1) if way.piece.section == end]
                if inside and not as_train and layout.sections[end].goods:
                    path = path[: inside[-1]]
                ends = (path[-1].piece.section, layout.line_after(path, direction))
                if end in ends and self._can_be_set(path, as_train):
                    yield path

    def _can_be_set(self, path: Sequence[Way], as_train: bool) -> bool:
        layout, pointwork = self._scene.layout, self._scene.layout.pointwork
        lies = {(pointwork.leader(way.point), way.position) for way in path if way.point}
        return (
            len(lies) == len(dict(lies))
            and all(position == PLUS or not pointwork.is_by_hand(point) for point, position in lies)
            and not (as_train and any(layout.sections[way.piece.section].goods for way in path))
        )

    def _judge_group(self, group: Signal) -> Breach | None:
        """It is traced back, as the points lie, to a track's end or to the train that has left that."""
        scene, layout, element = self._scene, self._scene.layout, f"{group.id}.aspect"
        piece, has_train = group.before, False
        while way := scene.step_from(piece, -group.direction):
            name = piece.section
            # A track circuit that has just cleared may have lost the train for a moment.
            has_train |= scene.is_red(name) or not layout.is_detected(name)
            has_train |= layout.has_circuit_alone(name) and scene.white(name) == "on"
            if way.point and scene.lie_of(way.point.id) != way.position:
                break
            piece = way.piece
            if end := layout.binding_signal(piece, group.direction, as_train=True):
                if scene.values[f"{end.id}.aspect"] == PROCEED and scene.values[element] != PROCEED:
                    return wrong_value(GROUP, f"{end.id}.aspect", PROCEED, STOP)
                has_train |= scene.values[f"{end.id}.aspect"] == PROCEED and end.name in group.tracks
                break
        is_wrong = scene.values[element] == PROCEED and not has_train
        return wrong_value(GROUP, element, PROCEED, STOP) if is_wrong else None


def _curves(path: Sequence[Way]) -> int:
    return sum(way.position == way.point.diverging for way in path if way.point)
