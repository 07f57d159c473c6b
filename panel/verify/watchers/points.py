"""Invariant 2: when a point must lie still."""

from panel.verify.watchers.aspects import takes_flank_points
from panel.verify.watchers.flanks import guards_of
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


def is_needed(scene: Scene, point: Point) -> bool:
    """By a route whose signal has cleared."""
    return any(
        kind == _NEEDS and isinstance(points, frozenset) and point in points
        for (kind, _), points in scene.notes.items()
    )


class PointWatcher:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        layout = scene.layout
        self._points = {f"{name}.position": point for name, point in layout.track.points.items()}
        self._signals = {f"{name}.aspect": signal for name, signal in layout.signals.items()}
        # Elsewhere a section's strip does not say whether the route uses the point.
        crossed = {
            leg.section for each in layout.track.diamonds.values() for line in each.lines for leg in line
        }
        self._alone = {
            point
            for point in self._points.values()
            if layout.track.points_in(point.section) == [point]
            if not point.is_derailer and point.section not in crossed
        }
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
        if scene.is_under_local_box(signal) or (signal.tracks and aspect == PROCEED):
            return
        ways = scene.way_from(signal, as_train=aspect == PROCEED)
        # A derailer on the signal's own joint may belong to the section before it.
        own = {way.piece.section for way in ways}
        needs = [
            (way.point, way.point.section if way.point.section in own else way.piece.section)
            for way in ways
            if way.point
        ]
        if takes_flank_points(scene, signal, aspect):
            needs += ((point, section) for point, _, section in guards_of(scene.layout, tuple(ways)))
        # The last section is freed with the vehicle in it, unseen on its strip.
        for section in {section for _, section in needs} - {ways[-1].piece.section}:
            if scene.white(section) != "off":
                scene.notes[_NEEDS, section] = frozenset(each for each, where in needs if where == section)

    def _need(self, point: Point) -> tuple[Check, Text] | None:
        scene = self._scene
        pointwork = scene.layout.pointwork
        # A shunter at the lever sees what is near, but a train at speed cannot stop for him.
        is_by_hand = pointwork.is_by_hand(point)
        is_forced = is_by_hand or scene.values[f"{pointwork.leader(point).id}.emergency"] == "pushed"
        for vehicle in scene.vehicles:
            if not is_forced and any(piece.section == point.section for piece in vehicle.pieces):
                return UNDER_VEHICLE, say(
                    "Point {point} moves, though {train} is in its section.",
                    point=point.id,
                    train=vehicle.name,
                )
            pieces = {*vehicle.pieces, *vehicle.ahead}
            is_in_its_way = point.toe in pieces and not pieces.isdisjoint(point.legs.values())
            # With no detection, nothing but the shunter sees a tail that is still on the point.
            is_seen = scene.layout.is_detected(point.section) or point.toe not in vehicle.pieces
            if vehicle.obeys and is_in_its_way and ((vehicle.is_running and is_seen) or not is_by_hand):
                return AHEAD_OF_TRAIN, say(
                    "Point {point} moves, though {train} can no longer stop short of it.",
                    point=point.id,
                    train=vehicle.name,
                )
        if is_needed(scene, point) or (point in self._alone and scene.white(point.section) == "on"):
            return WHILE_LOCKED, say("Point {point} moves, though a locked route needs it.", point=point.id)
        return None
