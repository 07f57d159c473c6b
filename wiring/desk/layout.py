"""From a station's catalogue, and its track diagram if it has one, to its whole desk."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from state_machines.elements import Catalogue, Element, Kind, Site
from state_machines.interlocking.diagram import Diagram
from wiring.desk.box import box_plate
from wiring.desk.columns import COLUMN_WIDTH
from wiring.desk.mosaic import mosaic_plate
from wiring.desk.shapes import Desk, Plate
from wiring.desk.tables import table_plates
from wiring.desk.z1.mosaic import z1_plate

WIDEST_BOX = 10
_NARROWEST_DESK = 480
_JOINT = 4
_OWN_BOX = ("vnpn", "crossing")
_EVIDENCE = (Kind.COUNTER, Kind.SEAL)
_FITTED = (Kind.LAMP, Kind.BUTTON, Kind.BELL, Kind.SOUNDER, Kind.SIREN, Kind.STROBE, *_EVIDENCE)


def desk_elements(catalogue: Catalogue) -> list[Element]:
    """All that the dispatcher sees, hears or works at the desk, but for what another element stands for."""
    return [each for each in catalogue.of_kind(*_FITTED) if each.site is Site.DESK and not each.shown_by]


def lay_out(catalogue: Catalogue, diagram: Diagram | None = None, widest_box: int = WIDEST_BOX) -> Desk:
    """`widest_box` is in columns: a phone asks for fewer. What has no other place goes on a box."""
    return around([mosaic_of(diagram, catalogue)] if diagram else [], catalogue, diagram, widest_box)


def mosaic_of(diagram: Diagram, catalogue: Catalogue) -> Plate:
    return (z1_plate if diagram.is_z1 else mosaic_plate)(diagram, catalogue)


def around(mosaic: Sequence[Plate], catalogue: Catalogue, diagram: Diagram | None, widest_box: int) -> Desk:
    """The desk, from a mosaic that is laid out already, or from none."""
    widest_table = _NARROWEST_DESK if widest_box >= WIDEST_BOX else widest_box * COLUMN_WIDTH
    tables = list(
        table_plates(_unplaced(catalogue, mosaic), catalogue, widest_table, diagram.labels if diagram else {})
    )
    boxes = list(_boxes(_unplaced(catalogue, [*mosaic, *tables]), catalogue, widest_box))
    if diagram:
        # A crossing's box is on its own side of the desk.
        columns = {crossing.id: crossing.at[0][0] for crossing in diagram.crossings}
        boxes.sort(key=lambda box: columns.get(box.id, diagram.width / 2))
    return shelve([*mosaic, *boxes, *tables])


def _unplaced(catalogue: Catalogue, plates: Sequence[Plate]) -> list[Element]:
    """Seals and counters go with their buttons."""
    placed = {name for plate in plates for part in plate.parts for name in (part.element, *part.lamps)}
    return [each for each in desk_elements(catalogue) if each.id not in placed and each.kind not in _EVIDENCE]


def _boxes(controls: Sequence[Element], catalogue: Catalogue, widest: int) -> Iterator[Plate]:
    by_plate: dict[tuple[str, str], list[Element]] = {}
    for element in controls:
        group = catalogue.groups[element.unit]
        plate = (group.id, group.label) if group.kind in _OWN_BOX else ("panel.common", "Společné prvky")
        by_plate.setdefault(plate, []).append(element)
    for (plate_id, title), elements in by_plate.items():
        yield box_plate(plate_id, title, elements, catalogue, widest)


def shelve(plates: Sequence[Plate]) -> Desk:
    """Left to right, and on to a new shelf when one is full."""
    limit = max([_NARROWEST_DESK, *(plate.width for plate in plates)])
    placed: list[Plate] = []
    x = y = width = height = 0.0
    for plate in plates:
        if x + plate.width > limit:
            x, y = 0, height + _JOINT
        placed.append(replace(plate, x=x, y=y))
        width, height = max(width, x + plate.width), max(height, y + plate.height)
        x += plate.width + _JOINT
    return Desk(width, height, tuple(placed))
