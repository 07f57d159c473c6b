"""What protects a train route's flanks, and the track between that protection and the route."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Point, opposite


class Setting(NamedTuple):
    point: Point
    position: str
    held_by: str  # the section whose release frees it


class FlankSection(NamedTuple):
    """It has track between a route and what protects its flank."""

    name: str
    link: str  # active while a vehicle may be on that track
    part: tuple[Piece, ...] = ()  # that track, where it is not the whole section


class Protection(NamedTuple):
    points: tuple[Setting, ...] = ()
    signals: tuple[str, ...] = ()
    between: tuple[Piece, ...] = ()
    own_points: tuple[Setting, ...] = ()  # of the route itself, which also protect another of its sections


def flank_protection(layout: Layout, points: Sequence[Setting]) -> Protection:
    """A point that would have to protect in both positions protects in neither: what lies behind it must."""
    own = {setting.point for setting in points}
    useless: set[Point] = set()
    while True:
        found = [each for setting in points for each in _along_unused_leg(layout, setting, useless)]
        settings = tuple(each for each in found if isinstance(each, Setting) and each.point not in own)
        asked = {(setting.point, setting.position) for setting in settings}
        torn = {point for point, position in asked if (point, opposite(position)) in asked}
        if not torn:
            signals = tuple(dict.fromkeys(each.id for each in found if isinstance(each, Signal)))
            between = tuple(each for each in found if isinstance(each, Piece))
            lie = {(point, position) for point, position, _ in points}
            own_points = tuple(each for each in found if isinstance(each, Setting) and each[:2] in lie)
            return Protection(settings, signals, between, own_points)
        useless |= torn


def flank_sections(layout: Layout, between: Sequence[Piece], own: Sequence[str]) -> Iterator[FlankSection]:
    for name in dict.fromkeys(piece.section for piece in between if piece.section not in own):
        pieces = layout.track.pieces_of[name]
        part = tuple(piece for piece in pieces if piece in between)
        # A vehicle may be put before a signal without coming from anywhere.
        has_signal = any(layout.signal_after(piece, side) for piece in part for side in (LEFT, RIGHT))
        if has_signal or len(part) == len(pieces):
            yield FlankSection(name, f"{name}.reading")
        else:
            yield FlankSection(
                name, f"{name}.flank_{'_'.join(str(pieces.index(each)) for each in part)}", part
            )


def _along_unused_leg(
    layout: Layout, setting: Setting, useless: set[Point]
) -> Iterator[Piece | Setting | Signal]:
    """The track, as far as the first point that can turn a vehicle away, or signal that stops it."""
    point, position, section = setting
    waiting = [point.legs[opposite(position)]]
    seen = set(waiting)
    while waiting:
        yield (piece := waiting.pop())
        for way in layout.track.onward(piece, point.facing):
            if signal := layout.signal_after(way.piece, -point.facing):
                yield signal
            elif way.point and way.piece is way.point.toe and way.point not in useless:
                yield Setting(way.point, opposite(way.position), section)
            elif way.piece not in seen:
                seen.add(way.piece)
                waiting.append(way.piece)
