"""The basic desk's track diagram: tiles with strips, signal repeaters and route buttons.

What must be in one exact place is put first. All else takes the nearest room that is left.
"""

from collections.abc import Iterator
from functools import partial
from math import ceil, dist, floor

from state_machines.elements import Catalogue
from state_machines.interlocking.diagram import Diagram, LineMark, Place, SignalMark
from wiring.desk.block import button_group
from wiring.desk.box import legend_of
from wiring.desk.pieces import LEGEND_SIZE, captioned, control, side_by_side
from wiring.desk.relief import GROUP_MARGIN, Relief, Style, above_or_below
from wiring.desk.shapes import SCREW_HOLE, Part, Plate, Point
from wiring.desk.surface import Area, Piece, Surface

TILE = (18, 24)
SCREW_INSET = 4
_STYLE = Style(TILE, strip_width=4.6, signal_offset=13.5, section_size=LEGEND_SIZE, track_size=6.5)
_SCREW_SPACING = 180


def mosaic_plate(diagram: Diagram, catalogue: Catalogue) -> Plate:
    mosaic = _Mosaic(diagram, catalogue)
    mosaic.paint_tracks()
    mosaic.mark_derailers()
    mosaic.reserve_strips()
    for signal in diagram.signals:
        mosaic.add_signal(signal)
    ends = mosaic.add_end_buttons()
    mosaic.fill_strips()
    mosaic.mark_places()
    mosaic.add_block_arrows()
    mosaic.engrave_names(ends)
    mosaic.add_locks()
    mosaic.add_controls()
    bounds = _on_whole_tiles(mosaic.surface.room)
    return mosaic.plate(
        bounds, (each for each in screw_places(bounds) if takes_a_screw(mosaic.surface, each)), TILE
    )


