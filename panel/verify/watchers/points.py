"""Invariant 2: when a point must lie still."""

from panel.verify.watchers.flanks import flanks_of
from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.scene import PERMISSIVE, PROCEED, Moment, Scene
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.track import Point
from state_machines.texts import Text, say

UNDER_VEHICLE = Check(2, say("no point moves with a vehicle in its section"))
AHEAD_OF_TRAIN = Check(2, say("no point moves ahead of a movement that can no longer stop"))
WHILE_LOCKED = Check(2, say("no point moves while a route locks it, in its way or in its flank"))
CHECKS = (UNDER_VEHICLE, AHEAD_OF_TRAIN, WHILE_LOCKED)
_NEEDS = "needs"  # noted for a section: the points that must lie still until it is freed


class PointWatcher:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        layout = scene.layout
        self._points = {f"{name}.position": point for name, point in layout.track.points.items()}
        self._signals = {f"{name}.aspect": signal for name, signal in layout.signals.items()}
        self._freeing = {
            f"{name}.{element}": name for name in layout.sections for element in ("white", "red", "release")
        }

    def observe(self, moment: Moment) -> Breach | None:
        scene, changed = self._scene, moment.changed
        for element, value in changed.items():
            section = self._freeing.get(element)
            # An emergency release may free an occupied section, whose strip then shows nothing of it.
            if section and (value == "pushed" or scene.is_idle(section)):
                scene.notes.pop((_NEEDS, section), None)
        for element, value in changed.items():
            if value == "moving" and element in self._points and (fault := self._need(self._points[element])):
                return Breach(fault[0], f"expect {self._points[element].id}.lost off", fault[1])
            if value in PERMISSIVE and element in self._signals:
                self._note_needs(self._signals[element], value)
        return None

    def _note_needs(self, signal: Signal, aspect: str) -> None:
        scene = self._scene
        if scene.is_under_local_box(signal):
            return
        ways = scene.way_from(signal, as_train=aspect == PROCEED)
        needs = [(way.point, way.point.section) for way in ways if way.point]
        if aspect == PROCEED:
            needs += flanks_of(scene, ways).points
        # The last section is freed with the vehicle in it, unseen on its strip.
        for section in {section for _, section in needs} - {ways[-1].piece.section}:
            if scene.is_lit(f"{section}.white"):
                scene.notes[_NEEDS, section] = frozenset(each for each, where in needs if where == section)

    def _need(self, point: Point) -> tuple[Check, Text] | None:
        scene = self._scene
        is_forced = scene.values[f"{point.id}.emergency"] == "pushed"
        for vehicle in scene.vehicles:
            if not is_forced and any(piece.section == point.section for piece in vehicle.pieces):
                return UNDER_VEHICLE, say(
                    "Point {point} moves, though {train} is in its section.",
                    point=point.id,
                    train=vehicle.name,
                )
            pieces = {*vehicle.pieces, *vehicle.ahead}
            if vehicle.obeys and point.toe in pieces and not pieces.isdisjoint(point.legs.values()):
                return AHEAD_OF_TRAIN, say(
                    "Point {point} moves, though {train} can no longer stop short of it.",
                    point=point.id,
                    train=vehicle.name,
                )
        is_needed = any(
            kind == _NEEDS and isinstance(points, frozenset) and point in points
            for (kind, _), points in scene.notes.items()
        )
        # With several points in a section, its strip does not say which of them the route uses.
        is_alone = len(scene.layout.track.points_in(point.section)) == 1
        if is_needed or (is_alone and scene.values[f"{point.section}.white"] == "on"):
            return WHILE_LOCKED, say("Point {point} moves, though a locked route needs it.", point=point.id)
        return None
