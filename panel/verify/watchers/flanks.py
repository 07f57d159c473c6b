"""What lies along each track that leads into a way from the side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from panel.verify.watchers.scene import Scene
from state_machines.elements import PLUS
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Point, Way, opposite


class Guard(NamedTuple):
    """A point or derailer that can turn vehicles away from a section of the way."""

    point: Point
    position: str
    section: str


@dataclass
class Flanks:
    pieces: set[Piece] = field(default_factory=set)  # from which a vehicle could roll into the way
    signals: list[Signal] = field(default_factory=list)  # that keep vehicles off those pieces


def flanks_of(scene: Scene, ways: Sequence[Way]) -> Flanks:
    """As the points lie now."""
    flanks = Flanks()
    for start, direction, _ in _side_tracks(ways):
        waiting, seen = [start], {start}
        while waiting:
            for way in scene.layout.track.onward(waiting.pop(), direction):
                if way.point and way.is_trailing and scene.is_detected(way.point, opposite(way.position)):
                    continue
                if signals := _facing(scene.layout, way.piece, -direction):
                    flanks.signals += signals
                elif way.piece not in seen:
                    seen.add(way.piece)
                    waiting.append(way.piece)
        flanks.pieces |= seen
    return flanks


@lru_cache(maxsize=4096)
def guards_of(layout: Layout, ways: tuple[Way, ...]) -> list[Guard]:
    """The first along each side track, short of a signal, leaving out any that cannot be set to guard.

    That is one which the way, its partner or another side track needs the other way, or a hand point that
    would have to lie minus.
    """
    pointwork = layout.pointwork
    own = {way.point for way in ways}
    unfit: set[Point] = set()
    while True:
        guards = [each for side in _side_tracks(ways) for each in _first_points(layout, *side, unfit)]
        guards = [each for each in guards if each.point not in own]
        wanted = [*((way.point, way.position) for way in ways if way.point), *(each[:2] for each in guards)]
        lies = {(each, position) for point, position in wanted for each in pointwork.moving_with(point)}
        torn = {
            point
            for point, position, _ in guards
            if (point, opposite(position)) in lies or (pointwork.is_by_hand(point) and position != PLUS)
        }
        if not torn:
            return guards
        unfit |= torn


def _side_tracks(ways: Sequence[Way]) -> Iterator[tuple[Piece, int, str]]:
    """Each with the direction in which it leads away, and the section that it leads into."""
    for piece, point, position, diamond in ways:
        if point and not point.is_derailer:
            yield point.legs[opposite(position)], point.facing, point.section
        if diamond:
            left, right = diamond.across(piece)
            yield from ((left, LEFT, piece.section), (right, RIGHT, piece.section))


def _facing(layout: Layout, piece: Piece, direction: int) -> list[Signal]:
    return [each for each in layout.all_after(piece, direction) if each.id in layout.signals]


def _first_points(
    layout: Layout, start: Piece, direction: int, section: str, unfit: set[Point]
) -> Iterator[Guard]:
    waiting, seen = [start], {start}
    while waiting:
        for way in layout.track.onward(waiting.pop(), direction):
            if way.point and way.is_trailing and way.point not in unfit:
                yield Guard(way.point, opposite(way.position), section)
            elif way.piece not in seen and not _facing(layout, way.piece, -direction):
                seen.add(way.piece)
                waiting.append(way.piece)
