"""What protects a route's flanks, and the track between that protection and the route."""

from collections.abc import Iterator, Sequence, Set
from functools import partial
from itertools import chain
from typing import NamedTuple
from weakref import WeakKeyDictionary

from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.signals import PLACE
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Point, Way, opposite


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


class Flank(NamedTuple):
    """Track that leads away from a route: a point's unused leg, or a leg of a diamond."""

    piece: Piece
    direction: int
    held_by: str


_Searched = dict[tuple[Flank, frozenset[Point]], Protection]  # by the useless points that were passed
_SEARCHED: WeakKeyDictionary[Layout, _Searched] = WeakKeyDictionary()
_NO_POINTS: frozenset[Point] = frozenset()


def flanks_of(points: Sequence[Setting], path: Sequence[Way] = ()) -> Iterator[Flank]:
    for point, position, section in points:
        if not point.is_derailer:
            yield Flank(point.legs[opposite(position)], point.facing, section)
    for way in path:
        if way.diamond:
            for piece, side in zip(way.diamond.across(way.piece), (LEFT, RIGHT), strict=True):
                yield Flank(piece, side, way.piece.section)


def flank_protection(layout: Layout, points: Sequence[Setting], path: Sequence[Way] = ()) -> Protection:
    """A point that would have to protect in both positions protects in neither: what lies behind it must.

    Nor does one that is coupled with a point that the route needs the other way, or a hand point in minus.
    """
    leader = layout.pointwork.leader
    own = {setting.point for setting in points}
    lie = {(point, position) for point, position, _ in points}
    paired = {(leader(point), position) for point, position in lie}
    flanks = list(flanks_of(points, path))
    useless: set[Point] = set()
    search = partial(_search, layout, _SEARCHED.setdefault(layout, {}))
    while True:
        found = [search(flank, useless) for flank in flanks]
        settings = tuple([each for met in found for each in met.points if each.point not in own])
        distinct = {setting[:2] for setting in settings}
        asked = paired | {(leader(point), position) for point, position in distinct}
        torn = {
            point
            for point, position in distinct
            if (leader(point), opposite(position)) in asked
            or not layout.pointwork.route_can_set(point, position)
        }
        if not torn:
            signals = tuple(dict.fromkeys(name for met in found for name in met.signals))
            between = tuple(dict.fromkeys(chain.from_iterable(met.between for met in found)))
            own_points = tuple(each for met in found for each in met.points if each[:2] in lie)
            others = _other_crossover(layout, path, useless - own, asked) if useless else []
            return Protection((*settings, *others), signals, between, own_points)
        useless |= torn


def _other_crossover(
    layout: Layout, path: Sequence[Way], useless: Set[Point], asked: Set[tuple[Point, str]]
) -> list[Setting]:
    """In a scissors it can shield nothing, but locking tables still hold it away from the diamond."""
    sections, pointwork = {way.piece.section for way in path}, layout.pointwork
    met = [
        setting
        for flank in flanks_of((), path)
        for setting in _search(layout, _SEARCHED[layout], flank, frozenset()).points
        if setting.point in useless
        and setting.point.section in sections
        and pointwork.route_can_set(setting.point, setting.position)
    ]
    asked = asked | {(pointwork.leader(point), position) for point, position, _ in met}
    return [each for each in met if (pointwork.leader(each.point), opposite(each.position)) not in asked]


def flank_sections(layout: Layout, between: Sequence[Piece], own: Sequence[str]) -> Iterator[FlankSection]:
    open_track = set(between)
    for name in dict.fromkeys(piece.section for piece in between if piece.section not in own):
        pieces = layout.track.pieces_of[name]
        part = tuple(piece for piece in pieces if piece in open_track)
        if not layout.is_detected(name):
            continue
        if len(part) < len(pieces) and _is_locked_off(layout, part):
            continue
        # A vehicle may be put before a signal without coming from anywhere.
        signals = (layout.signal_after(piece, side) for piece in part for side in (LEFT, RIGHT))
        if len(part) == len(pieces) or any(signals):
            yield FlankSection(name, f"{name}.reading")
        else:
            yield FlankSection(
                name, f"{name}.flank_{'_'.join(str(pieces.index(each)) for each in part)}", part
            )


def _is_locked_off(layout: Layout, part: Sequence[Piece]) -> bool:
    """Only a hand derailer or point joins it to the rest of its section, as at the mouth of a goods siding.

    Wagons behind that must not hold a signal at danger. The shunter leaves none before it [ours].
    """
    ways = (way for piece in part for side in (LEFT, RIGHT) for way in layout.track.onward(piece, side))
    inside = [way for way in ways if way.piece.section == part[0].section and way.piece not in part]
    is_plain = all(point in layout.pointwork.lock_of for point in layout.track.points_in(part[0].section))
    return is_plain and bool(inside) and all(way.point for way in inside)


def _search(layout: Layout, searched: _Searched, flank: Flank, useless: Set[Point]) -> Protection:
    """Hundreds of routes share a flank. Only the useless points that the search comes to can change it."""
    passed = _NO_POINTS
    while True:
        met = searched.get((flank, passed))
        if met is None:
            found = list(_along(layout, flank, passed))
            met = searched[flank, passed] = Protection(
                tuple(each for each in found if isinstance(each, Setting)),
                tuple(each.id for each in found if isinstance(each, Signal)),
                tuple(each for each in found if isinstance(each, Piece)),
            )
        further = useless and [each.point for each in met.points if each.point in useless]
        if not further:
            return met
        passed = passed.union(further)


def _along(layout: Layout, flank: Flank, useless: Set[Point]) -> Iterator[Piece | Setting | Signal]:
    """The track, as far as the first point that can turn a vehicle away, or signal that stops it."""
    waiting = [flank.piece]
    seen = set(waiting)
    while waiting:
        yield (piece := waiting.pop())
        for way in layout.track.onward(piece, flank.direction):
            signals = [each for each in layout.all_after(way.piece, -flank.direction) if each.type != PLACE]
            if way.point and way.is_trailing and way.point not in useless:
                yield Setting(way.point, opposite(way.position), flank.held_by)
            elif signals:
                yield from signals
            elif way.piece not in seen:
                seen.add(way.piece)
                waiting.append(way.piece)
