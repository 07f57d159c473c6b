"""Invariant 3, from where the vehicles are: none touches another, or a point that lies wrong."""

from itertools import combinations, pairwise

from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.scene import Scene, Span, Vehicle
from state_machines.interlocking.track import RIGHT, Diamond, Piece, Point
from state_machines.texts import say

COLLISION = Check(3, say("two drivers who obey never collide"))
WRONG_POINT = Check(3, say("a driver who obeys never meets a point that is moving or lies wrong"))
CHECKS = (COLLISION, WRONG_POINT)
_TOUCHING = 0.1  # metres, like the next
_FOULING = 30  # from a point, within which vehicles on its two legs touch


class AccidentWatcher:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._diamonds: dict[Piece, list[Diamond]] = {}
        for diamond in scene.layout.track.diamonds.values():
            for leg in (*diamond.lines[0], *diamond.lines[1]):
                self._diamonds.setdefault(leg, []).append(diamond)

    def inspect(self) -> Breach | None:
        obeying = [vehicle for vehicle in self._scene.vehicles if vehicle.obeys]
        for vehicle in obeying:
            if point := self._wrong_point_under(vehicle):
                detail = say(
                    "{train} is on point {point}, which does not lie for it.",
                    train=vehicle.name,
                    point=point.id,
                )
                return Breach(WRONG_POINT, "", detail)
        for one, other in combinations(obeying, 2):
            for span in one.covers:
                if any(self._touch(span, each) for each in other.covers):
                    detail = say(
                        "{train} and {other} meet in section {section}.",
                        train=one.name,
                        other=other.name,
                        section=span.piece.section,
                    )
                    return Breach(COLLISION, "", detail)
        return None

    def _wrong_point_under(self, vehicle: Vehicle) -> Point | None:
        scene = self._scene
        for piece, following in pairwise(vehicle.pieces):
            for next_piece, point, position, _ in scene.layout.track.onward(piece, vehicle.direction):
                is_wrong = point and next_piece is following and scene.lie_of(point.id) != position
                if point and is_wrong and scene.key_lamp(point) != "on":
                    return point
        return None

    def _touch(self, one: Span, other: Span) -> bool:
        if not self._scene.holds_signals(one.piece.section):
            return False
        diamonds = self._diamonds.get(one.piece, ())
        if any({_line_near(each, one), _line_near(each, other)} == {0, 1} for each in diamonds):
            return True
        if one.piece is other.piece:
            return one.left < other.right + _TOUCHING and other.left < one.right + _TOUCHING
        if one.piece.section != other.piece.section:
            return False
        for point in self._scene.layout.track.points_in(one.piece.section):
            if {one.piece, other.piece} == set(point.legs.values()):
                (near, far), (other_near, other_far) = _from_point(one, point), _from_point(other, point)
                is_fouling = max(near, other_near) < _FOULING
                if is_fouling and near < other_far + _TOUCHING and other_near < far + _TOUCHING:
                    return True
        return False


def _line_near(diamond: Diamond, span: Span) -> int | None:
    """Which of its two tracks the span is on, if it reaches the diamond."""
    for number, (left, right) in enumerate(diamond.lines):
        if span.piece is left and left.length - span.right < _TOUCHING:
            return number
        if span.piece is right and span.left < _TOUCHING:
            return number
    return None


def _from_point(span: Span, point: Point) -> tuple[float, float]:
    if point.facing == RIGHT:
        return span.left, span.right
    return span.piece.length - span.right, span.piece.length - span.left
