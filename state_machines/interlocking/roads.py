"""Where each level crossing's three sections lie on the track."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.options import Node, nodes_in
from state_machines.interlocking.track import LEFT, RIGHT, Piece, spelt
from state_machines.options import OptionError
from state_machines.texts import say

HALF_MIDDLE = 15  # metres of section b on each side of the road


class Span(NamedTuple):
    piece: Piece
    start: float
    end: float


@dataclass(frozen=True)
class Road:
    """Where one track of a crossing meets the road."""

    crossing: str
    number: int
    at: Node
    piece: Piece
    offset: float
    spans: Mapping[str, tuple[Span, ...]]  # of sections a, b and c, from the left
    guards: frozenset[Signal]  # signals inside the approach: their routes must start the warning


def spread(
    layout: Layout, piece: Piece, offset: float, direction: int, metres: float, *, up_to_signals: bool
) -> Iterator[Span]:
    """The track within `metres` of a place, over both legs of every point."""
    waiting = [(piece, offset, metres)]
    longest: dict[Piece, float] = {}
    while waiting:
        piece, offset, metres = waiting.pop()
        if metres <= longest.get(piece, 0):
            continue
        longest[piece] = metres
        end = min(max(offset + direction * metres, 0), piece.length)
        yield Span(piece, min(offset, end), max(offset, end))
        for way in layout.track.onward(piece, direction):
            if not (up_to_signals and layout.signal_after(way.piece, -direction)):
                start = 0 if direction == RIGHT else way.piece.length
                waiting.append((way.piece, start, metres - abs(end - offset)))


def find_roads(layout: Layout) -> list[Road]:
    piece_through = {node: piece for piece in layout.track.pieces for node in piece.nodes[1:-1]}
    roads = []
    for index, crossing in enumerate(layout.options.crossing):
        for number, (node,) in enumerate(map(nodes_in, crossing.at), 1):
            piece = piece_through.get(node)
            if piece is None or not HALF_MIDDLE < piece.offset_of(node) < piece.length - HALF_MIDDLE:
                raise OptionError(
                    say("There is no room for a road at {node}.", node=spelt(node)),
                    say(
                        "Put it on plain track, more than {metres} m from any joint or point.",
                        metres=HALF_MIDDLE,
                    ),
                    *("crossing", index, "at"),
                )
            roads.append(_road(layout, crossing.id, number, node, piece, crossing.approach))
    return roads


def _road(layout: Layout, crossing: str, number: int, node: Node, piece: Piece, approach: float) -> Road:
    offset = piece.offset_of(node)
    spans: dict[str, tuple[Span, ...]] = {"b": (Span(piece, offset - HALF_MIDDLE, offset + HALF_MIDDLE),)}
    guards = set()
    for name, side in (("a", LEFT), ("c", RIGHT)):
        start, metres = offset + side * HALF_MIDDLE, approach - HALF_MIDDLE
        spans[name] = tuple(spread(layout, piece, start, side, metres, up_to_signals=True))
        at_their_ends = (
            span.piece
            for span in spans[name]
            if (span.start == 0 if side == LEFT else span.end == span.piece.length)
        )
        ways = (way for each in at_their_ends for way in layout.track.onward(each, side))
        guards |= {signal for way in ways if (signal := layout.signal_after(way.piece, -side))}
    return Road(crossing, number, node, piece, offset, spans, frozenset(guards))
