"""What the track diagrams of both desks share: the painted track, its symbols and its names."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, pairwise
from math import atan2, degrees, dist
from typing import NamedTuple

from state_machines.elements import Catalogue
from state_machines.interlocking.diagram import Diagram, Place, Segment, SignalMark
from wiring.desk import block, symbols
from wiring.desk.pieces import captioned, control, side_by_side, signal_symbol, text
from wiring.desk.shapes import Hole, Paint, Part, Plate, Point, Shape
from wiring.desk.surface import Area, Piece, Surface

GROUP_MARGIN = 2
NAME_OFFSET = 13
_TRACK_WIDTH, _GOODS_TRACK_WIDTH, _BLACK_LINE_WIDTH = 7.5, 5.8, 3.2
_LINES_APART = 90  # arrows beside one of two lines that are nearer than this could be taken for the other's
_STRIP_IN_A_SLIP = 2.4  # at most, so that a cut plate keeps 1 mm between it and those of the legs


class Style(NamedTuple):
    step: Point  # a column and a row of the layout's grid
    strip_width: float
    signal_offset: float
    section_size: float  # of the lettering; the next is for a section that is a destination
    track_size: float


class Relief:
    def __init__(self, diagram: Diagram, catalogue: Catalogue, style: Style, margin: Point) -> None:
        self.diagram, self.catalogue, self.style = diagram, catalogue, style
        xs, ys = zip(*(self.in_mm(place) for each in diagram.segments for place in each.path), strict=True)
        across, down = margin
        self.surface = Surface(Area(min(xs) - across, min(ys) - down, max(xs) + across, max(ys) + down))

    def in_mm(self, place: Place) -> Point:
        return place[0] * self.style.step[0], place[1] * self.style.step[1]

    def paint_tracks(self) -> None:
        goods = {section.id for section in self.diagram.sections if section.is_goods}
        for segment in self.diagram.segments:
            width = _GOODS_TRACK_WIDTH if segment.section in goods else _TRACK_WIDTH
            path = tuple(map(self.in_mm, segment.path))
            self.surface.lay_track(Paint(path, width if segment.white else _BLACK_LINE_WIDTH))
        for place in self.diagram.joints:
            self._paint_across(place, 5.5, 0.9)
        for place, _ in self.diagram.buffers:
            self._paint_across(place, 7, 2.6)
        for place in (place for crossing in self.diagram.crossings for place in crossing.at):
            for edge in (-0.07, 0.07):
                self._paint_across((place[0] + edge, place[1]), 9, 0.9)
        for slip in self.diagram.slips:
            for left, right in slip.curves:
                self.surface.lay_track(symbols.slip_curve(*map(self.in_mm, (left, slip.at, right))))

    def strips(self, segment: Segment) -> Iterator[Part]:
        """One a tile, lamp or no lamp. A slanting one is short, to clear the level one at a point."""
        width = self.style.strip_width
        for start, end in pairwise(map(self.in_mm, segment.path)):
            across, down = end[0] - start[0], end[1] - start[1]
            tiles = max(1, round(across / self.style.step[0]))
            least = width if across else min(width, _STRIP_IN_A_SLIP)
            length = max(least, dist(start, end) / tiles - (12 if down else 4.5))
            for tile in range(tiles):
                x, y = (
                    round(origin + span * (tile + 0.5) / tiles, 3)
                    for origin, span in zip(start, (across, down), strict=True)
                )
                hole, angle = Hole(length, width, is_round=False), degrees(atan2(down, across))
                yield Part(segment.white, Shape.STRIP, x, y, length, width, hole, angle, (segment.red,))

    def add_signal_symbol(self, signal: SignalMark) -> Area:
        """A signal stands on the right of its track."""
        lamps = [self.catalogue[name] for name in signal.repeaters]
        return self.put_on_the_right(
            signal_symbol(signal.label, lamps, signal.direction), signal.at, signal.direction
        )

    def put_on_the_right(self, symbol: Piece, place: Place, direction: int) -> Area:
        x, y = self.in_mm(place)
        side = direction * self.style.signal_offset
        shifts = [direction * shift for shift in (0, -6, 6, -12, 12, -18, 18)]
        return self.surface.put_beside_track(
            symbol, [(x + shift, y + dy) for dy in (side, -side) for shift in shifts]
        )

    def add_block_arrows(self, is_large: bool = False) -> None:
        """Over or under the end of each line. Those of lines that run side by side continue their tracks."""
        lines = {each.id for each in self.diagram.sections if each.neighbour}
        for line in self.diagram.blocks:
            piece = block.arrows(line.id, line.outward, self.catalogue, is_large=is_large)
            x, y = self.in_mm(line.at)
            area = piece.area
            others = (each for each in self.diagram.segments if each.section in lines - {line.id})
            nodes = (self.in_mm(place) for each in others for place in each.path)
            is_alone = all(abs(b - y) >= _LINES_APART or abs(a - x) > 2 * _LINES_APART for a, b in nodes)
            beside = [
                (x - line.outward * (area.right - 8), y + rise)
                for gap in range(6, 40, 3)
                for rise in (-gap - area.bottom, gap - area.top)
            ]
            beyond = [(x + line.outward * (area.right + gap), y) for gap in (5, 12, 20)]
            self.surface.put_beside_track(piece, (beside if is_alone else []) + beyond)

    def mark_derailers(self) -> None:
        """Before the buttons, so that each mark stays at its derailer."""
        for derailer in self.diagram.derailers:
            x, y = self.in_mm(derailer.at)
            self.surface.lay_track(symbols.derailer(x, y))

    def mark_places(self) -> None:
        for place in self.diagram.places:
            self.put_on_the_right(
                symbols.detection_place(place.label, place.direction), place.at, place.direction
            )

    def engrave_names(self, anchors: Mapping[str, Point]) -> None:
        """A section is named at its anchor, if it has one, and else in its middle."""
        diagram, put = self.diagram, self.surface.put_beside_track
        for point in diagram.points:
            x, y = self.in_mm(point.at)
            away = 1 if point.minus[-1][1] + point.plus[-1][1] < 2 * point.at[1] else -1
            toward = 1 if point.plus[-1][0] > point.at[0] else -1
            if any(slip.at == point.at for slip in diagram.slips):
                put(text(point.label), [(x + toward * shift, y + away * 9.5) for shift in (12, 18, 24)])
            else:
                put(text(point.label), [(x, y + away * 9), (x - toward * 7, y - away * 9)])
        for derailer in diagram.derailers:
            x, y = self.in_mm(derailer.at)
            name = text(derailer.label)
            beside = name.area.right + 6
            put(name, [(x, y + 9), (x + beside, y - 9), (x - beside, y - 9), (x, y + NAME_OFFSET)])
        for section in diagram.sections:
            place = anchors.get(section.id) or self.in_mm(section.at)
            name = text(
                section.label, self.style.track_size if section.end_button else self.style.section_size
            )
            offset: float = NAME_OFFSET if section.id in anchors else 8
            if diagram.is_z1 or section.label != section.id:
                name, offset = symbols.framed(name), offset + 1.6
            put(name, above_or_below(place, offset))
        for crossing in diagram.crossings:
            put(text(crossing.id, 6.5), above_or_below(self.in_mm(min(crossing.at)), 14))
        for section in diagram.sections:
            if section.neighbour:
                put(text(section.neighbour, 9, 80), above_or_below(self.in_mm(section.at), 27))

    def add_locks(self) -> None:
        for lock in self.diagram.locks:
            offer, offered = (
                control(self.catalogue[f"{lock.id}.{each}"], self.catalogue) for each in ("offer", "offered")
            )
            both = side_by_side([offered + symbols.LOCK, offer], gap=2)
            self.put_near(captioned(both, lock.label, size=self.style.track_size), lock.at)

    def hut(self, box: str) -> Piece:
        """A local box's symbol, with the lamp that says that it has taken over."""
        lamp = control(self.catalogue[f"{box}.taken"], self.catalogue)
        return captioned(lamp + symbols.HUT, box, size=self.style.section_size)

    def put_near(self, piece: Piece, place: Place) -> None:
        self.surface.put_beside_track(piece, [self.in_mm(place)], GROUP_MARGIN)

    def plate(self, bounds: Area, screws: Iterable[Point], tile: Point) -> Plate:
        pieces = [piece.moved(-bounds.left, -bounds.top) for piece in self.surface.pieces]
        # From the left, which is also the order in which the Tab key visits them.
        parts = sorted(
            chain.from_iterable(piece.parts for piece in pieces), key=lambda part: (part.x, part.y)
        )
        return Plate(
            "panel.mosaic",
            "Kolejová deska",
            bounds.width,
            bounds.height,
            tuple(parts),
            tuple(legend for piece in pieces for legend in piece.legends),
            screws=tuple((x - bounds.left, y - bounds.top) for x, y in screws),
            paint=tuple(line for piece in pieces for line in piece.paint),
            tile=tile,
        )

    def _paint_across(self, place: Place, reach: float, width: float) -> None:
        x, y = self.in_mm(place)
        self.surface.lay_track(Paint(((x, y - reach), (x, y + reach)), width))


def above_or_below(place: Point, offset: float = NAME_OFFSET) -> list[Point]:
    x, y = place
    return [(x + shift, y + side) for shift in (0, -9, 9) for side in (-offset, offset)]
