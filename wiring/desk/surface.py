"""Finds free room on a mosaic. Nothing that is put through it overlaps, however crowded the track is."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, pairwise, product
from math import ceil, cos, dist, floor, radians, sin
from typing import NamedTuple

from wiring.desk.shapes import Legend, Paint, Part, Point

_CELL = 24
_SEARCH_STEP = 4
_CLEARANCE = 0.4
# How many millimetres further a piece will go, to spare the plate one more of height or width.
_GROWTH_PENALTY = 4


class Area(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, x: float, y: float, width: float, height: float) -> "Area":
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @classmethod
    def holding(cls, areas: Iterable["Area"]) -> "Area":
        lefts, tops, rights, bottoms = zip(*areas, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def moved(self, x: float, y: float) -> "Area":
        return Area(self.left + x, self.top + y, self.right + x, self.bottom + y)

    def touches(self, other: "Area") -> bool:
        across = max(self.left, other.left) - min(self.right, other.right)
        down = max(self.top, other.top) - min(self.bottom, other.bottom)
        return max(across, down) < _CLEARANCE

    def sticks_out_of(self, other: "Area") -> float:
        sides = (
            other.left - self.left,
            other.top - self.top,
            self.right - other.right,
            self.bottom - other.bottom,
        )
        return sum(max(0, side) for side in sides)


@dataclass(frozen=True)
class Piece:
    """Parts, legends and paint that are placed as one."""

    parts: tuple[Part, ...] = ()
    legends: tuple[Legend, ...] = ()
    paint: tuple[Paint, ...] = ()

    def __add__(self, other: "Piece") -> "Piece":
        return Piece(self.parts + other.parts, self.legends + other.legends, self.paint + other.paint)

    def moved(self, x: float, y: float) -> "Piece":
        return Piece(
            tuple(replace(part, x=part.x + x, y=part.y + y) for part in self.parts),
            tuple(replace(legend, x=legend.x + x, y=legend.y + y) for legend in self.legends),
            tuple(replace(line, points=tuple((a + x, b + y) for a, b in line.points)) for line in self.paint),
        )

    def centred(self, x: float, y: float) -> "Piece":
        left, top, right, bottom = self.area
        return self.moved(x - (left + right) / 2, y - (top + bottom) / 2)

    @property
    def area(self) -> Area:
        return Area.holding(
            chain(
                map(_area_of, self.parts),
                (
                    Area.around(each.x, each.y + each.height / 2, each.width, each.height)
                    for each in self.legends
                ),
                (Area.around(*point, line.width, line.width) for line in self.paint for point in line.points),
            )
        )


class _Occupancy:
    """Areas by grid cell, so that a long station costs no more for each piece than a short one."""

    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], list[Area]] = {}
        self.areas: list[Area] = []

    def take(self, area: Area) -> None:
        self.areas.append(area)
        for cell in _cells_of(area):
            self._cells.setdefault(cell, []).append(area)

    def is_free(self, area: Area) -> bool:
        return not any(area.touches(other) for cell in _cells_of(area) for other in self._cells.get(cell, ()))


class Surface:
    """`room` is where pieces should stay if they can. It grows when one cannot."""

    def __init__(self, room: Area) -> None:
        self.room = room
        self.pieces: list[Piece] = []
        self._things = _Occupancy()
        self._tracks = _Occupancy()

    @property
    def taken(self) -> list[Area]:
        return self._things.areas + self._tracks.areas

    def lay_track(self, track: Paint) -> None:
        self.pieces.append(Piece(paint=(track,)))
        for start, end in pairwise(track.points):
            steps = max(1, ceil(dist(start, end) / _SEARCH_STEP))
            for step in range(steps + 1):
                x, y = (a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
                self._tracks.take(Area.around(x, y, track.width, track.width))

    def put(self, piece: Piece) -> Area:
        self.pieces.append(piece)
        area = piece.area
        self._things.take(area)
        self.room = Area.holding([self.room, area])
        return area

    def put_in_track(self, piece: Piece, places: Iterable[Point]) -> bool:
        """At the first of `places` that is free, if any."""
        area = piece.area
        place = next((each for each in places if self._things.is_free(area.moved(*each))), None)
        if place:
            self.put(piece.moved(*place))
        return place is not None

    def put_beside_track(self, piece: Piece, places: Sequence[Point], margin: float = 0) -> Area:
        """At the first of `places` that is free, or else as near to the first as there is room."""
        left, top, right, bottom = piece.area
        area = Area(left - margin, top - margin, right + margin, bottom + margin)
        place = next((each for each in places if self.is_free(area.moved(*each))), None)
        return self.put(piece.moved(*(place or self._nearest_free(area, places[0]))))

    def is_free_in_track(self, area: Area) -> bool:
        return self._things.is_free(area)

    def is_free(self, area: Area) -> bool:
        return self._things.is_free(area) and self._tracks.is_free(area)

    def _nearest_free(self, area: Area, wanted: Point) -> Point:
        best, least = wanted, float("inf")
        for ring in count(1):
            if ring * _SEARCH_STEP >= least:
                break
            for place in _ring(wanted, ring):
                moved = area.moved(*place)
                cost = dist(place, wanted) + _GROWTH_PENALTY * moved.sticks_out_of(self.room)
                if cost < least and self.is_free(moved):
                    best, least = place, cost
        return best


def _ring(centre: Point, number: int) -> Iterator[Point]:
    for step in range(-number, number):
        for across, down in ((step, -number), (number, step), (-step, number), (-number, -step)):
            yield centre[0] + across * _SEARCH_STEP, centre[1] + down * _SEARCH_STEP


def _cells_of(area: Area) -> Iterator[tuple[int, int]]:
    def span(low: float, high: float) -> range:
        return range(floor((low - _CLEARANCE) / _CELL), floor((high + _CLEARANCE) / _CELL) + 1)

    return product(span(area.left, area.right), span(area.top, area.bottom))


def _area_of(part: Part) -> Area:
    along, across = abs(cos(radians(part.angle))), abs(sin(radians(part.angle)))
    width, height = part.width * along + part.height * across, part.width * across + part.height * along
    return Area.around(part.x, part.y, width, height)
