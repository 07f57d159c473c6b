"""Invariant 4: a crossing is closed by the time that a driver who obeys comes to it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.scene import Moment, Scene, Vehicle
from state_machines.events import Restart
from state_machines.interlocking.options import nodes_in
from state_machines.interlocking.track import RIGHT, Piece
from state_machines.texts import say

WARNS = Check(4, say("a crossing warns while a movement within its approach has leave to run to it"))
CLOSED = Check(4, say("a movement finds the booms down, or a warning as old as the pre-ringing"))
CHECKS = (WARNS, CLOSED)
_ROAD_WIDTH = 16  # metres from its middle, within which a vehicle has come to the road
_WALKING = 10.5  # km/h
_OVERRIDES = ("open", "switch_off", "quiet", "fault", "shunt_exclusion", "departure_exclusion", "release")
_WARNS_SINCE, _UNSOUND = "warns since", "unsound"


class RoadFacts(NamedTuple):
    crossing: str
    has_booms: bool
    pre_ringing: int  # milliseconds
    closing_time: int  # the same
    is_too_near: bool  # `check` warns that the distances cannot close it in time


class _Road(NamedTuple):
    facts: RoadFacts
    piece: Piece
    offset: float
    approach: float


class RoadWatcher:
    """`has_clock` says whether the scene has true times and places, and works the crossings' own sections."""

    def __init__(self, scene: Scene, crossings: Sequence[RoadFacts], has_clock: bool) -> None:
        self._scene, self._has_clock = scene, has_clock
        facts = {each.crossing: each for each in crossings}
        pieces = {node: piece for piece in scene.layout.track.pieces for node in piece.nodes[1:-1]}
        self._at_section: dict[str, _Road] = {}
        self._on_piece: dict[Piece, list[_Road]] = {}
        for placed in scene.layout.options.crossing:
            for number, (node,) in enumerate(map(nodes_in, placed.at), 1):
                road = _Road(facts[placed.id], pieces[node], pieces[node].offset_of(node), placed.approach)
                self._at_section[f"{placed.id}.{number}.b"] = road
                self._on_piece.setdefault(road.piece, []).append(road)
        self._lights = {f"{name}.road.red": name for name in facts}
        self._overrides = {
            element: name
            for element in scene.values
            if (name := element.partition(".")[0]) in facts
            and not set(element.split(".")[1:]).isdisjoint(_OVERRIDES)
        }

    def observe(self, moment: Moment) -> Breach | None:
        notes = self._scene.notes
        for element in self._overrides.keys() & moment.changed.keys():
            notes[_UNSOUND, self._overrides[element]] = True
        if not self._has_clock:
            return None
        if isinstance(moment.event, Restart):
            notes |= {(_UNSOUND, name): True for name in self._lights.values()}
        for element in moment.changed:
            if element in self._lights:
                notes[_WARNS_SINCE, self._lights[element]] = self._scene.now
        for element, value in moment.changed.items():
            if value == "occupied" and element in self._at_section:
                return self._judge_arrival(self._at_section[element])
        return None

    def inspect(self) -> Breach | None:
        for vehicle in self._scene.vehicles:
            for road in self._roads_beyond_a_signal(vehicle) if vehicle.obeys and vehicle.ahead else ():
                name = road.facts.crossing
                if self._is_sound(name) and not self._scene.is_lit(f"{name}.road.red"):
                    detail = say(
                        "Crossing {crossing} gives no warning, though {train} may run to it.",
                        crossing=name,
                        train=vehicle.name,
                    )
                    return Breach(WARNS, f"expect {name}.road.red flashing", detail)
        return None

    def _is_sound(self, crossing: str) -> bool:
        values = self._scene.values
        return (_UNSOUND, crossing) not in self._scene.notes and values[f"{crossing}.fault.major"] == "off"

    def _roads_beyond_a_signal(self, vehicle: Vehicle) -> Iterator[_Road]:
        """Nearer than that, the crossing's own sections see it."""
        piece, left, right = vehicle.covers[-1]
        is_rightward = vehicle.direction == RIGHT
        metres, has_signal = piece.length - right if is_rightward else left, False
        for following in vehicle.ahead:
            signal = self._scene.layout.binding_signal(
                piece, vehicle.direction, as_train=not vehicle.is_shunting
            )
            has_signal |= signal is not None
            for road in self._on_piece.get(following, ()) if has_signal else ():
                to_road = road.offset if is_rightward else following.length - road.offset
                if metres + to_road < road.approach - 1:
                    yield road
            piece, metres = following, metres + following.length

    def _judge_arrival(self, road: _Road) -> Breach | None:
        scene, (name, has_booms, pre_ringing, _, is_too_near) = self._scene, road.facts
        if is_too_near or not self._is_sound(name):
            return None
        since = scene.notes.get((_WARNS_SINCE, name))
        if has_booms:
            late = booms_not_down(scene, name)
            is_closed, expectation = not late, f"{late} down"
        else:
            has_rung = isinstance(since, int) and scene.now - since >= pre_ringing
            is_closed, expectation = scene.is_lit(f"{name}.road.red") and has_rung, "field.outcome none"
        for vehicle in () if is_closed else scene.vehicles:
            if vehicle.obeys and vehicle.speed > _WALKING and _has_come_to(vehicle, road):
                detail = say(
                    "{train} comes to crossing {crossing} at {speed:.0f} km/h before it is closed.",
                    train=vehicle.name,
                    crossing=name,
                    speed=vehicle.speed,
                )
                return Breach(CLOSED, f"expect {expectation}", detail)
        return None


def booms_not_down(scene: Scene, crossing: str) -> str:
    """The first pair that is not, if there is one."""
    pairs = (f"{crossing}.road.booms", f"{crossing}.road.exit_booms")
    return next((pair for pair in pairs if scene.values.get(pair, "down") != "down"), "")


def _has_come_to(vehicle: Vehicle, road: _Road) -> bool:
    piece, left, right = vehicle.covers[-1]
    head = right if vehicle.direction == RIGHT else left
    return piece is road.piece and abs(head - road.offset) < _ROAD_WIDTH
