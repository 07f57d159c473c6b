"""Where a z1 desk's route buttons may stand, each list with the best first.

A button stands in the middle of a tile. Where tiles are scarce it may stand between two.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from math import dist

from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import Piece, Point, Track

Place = tuple[float, float]
_MOST = 6


def of_a_start(track: Track, signal: Signal) -> tuple[Place, ...]:
    """Before its signal. Where that track is too short, just beyond."""
    back = -signal.direction
    before = _tiles(_plain_track(track, signal.before, back), back)
    return (
        *islice(before, 4),
        *islice(_tiles([signal.beyond], signal.direction), 1),
        *_plain_nodes(track, [signal.before], signal.direction)[-1:],
    )


def of_a_variant(track: Track, point: Point, position: str) -> tuple[Place, ...]:
    pieces = list(_plain_track(track, point.legs[position], point.facing))
    tiles = list(islice(_tiles(pieces, point.facing), _MOST))
    return (*tiles[1:], *tiles[:1], *_plain_nodes(track, pieces, point.facing)[:_MOST])


def of_an_end(layout: Layout, section: str, routes: Sequence[Route], middle: Place) -> tuple[Place, ...]:
    """Behind the last point of its routes (Z1 table 38), or mid-way if they come from both sides."""
    if line := layout.lines.get(section):
        return tuple(islice(_tiles([line.piece], -line.inward), _MOST))
    arrivals = dict.fromkeys((_last_stretch(layout, route), route.signal.direction) for route in routes)
    if len(arrivals) == 1:
        ((stretch, direction),) = arrivals
        tiles = list(islice(_tiles(stretch, direction), _MOST))
        if stretch[0].end(-direction) in layout.track.point_at:
            tiles.append(tiles.pop(0))  # there it would hide the fork
        return (*tiles, *_plain_nodes(layout.track, stretch, direction)[:_MOST])
    pieces = layout.track.pieces_of[section]
    common = [piece for piece in pieces if all(piece in stretch for stretch, _ in arrivals)]
    return tuple(sorted(_tiles(common or pieces, 1), key=lambda tile: dist(tile, middle))[:_MOST])


def _last_stretch(layout: Layout, route: Route) -> tuple[Piece, ...]:
    """Its pieces in its last section, behind the last point that a route can move."""
    stretch = [route.pieces[-1]]
    for piece in route.pieces[-2::-1]:
        point = layout.track.onward(piece, route.signal.direction)[0].point
        is_powered = point and not point.is_derailer and not layout.pointwork.is_by_hand(point)
        if piece.section != route.destination or is_powered:
            break
        stretch.insert(0, piece)
    return tuple(stretch)


def _plain_track(track: Track, piece: Piece, direction: int) -> Iterator[Piece]:
    """As far as the next point or joint."""
    yield piece
    while (ways := track.onward(piece, direction)) and ways[0].piece.section == piece.section:
        if ways[0].point and not ways[0].point.is_derailer:
            return
        piece = ways[0].piece
        yield piece


def _plain_nodes(track: Track, pieces: Iterable[Piece], direction: int) -> list[Place]:
    """The far end of each tile, where just one track goes on."""
    nodes = (node for piece in pieces for node in piece.nodes[::direction][1:])
    return [node for node in nodes if node not in track.point_at and len(track.leaving(node, direction)) < 2]


def _tiles(pieces: Iterable[Piece], direction: int) -> Iterator[Place]:
    """Their middles, in the order of travel."""
    for piece in pieces:
        for (x, y), (next_x, next_y) in pairwise(piece.nodes[::direction]):
            if x != next_x:
                yield (x + next_x) / 2, (y + next_y) / 2
