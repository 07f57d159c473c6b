"""One end of a line's block (Z1 13.1.4, 14.1.4): the lamps in their arrows, and the buttons."""

from math import ceil, hypot

from state_machines.elements import Catalogue, Element, Kind
from state_machines.interlocking.diagram import Diagram, LineMark
from wiring.desk.pieces import captioned, control, side_by_side, text
from wiring.desk.shapes import Paint, Plate, Point
from wiring.desk.surface import Piece

FAR = "far."
_IN_THE_ARROWS = ("received", "free", "given")  # from the line towards the station
_SHAFT, _BARB, _HEAD = 8, 6.8, 8
# The pitch of the lamps, and the size of their legends. Small ones fit between lines that are one row apart.
_SMALL, _LARGE = (18, 4.4), (20, 5.2)
_CAPTION_SIZE, _CAPTION_ROOM, _TITLE_SIZE = 5.6, 36, 6.5
_MOST_IN_A_ROW = 6
_CAPTIONS = {
    "bell": "zvonek",
    "block_reset": "Rušení blokové\npodmínky",
    "mute": "Vypnutí\nzvonku",
}
_ORDER = ("request", "grant", "consent", "tail", "clear_back", "no_departure", "block_reset", "mute", "bell")


def title_of(line: LineMark, diagram: Diagram, catalogue: Catalogue) -> str:
    """With the track's name, where two lead to one neighbour."""
    is_double = sum(each.neighbour == line.neighbour for each in diagram.sections) > 1
    name = f"{line.neighbour} {line.label}" if is_double else line.neighbour
    return f"{name} · {catalogue.groups[f'{line.id}.block'].type_name}"


def arrows(line: str, outward: int, catalogue: Catalogue, end: str = "", is_large: bool = False) -> Piece:
    """Around the white lamp. The green one is in the arrow that points `outward`, to the line."""
    whole = Piece()
    pitch, size = _LARGE if is_large else _SMALL
    for name, side in zip(_IN_THE_ARROWS, (outward, 0, -outward), strict=True):
        element = catalogue[f"{line}.{end}{name}"]
        legend = text(element.legend.replace(" ", "\n"), size, pitch - 0.5, element.id)
        piece = control(element, catalogue) + legend.moved(0, _BARB - 0.2 + legend.area.bottom)
        whole += (piece + _arrow(side) if side else piece).moved(side * pitch, 0)
    return whole


def controls(line: str, catalogue: Catalogue, end: str = "") -> dict[str, str]:
    """The caption of each button and of the bell, by id. A lamp shines in its button."""
    prefix = f"{line}.{end}"
    names = {
        name: each
        for each in catalogue.of_kind(Kind.BUTTON, Kind.BELL)
        if each.unit == f"{line}.block" and each.id.startswith(prefix)
        if "." not in (name := each.id.removeprefix(prefix)) and f"{line}.{name}" in catalogue
    }
    ordered = sorted(names, key=lambda name: _ORDER.index(name) if name in _ORDER else len(_ORDER))
    return {names[name].id: _CAPTIONS.get(name, _in_two_lines(names[name])) for name in ordered}


def button_group(line: LineMark, diagram: Diagram, catalogue: Catalogue) -> Piece:
    """For the basic desk: in a frame, under the neighbour's name."""
    rows = _rows(controls(line.id, catalogue), catalogue)
    title = text(title_of(line, diagram, catalogue), _TITLE_SIZE, max(rows.area.width, 80))
    whole = rows + title.moved(0, rows.area.top - 1 - title.area.bottom)
    left, top, right, bottom = whole.area
    left, top, right, bottom = left - 2, top - 1.5, right + 2, bottom + 1.5
    corners = ((left, top), (right, top), (right, bottom), (left, bottom), (left, top))
    return (whole + Piece(paint=(Paint(corners, 0.8),))).centred(0, 0)


def far_plate(line: LineMark, catalogue: Catalogue) -> Plate:
    """The neighbour's end, as it is on his desk. Only a screen shows it."""
    lamps = arrows(line.id, -line.outward, catalogue, FAR)
    rows = _rows(controls(line.id, catalogue, FAR), catalogue)
    whole = lamps + rows.moved(0, lamps.area.bottom + 3 - rows.area.top)
    area = whole.area
    whole = whole.moved(4 - area.left, 4 - area.top)
    width, height = ceil(area.width + 8), ceil(area.height + 7)
    return Plate(f"{line.id}.far", line.neighbour, width, height, whole.parts, whole.legends, (), whole.paint)


def _in_two_lines(element: Element) -> str:
    return element.legend.replace(" ", "\n", 1)


def _rows(captions: dict[str, str], catalogue: Catalogue) -> Piece:
    pieces = [
        captioned(
            _with_the_height_of_a_button(catalogue[name], catalogue), caption, _CAPTION_ROOM, _CAPTION_SIZE
        )
        for name, caption in captions.items()
    ]
    per_row = ceil(len(pieces) / ceil(len(pieces) / _MOST_IN_A_ROW))
    whole, *rest = (side_by_side(pieces[n : n + per_row], 2.5) for n in range(0, len(pieces), per_row))
    for row in rest:
        whole += row.moved(0, whole.area.bottom + 2 - row.area.top)
    return whole


def _with_the_height_of_a_button(element: Element, catalogue: Catalogue) -> Piece:
    """So that the captions of a row stand on one line."""
    piece = control(element, catalogue)
    return piece.moved(0, -piece.area.bottom)


def _arrow(side: int) -> Piece:
    """Around a lamp at the origin. Paint has only strokes, so smaller, thicker triangles fill the head."""
    base = 6
    corners = ((base, 0), (base, -_BARB), (base + _HEAD, 0), (base, _BARB), (base, 0))
    radius = _BARB * _HEAD / (_BARB + hypot(_BARB, _HEAD))
    strokes: list[tuple[tuple[Point, ...], float]] = [(((-8, 0), (base, 0)), _SHAFT), (corners, 1)]
    for scale, width in ((0.8, 1.6), (0.45, radius + 0.4)):
        strokes.append(
            (tuple((base + radius + (x - base - radius) * scale, y * scale) for x, y in corners), width)
        )
    return Piece(
        paint=tuple(
            Paint(tuple((round(side * x, 2), round(y, 2)) for x, y in points), round(width, 1))
            for points, width in strokes
        )
    )
