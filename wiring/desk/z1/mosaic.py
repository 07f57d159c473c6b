"""The whole z1 mosaic: square tiles, the track with its buttons standing in it, and the fields around."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

from state_machines.elements import Catalogue
from state_machines.interlocking.diagram import Diagram, Place
from wiring.desk.mosaic import SCREW_INSET, screw_places, takes_a_screw
from wiring.desk.pieces import control, signal_symbol
from wiring.desk.relief import Relief, Style, above_or_below
from wiring.desk.shapes import Insert, Paint, Plate, Point
from wiring.desk.surface import Area, Piece
from wiring.desk.z1.contents import fields_of
from wiring.desk.z1.field import TILE
from wiring.desk.z1.packing import pack
from wiring.desk.z1.strips import Strips

_SCREW_SHIFTS = sorted(range(-60, 61, 3), key=abs)


def z1_plate(diagram: Diagram, catalogue: Catalogue) -> Plate:
    tiles_a_row = 2 if _has_tracks_a_row_apart(diagram) else 1
    mosaic = _Mosaic(diagram, catalogue, tiles_a_row)
    mosaic.paint_tracks()
    mosaic.mark_derailers()
    mosaic.add_track_parts()
    mosaic.mark_places()
    mosaic.engrave_names(mosaic.own_ends())
    mosaic.add_block_arrows(is_large=True)
    mosaic.add_locks()
    for box in diagram.local_boxes:
        mosaic.put_near(mosaic.hut(box.id), box.at)
    bounds, inserts = mosaic.add_fields()
    return replace(
        mosaic.plate(bounds, mosaic.screws(bounds), (TILE, TILE)),
        inserts=tuple(replace(each, x=each.x - bounds.left, y=each.y - bounds.top) for each in inserts),
        tiles_a_row=tiles_a_row,
    )


class _Mosaic(Relief):
    def __init__(self, diagram: Diagram, catalogue: Catalogue, tiles_a_row: int) -> None:
        style = Style(
            (TILE, TILE * tiles_a_row), strip_width=3.6, signal_offset=12.8, section_size=6.6, track_size=7.2
        )
        super().__init__(diagram, catalogue, style, margin=(0.5 * TILE, 1.5 * TILE - 1))
        self._strips = Strips(
            each for segment in diagram.segments if segment.white for each in self.strips(segment)
        )

    def add_track_parts(self) -> None:
        """Buttons have the first choice of tiles, then strips, then what stands beside the track."""
        diagram = self.diagram
        wanted = [
            (route.button, signal.seats)
            for kind in ("train", "shunt")
            for signal in diagram.signals
            for route in signal.buttons
            if route.kind == kind
        ]
        wanted += [
            (each.end_button, each.end_seats)
            for each in diagram.sections
            if each.end_button and each.end_seats
        ]
        wanted += [(each.button, each.seats) for each in diagram.variants]
        unseated = [(name, seats) for name, seats in wanted if not self._seat(name, seats)]
        for strip in self._strips:
            self.surface.put(Piece((strip,)))
        for signal in diagram.signals:
            if not signal.is_track_end:
                self.add_signal_symbol(signal)
        for name, seats in unseated:
            self._put_beside(name, self.in_mm(seats[0]))
        for signal in diagram.signals:
            if signal.distant_at:
                lamp = self.catalogue[f"{signal.id}.distant"]
                symbol = signal_symbol(f"Př{signal.label}", [lamp], signal.direction)
                foot = symbol.area.left if signal.direction > 0 else symbol.area.right
                self.put_on_the_right(symbol.moved(-foot, 0), signal.distant_at, signal.direction)

    def own_ends(self) -> dict[str, Point]:
        """Where each section's own end button stands. Only the name beside it says whose it is."""
        places = {part.element: (part.x, part.y) for piece in self.surface.pieces for part in piece.parts}
        return {
            each.id: places[each.end_button]
            for each in self.diagram.sections
            if each.end_button and each.end_button in places
        }

    def add_fields(self) -> tuple[Area, list[Insert]]:
        """Gives the bounds of the mosaic."""
        tiles, seats = pack(fields_of(self.diagram, self.catalogue), self.surface.taken)
        inserts: list[Insert] = []
        for field, size, column, row in seats:
            whole, own = field.built(size, column * TILE, (row - 0.5) * TILE)
            inserts += own
            self.surface.pieces.append(Piece(paint=whole.paint))
            # One by one, so that a screw can go between them.
            for piece in (
                *(Piece((each,)) for each in whole.parts),
                *(Piece(legends=(each,)) for each in whole.legends),
            ):
                self.surface.put(piece)
        return Area(*(each * TILE for each in tiles)).moved(0, -TILE / 2), inserts

    def screws(self, bounds: Area) -> Iterator[Point]:
        for x, y in screw_places(bounds):
            near = ((x + shift, y) for shift in _SCREW_SHIFTS)
            inside = (
                each for each in near if bounds.left + SCREW_INSET <= each[0] <= bounds.right - SCREW_INSET
            )
            if place := next((each for each in inside if takes_a_screw(self.surface, each)), None):
                yield place

    def _seat(self, name: str, seats: Sequence[Place]) -> bool:
        """On the first of those tiles that leaves every lamp a strip."""
        button = control(self.catalogue[name], self.catalogue)
        for x, y in map(self.in_mm, seats):
            area = button.area.moved(x, y)
            if self.surface.is_free_in_track(area) and self._strips.give_way(area):
                self.surface.put(button.moved(x, y))
                return True
        return False

    def _put_beside(self, name: str, seat: Point) -> None:
        """A line leads to the tile that had no room for it."""
        button = control(self.catalogue[name], self.catalogue)
        is_slanting = seat[1] % self.style.step[1] != 0
        sideways = [(seat[0] + shift, seat[1] + rise) for shift in (-21, 21) for rise in (0, -4, 4)]
        area = self.surface.put_beside_track(button, sideways if is_slanting else above_or_below(seat))
        middle = (area.left + area.right) / 2, (area.top + area.bottom) / 2
        self.surface.lay_track(Paint((seat, middle), 1.2))


def _has_tracks_a_row_apart(diagram: Diagram) -> bool:
    """Side by side for a stretch, so that no signal would have room between them."""
    rows: dict[int, set[float]] = {}
    for (x, y), (next_x, next_y) in (pair for each in diagram.segments for pair in pairwise(each.path)):
        for column in range(int(x), int(next_x)) if y == next_y else ():
            rows.setdefault(column, set()).add(y)
    return sum(any(abs(a - b) == 1 for a, b in combinations(each, 2)) for each in rows.values()) > 2
