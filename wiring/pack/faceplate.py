"""The desk's plates at 1:1, from the same geometry as the desk on screen.

In the colours that laser cutters expect: red is cut, black is engraved, and blue and grey only guide.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from state_machines.elements import Action, Catalogue, Colour, Guard
from state_machines.texts import ENGLISH, Translator, joined, say
from wiring.desk.shapes import SCREW_HOLE, Desk, Hole, Part, Plate, Point, Shape
from wiring.pack.marks import Circle, Line, Mark, Pen, Text, cross, rectangle
from wiring.pack.svg import svg

GUIDE = Pen("#2f6fd0", 0.1)
SCALE_BAR_MM = 100
_CUT = Pen("#ff0000", 0.2)
_JOINT = Pen("#cccccc", 0.1)
_MARGIN = 5
_FOOT = 12
# Our font is large for its size, and two legends side by side must not read as one.
_LETTERING = 0.88
_LEGEND_FILL = 0.95
_NOTE_SIZE = 2
_NUMBER_SIZE = 3
_CROSS = 1.4
_SMALLEST_WITH_A_NOTE = 9
_SHAPE_NAMES = {
    Shape.LAMP: say("lamp"),
    Shape.STRIP: say("strip"),
    Shape.STROBE: say("strobe"),
    Shape.BUTTON: say("button"),
    Shape.SWITCH: say("switch"),
    Shape.COUNTER: say("counter"),
    Shape.SEAL: say("seal"),
    Shape.BELL: say("bell"),
    Shape.SOUNDER: say("sounder"),
}
_NOTES = {
    Colour.RED: say("{size} red"),
    Colour.GREEN: say("{size} green"),
    Colour.YELLOW: say("{size} yellow"),
    Colour.WHITE: say("{size} white"),
    Colour.BLUE: say("{size} blue"),
    Colour.ORANGE: say("{size} orange"),
    Action.LATCHING: say("{size} latching"),
    Action.PUSH: say("{size} push"),
    Action.PULL: say("{size} pull"),
    Action.PUSH_PULL: say("{size} push-pull"),
    Action.ROTARY: say("{size} rotary"),
    Action.SWITCH: say("{size} switch"),
    Guard.LOCK: say("{size} key"),
    Guard.COVER: say("{size} with cover"),
}


def hole_numbers(desk: Desk) -> dict[Part, int]:
    """Plate by plate, from left to right. A seal has no wire, and so no number."""
    parts = (part for plate in desk.plates for part in sorted(plate.parts, key=lambda each: (each.x, each.y)))
    return {part: number for number, part in enumerate((p for p in parts if p.shape is not Shape.SEAL), 1)}


def layers(plate: Plate, catalogue: Catalogue, numbers: Mapping[Part, int]) -> dict[str, list[Mark]]:
    """In the plate's own coordinates, the lowest layer first."""
    return {
        "joints": list(_joints(plate)),
        "engrave": [*_engraving(plate), *_rotary_positions(plate, catalogue)],
        "cut": list(_cuts(plate)),
        "guide": list(_guides(plate, catalogue, numbers)),
    }


def faceplate_svg(title: str, desk: Desk, catalogue: Catalogue, translator: Translator = ENGLISH) -> bytes:
    merged: dict[str, list[Mark]] = {}
    numbers = hole_numbers(desk)
    for plate in desk.plates:
        for name, marks in layers(plate, catalogue, numbers).items():
            merged.setdefault(name, []).extend(
                _moved(each, plate.x + _MARGIN, plate.y + _MARGIN) for each in marks
            )
    height = desk.height + 2 * _MARGIN + _FOOT
    merged["scale"] = list(scale_bar((_MARGIN, height - 7), GUIDE))
    return svg(title, max(desk.width, SCALE_BAR_MM + 10) + 2 * _MARGIN, height, merged, translator)


def scale_bar(start: Point, pen: Pen) -> Iterator[Mark]:
    x, y = start
    yield Line((start, (x + SCALE_BAR_MM, y)), pen)
    for step in range(0, SCALE_BAR_MM + 1, 10):
        yield Line(((x + step, y), (x + step, y - (1.5 if step % 50 else 3))), pen)
    for step, label in ((0, "0"), (50, "50"), (SCALE_BAR_MM, f"{SCALE_BAR_MM} mm")):
        yield Text(label, (x + step, y + 3.4), 2.8, colour=pen.colour)


