"""A desk for the builder's own parts. The desk on screen never comes through here.

A plate whose parts have grown is stretched, and never laid out anew, so its holes keep their order.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import ceil, inf
from typing import NamedTuple

from state_machines.texts import say
from wiring.desk.fittings import SMALL_FITTINGS
from wiring.desk.hole_sizes import HoleSizes
from wiring.desk.layout import shelve
from wiring.desk.shapes import SCREW_HOLE, Desk, Hole, Insert, Part, Plate, Point, Shape
from wiring.desk.surface import Area, Piece
from wiring.errors import BadInputError

_STRETCHES = [step / 20 for step in range(20, 41)]
_USUAL = HoleSizes()
_NOWHERE: Mapping[str, str] = {}


class _Crowding(NamedTuple):
    """Either stretch is enough to part two things."""

    across: float
    down: float
    key: str


def with_holes(desk: Desk, sizes: HoleSizes, places: Mapping[str, str] = _NOWHERE) -> Desk:
    """`desk` is as `lay_out` gives it. `places` says where each key of [holes] stands, for an error."""
    if sizes == _USUAL:
        return desk
    return shelve([_plate(plate, sizes, places) for plate in desk.plates])


def _plate(plate: Plate, sizes: HoleSizes, places: Mapping[str, str]) -> Plate:
    parts = tuple(_resized(part, sizes) for part in plate.parts)
    crowded = list(_crowdings(plate, parts, sizes))
    # A mosaic keeps the angles of its tracks.
    choices = [(x, y) for x in _STRETCHES for y in _STRETCHES if x == y or not plate.tile]
    for across, down in sorted(choices, key=lambda each: each[0] * each[1]):
        if all(across >= each.across or down >= each.down for each in crowded):
            return _stretched(replace(plate, parts=parts), across, down)
    key = max(crowded, key=lambda each: min(each.across, each.down)).key
    raise BadInputError(
        places.get(key, f"holes.{key}"),
        say(
            "Parts for {size:g} mm holes do not fit on the plate {plate}, even at twice its size.",
            size=getattr(sizes, key),
            plate=plate.title or plate.id,
        ),
        say("Choose smaller parts. The usual hole is {usual:g} mm.", usual=getattr(_USUAL, key)),
    )


def _keys_of(part: Part) -> tuple[str, str] | None:
    """Those for its hole's width and height."""
    if part.shape in (Shape.STRIP, Shape.SEAL):
        return None
    if part.shape is Shape.COUNTER:
        return "counter_width", "counter_height"
    small = SMALL_FITTINGS.get(part.shape)
    key = f"small_{part.shape}" if small and small.hole == part.hole else str(part.shape)
    return key, key


def _resized(part: Part, sizes: HoleSizes) -> Part:
    """Its bezel stays as wide as it was."""
    if (keys := _keys_of(part)) is None:
        return part
    width, height = (getattr(sizes, key) for key in keys)
    return replace(
        part,
        width=part.width + width - part.hole.width,
        height=part.height + height - part.hole.height,
        hole=Hole(width, height, part.hole.is_round),
    )


def _crowdings(plate: Plate, resized: Sequence[Part], sizes: HoleSizes) -> Iterator[_Crowding]:
    fixed = [Piece(legends=(legend,)).area for legend in plate.legends]
    fixed += [Area.around(*screw, 2 * SCREW_HOLE, 2 * SCREW_HOLE) for screw in plate.screws]
    before, after = ([*(Piece((part,)).area for part in parts), *fixed] for parts in (plate.parts, resized))
    for index, (old, new) in enumerate(zip(plate.parts, resized, strict=True)):
        if new.width <= old.width and new.height <= old.height:
            continue
        key = max(_keys_of(old) or (), key=lambda each: getattr(sizes, each) / getattr(_USUAL, each))
        yield _Crowding(new.width / 2 / min(new.x, plate.width - new.x), inf, key)
        yield _Crowding(inf, new.height / 2 / min(new.y, plate.height - new.y), key)
        for other in range(len(after)):
            # What shared its room already, as the corner of a slanting strip may, is no fault of the size.
            if min(_to_part(before[index], before[other])) <= 1:
                across, down = _to_part(after[index], after[other])
                if min(across, down) > 1:
                    yield _Crowding(across, down, key)


def _to_part(one: Area, other: Area) -> Point:
    """By how much the distance between their centres must grow, across and down, for them only to touch."""

    def factor(low: float, high: float, other_low: float, other_high: float) -> float:
        distance = abs(low + high - other_low - other_high)
        return round((high - low + other_high - other_low) / distance, 6) if distance > 1e-6 else inf

    return (
        factor(one.left, one.right, other.left, other.right),
        factor(one.top, one.bottom, other.top, other.bottom),
    )


def _stretched(plate: Plate, across: float, down: float) -> Plate:
    if across == down == 1:
        return plate

    def moved(point: Point) -> Point:
        return point[0] * across, point[1] * down

    return replace(
        plate,
        width=ceil(round(plate.width * across, 3)),
        height=ceil(round(plate.height * down, 3)),
        parts=tuple(replace(part, x=part.x * across, y=part.y * down) for part in plate.parts),
        legends=tuple(
            replace(each, x=each.x * across, y=(each.y + each.height / 2) * down - each.height / 2)
            for each in plate.legends
        ),
        screws=tuple(map(moved, plate.screws)),
        paint=tuple(replace(line, points=tuple(map(moved, line.points))) for line in plate.paint),
        tile=plate.tile and moved(plate.tile),
        inserts=tuple(
            Insert(*moved((each.x, each.y)), *moved((each.width, each.height)), each.is_title)
            for each in plate.inserts
        ),
    )
