"""What a local box works, and how far the vehicles in its area can get."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from state_machines.interlocking.options import LocalBoxOptions
from state_machines.interlocking.pointwork import Pointwork
from state_machines.interlocking.signals import Signal
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Track, Way, spelt
from state_machines.options import OptionError
from state_machines.texts import say


class LocalArea(NamedTuple):
    id: str
    points: tuple[str, ...]
    signals: tuple[Signal, ...]  # those that lead into it
    reach: tuple[str, ...]  # its sections, and those that a vehicle can get to from them, or foul
    sections: tuple[str, ...] = ()


def local_area(
    box: LocalBoxOptions,
    track: Track,
    pointwork: Pointwork,
    signals: Iterable[Signal],
    shunt_paths: Callable[[Piece, int], Iterator[tuple[Way, ...]]],
) -> LocalArea:
    """Raises `OptionError`, with no path."""
    own = list(dict.fromkeys(box.sections))
    points = [point for section in own for point in pointwork.powered_in(section)]
    if not points:
        raise OptionError(
            say("Local box {box} has no point to work.", box=box.id), say("List its points' sections.")
        )
    ways = [
        way
        for section in own
        for piece in track.pieces_of[section]
        for direction in (LEFT, RIGHT)
        for path in shunt_paths(piece, direction)
        for way in path
    ]
    met = (way.point for way in ways if way.point and not pointwork.is_by_hand(way.point))
    if stray := next((point for point in met if point.section not in own), None):
        raise OptionError(
            say(
                "No signal keeps this area's vehicles from point {point} at {at}.",
                point=stray.id,
                at=spelt(stray.at),
            ),
            say("Add section {section} to the area, or put a shunt signal before it.", section=stray.section),
        )
    for point in points:
        if (partner := pointwork.partner(point)) and partner.section not in own:
            raise OptionError(
                say(
                    "Point {point} is coupled with {partner}, which lies outside the area.",
                    point=point.id,
                    partner=partner.id,
                ),
                say("Add section {section} to the area, or uncouple them.", section=partner.section),
            )
    fouled = (piece for way in ways if way.diamond for piece in way.diamond.across(way.piece))
    return LocalArea(
        box.id,
        tuple(point.id for point in points),
        tuple(signal for signal in signals if signal.beyond.section in own),
        tuple(dict.fromkeys(piece.section for piece in (*(way.piece for way in ways), *fouled))),
        tuple(own),
    )