def small_holes(plate: Plate) -> str:
    """The sizes of those too small to hold a note."""
    sizes = {joined([say("screw"), _size_of(Hole(SCREW_HOLE, SCREW_HOLE))])} if plate.screws else set()
    sizes |= {
        joined([_SHAPE_NAMES[part.shape], _size_of(part.hole)])
        for part in plate.parts
        if not _holds_a_note(part.hole)
    }
    return joined(sorted(sizes), ", ")


def _holds_a_note(hole: Hole) -> bool:
    return hole.height >= _SMALLEST_WITH_A_NOTE


def _size_of(hole: Hole) -> str:
    if hole.is_round:
        return say("Ø {diameter:.3g}", diameter=hole.width)
    return say("{width:.3g} × {height:.3g}", width=hole.width, height=hole.height)


def _joints(plate: Plate) -> Iterator[Mark]:
    if plate.tile:
        width, height = plate.tile
        for column in range(1, round(plate.width / width)):
            yield Line(((column * width, 0), (column * width, plate.height)), _JOINT)
        for row in range(1, round(plate.height / height)):
            yield Line(((0, row * height), (plate.width, row * height)), _JOINT)


def _engraving(plate: Plate) -> Iterator[Mark]:
    for each in plate.inserts:
        yield rectangle(
            (each.x + each.width / 2, each.y + each.height / 2), each.width, each.height, Pen(width=0.3)
        )
    for paint in plate.paint:
        yield Line(paint.points, Pen(width=paint.width))
    for legend in plate.legends:
        for line, baseline in zip(legend.lines, legend.baselines, strict=True):
            yield Text(line, (legend.x, baseline), legend.size * _LETTERING, room=legend.width * _LEGEND_FILL)


def _rotary_positions(plate: Plate, catalogue: Catalogue) -> Iterator[Mark]:
    """A stroke for each, clear of the switch's collar."""
    for part in plate.parts:
        if catalogue[part.element].action is Action.ROTARY:
            near, far = ((part.hole.width / 2 + gap) / math.sqrt(2) for gap in (3.5, 6))
            for side in (-1, 1):
                ends = ((part.x + side * near, part.y - near), (part.x + side * far, part.y - far))
                yield Line(ends, Pen(width=0.6))


def _cuts(plate: Plate) -> Iterator[Mark]:
    yield rectangle((plate.width / 2, plate.height / 2), plate.width, plate.height, _CUT)
    # White, to show where a hole goes through a painted track.
    pen = _CUT._replace(fill="#ffffff")
    yield from (Circle(screw, SCREW_HOLE, pen) for screw in plate.screws)
    for part in plate.parts:
        centre, hole = (part.x, part.y), part.hole
        yield (
            Circle(centre, hole.width, pen)
            if hole.is_round
            else rectangle(centre, hole.width, hole.height, pen, part.angle)
        )


def _guides(plate: Plate, catalogue: Catalogue, numbers: Mapping[Part, int]) -> Iterator[Mark]:
    """Inside the holes, so that they go with the waste."""
    for screw in plate.screws:
        yield from cross(screw, _CROSS, GUIDE)
    for part in plate.parts:
        yield from cross((part.x, part.y), _CROSS, GUIDE)
        if part in numbers:
            yield _number(part, str(numbers[part]))
        if _holds_a_note(part.hole):
            element = catalogue[part.element]
            what = element.colour if part.shape is Shape.LAMP else element.guard or element.action
            size = _size_of(part.hole)
            note = _NOTES[what].filled(size=size) if what else joined([size, _SHAPE_NAMES[part.shape]])
            yield Text(
                note, (part.x, part.y + 2.7), _NOTE_SIZE, room=part.hole.width * 0.8, colour=GUIDE.colour
            )


def _number(part: Part, number: str) -> Text:
    """Above the centre, or beside it in a slot too narrow for that."""
    hole = part.hole
    if hole.is_round or _holds_a_note(hole):
        size = min(_NUMBER_SIZE, hole.height / 3)
        return Text(number, (part.x, part.y - _CROSS * 0.6), size, room=hole.width * 0.6, colour=GUIDE.colour)
    reach, turn = hole.width / 4, math.radians(part.angle)
    at = (part.x + reach * math.cos(turn), part.y + reach * math.sin(turn) + _NOTE_SIZE * 0.36)
    return Text(number, at, _NOTE_SIZE, colour=GUIDE.colour)


def _moved(mark: Mark, right: float, down: float) -> Mark:
    def move(point: Point) -> Point:
        return point[0] + right, point[1] + down

    match mark:
        case Circle():
            return replace(mark, centre=move(mark.centre))
        case Line():
            return replace(mark, points=tuple(map(move, mark.points)))
        case Text():
            return replace(mark, at=move(mark.at))