class _Mosaic(Relief):
    def __init__(self, diagram: Diagram, catalogue: Catalogue) -> None:
        super().__init__(diagram, catalogue, _STYLE, margin=(TILE[0] - 2, 1.5 * TILE[1] - 2))
        self._spare_strips: list[Part] = []
        # The middle of each level tile, by section: where a button can sit in the track.
        self._seats: dict[str, list[Point]] = {}

    def reserve_strips(self) -> None:
        """Each segment gets one strip now, the furthest from any signal or road, so none is left dark."""
        diagram = self.diagram
        wanted = [
            self._seat(signal, index) for signal in diagram.signals for index in range(len(signal.buttons))
        ]
        wanted += [self.in_mm(place) for crossing in diagram.crossings for place in crossing.at]
        wanted += [self.in_mm(section.at) for section in diagram.sections if section.end_button]
        for segment in diagram.segments:
            strips = list(self.strips(segment))
            self._seats.setdefault(segment.section, []).extend(
                (each.x, each.y) for each in strips if not each.angle
            )
            if segment.white:
                first = max(
                    strips,
                    key=lambda strip: min((dist((strip.x, strip.y), each) for each in wanted), default=0),
                )
                self.surface.put(Piece((first,)))
                self._spare_strips += (strip for strip in strips if strip is not first)

    def add_signal(self, signal: SignalMark) -> None:
        """Its buttons sit in the track before it. The end of a track under a group signal has only those."""
        side = signal.direction * _STYLE.signal_offset
        x, y = self.in_mm(signal.at)
        area = Area.around(x, y + side, 0, 0) if signal.is_track_end else self.add_signal_symbol(signal)
        behind = (area.left if signal.direction > 0 else area.right) - signal.direction * 8.5
        for index, route in enumerate(signal.buttons):
            button = control(self.catalogue[route.button], self.catalogue)
            # A shunt signal may stand at the same end of the track.
            seats = [self._seat(signal, index + further) for further in range(1 + signal.is_track_end)]
            level = [seat for seat in seats if any(seat in each for each in self._seats.values())]
            if not self.surface.put_in_track(button, level):
                self.surface.put_beside_track(button, [(behind, (area.top + area.bottom) / 2 + side / 6)])

    def add_end_buttons(self) -> dict[str, Point]:
        """Where each stands, by section."""
        places = {}
        for section in self.diagram.sections:
            if section.end_button:
                middle = self.in_mm(section.at)
                button = control(self.catalogue[section.end_button], self.catalogue)
                seats = sorted(self._seats[section.id], key=partial(self._cost_of_seat, middle))
                if not self.surface.put_in_track(button, seats):
                    self.surface.put_beside_track(button, above_or_below(middle))
                (part,) = self.surface.pieces[-1].parts
                places[section.id] = part.x, part.y
        return places

    def fill_strips(self) -> None:
        for strip in self._spare_strips:
            self.surface.put_in_track(Piece((strip,)), [(0, 0)])

    def add_controls(self) -> None:
        """Controls that belong to a place, though not to a track."""
        diagram = self.diagram
        for line in sorted(diagram.blocks, key=lambda each: -each.at[1]):
            self._add_block_buttons(line)
        for throat in diagram.throats:
            # TS 2.5 puts these on the part of the diagram that the overrun concerns.
            self._add_group([f"vnpn.{throat.id}.alarm", f"vnpn.{throat.id}.exclude"], throat.at)
        for throat in diagram.throats:
            entries = [each for each in diagram.signals if each.throat == throat.id and each.type == "entry"]
            owners = [*(signal.id for signal in entries), f"routes.{throat.id}"]
            column, row = entries[-1].at if entries else throat.at
            self._add_group([f"{owner}.calling_on" for owner in owners], (column, row + 2.5))
        for box in diagram.local_boxes:
            offer, offered = (self.catalogue[f"{box.id}.{each}"] for each in ("offer", "offered"))
            handover = side_by_side([control(each, self.catalogue) for each in (offered, offer)])
            self.put_near(side_by_side([captioned(handover, offer.legend), self.hut(box.id)]), box.at)
        self._add_group(["routes.emergency"], (diagram.width * 0.7, diagram.height))

    def _add_block_buttons(self, line: LineMark) -> None:
        """Flush with the line's end, and on the outer side of a line that has others beside it."""
        group, (x, y) = button_group(line, self.diagram, self.catalogue), self.in_mm(line.at)
        room, area = self.surface.room, group.area
        edge = min(x + 60, room.right) if line.outward > 0 else max(x - 60, room.left)
        rows = [each.at[1] for each in self.diagram.blocks if each.outward == line.outward]
        side = -1 if line.at[1] == min(rows) < max(rows) else 1
        places = [
            (edge - line.outward * (area.right + shift), y + side * (area.bottom + gap))
            for gap in range(12, 400, 4)
            for shift in (GROUP_MARGIN, *([area.width + 3 * GROUP_MARGIN] if gap > 60 else []))
        ]
        self.surface.put_beside_track(group, places, GROUP_MARGIN)

    def _add_group(self, names: list[str], near: Place) -> None:
        """Those of `names` that are fitted."""
        catalogue = self.catalogue
        pieces = [
            captioned(
                control(each, catalogue, is_small=each.action is not None),
                legend_of(each, catalogue, is_one_of_many=each.role != "routes.emergency"),
            )
            for each in (catalogue[name] for name in names if name in catalogue)
        ]
        if pieces:
            self.put_near(side_by_side(pieces), near)

    def _seat(self, signal: SignalMark, index: int) -> Point:
        return self.in_mm((signal.at[0] - signal.direction * (index + 0.5), signal.at[1]))

    def _cost_of_seat(self, middle: Point, seat: Point) -> tuple[float, float]:
        """Of two that are equally near the middle, the one further from a signal's buttons is better."""
        signals = (dist(seat, self.in_mm(signal.at)) for signal in self.diagram.signals)
        return dist(seat, middle), -min(signals, default=0)


def screw_places(plate: Area) -> Iterator[Point]:
    """Along the top and the bottom."""
    span = plate.width - 2 * SCREW_INSET
    gaps = ceil(span / _SCREW_SPACING)
    for step in range(gaps + 1):
        for y in (plate.top + SCREW_INSET, plate.bottom - SCREW_INSET):
            yield plate.left + SCREW_INSET + span * step / gaps, y


def takes_a_screw(surface: Surface, place: Point) -> bool:
    return surface.is_free(Area.around(*place, 2 * SCREW_HOLE, 2 * SCREW_HOLE))


def _on_whole_tiles(room: Area) -> Area:
    """Tracks run through the middle of their tiles."""
    across, down = TILE
    return Area(
        floor(room.left / across) * across,
        (floor(room.top / down - 0.5) + 0.5) * down,
        ceil(room.right / across) * across,
        (ceil(room.bottom / down - 0.5) + 0.5) * down,
    )
