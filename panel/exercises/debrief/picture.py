"""The desk at one moment, cut down to what is pointed out. Its geometry is that of `wiring.desk`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from string import ascii_uppercase
from typing import NamedTuple

from panel.exercises.attempt import Attempt
from panel.exercises.debrief.pointers import Pointer
from panel.trains.view import field_view
from state_machines.elements import Catalogue
from state_machines.interlocking.diagram import Diagram
from state_machines.interlocking.reminders import REMINDERS, tagged
from wiring.desk.layout import lay_out
from wiring.desk.shapes import Legend, Plate, Point, Shape
from wiring.desk.surface import Area, Piece, Surface

# The most millimetres of desk whose legends can be read across an A4 page, and across a phone.
PAGE_WIDTH, PHONE_WIDTH = 540, 290
_TALLEST, _TALLEST_Z1 = 240, 310  # a z1 mosaic holds its switches and sealed buttons too
_MARGIN, _RING_GAP = 24, 1.4
_TAG_HEIGHT, _TAG_LETTER = 11, 4.8


class Callout(NamedTuple):
    """A ring with a letter, or a train with its name."""

    label: str
    target: Area
    tag: Area
    path: tuple[Point, ...] = ()  # a train's, from its head
    direction: int = 0


class View(NamedTuple):
    plate: Plate  # with only what lies in the window
    window: Area
    callouts: list[Callout]
    medium: str  # page, phone or both


class Picture(NamedTuple):
    views: list[View]
    key: list[tuple[str, str]]  # a letter, if it has one, and its text
    catalogue: Catalogue
    values: Mapping[str, str]
    directions: Mapping[str, int]  # of the buttons that start a route
    with_tags: frozenset[str] = frozenset()

    @property
    def has_trains(self) -> bool:
        return any(each.path for view in self.views for each in view.callouts)


def picture_of(attempt: Attempt, pointers: Sequence[Pointer]) -> Picture:
    station, diagram = attempt.station, attempt.exercise.station_file.diagram()
    plates = lay_out(station.catalogue, diagram).plates
    rings: dict[str, list[Callout]] = {each.plate: [] for each in pointers if each.plate}
    key, letters = [], iter(ascii_uppercase)
    for pointer in (each for each in pointers if each.text and not each.is_aside):
        shown = [each for name in pointer.elements for each in _standing_for(station.catalogue, name)]
        found = next(((plate, area) for plate in plates if (area := _ring(plate, shown))), None)
        key.append((next(letters) if found else "", pointer.text))
        if found:
            rings.setdefault(found[0].id, []).append(Callout(key[-1][0], found[1], found[1]))
    views: list[View] = []
    named_trains = {each.train for each in pointers if not each.is_aside}
    for plate in plates:
        trains = list(_trains(attempt, plate, diagram)) if diagram and plate.tile else []
        named = [each for each in trains if each.label in named_trains]
        if plate.id in rings or named or plate.tile:
            own = rings.get(plate.id, [])
            wanted = [each.target for each in (*own, *named)] or _crossings(plate, list(rings))
            views += _views(plate, [*own, *trains], wanted or [each.target for each in trains[:1]])
    views = views or [view for plate in plates[:2] for view in _views(plate, [], [])]
    drawn = {each.label for view in views for each in view.callouts if each.path}
    key += [("", each.text) for each in pointers if each.is_aside and each.train in drawn]
    parts = (part for view in views for part in view.plate.parts)
    values = {name: station[name] for part in parts for name in (part.element, *part.lamps)}
    signals = diagram.signals if diagram else ()
    directions = {each.button: signal.direction for signal in signals for each in signal.buttons}
    tags = tagged(station[REMINDERS]) if REMINDERS in station.catalogue else []
    with_tags = frozenset(each for name in tags for each in _standing_for(station.catalogue, name))
    return Picture(views, key, station.catalogue, values, directions, with_tags)


def _standing_for(catalogue: Catalogue, name: str) -> Sequence[str]:
    """The element itself, unless others show it."""
    return catalogue[name].shown_by or (name,) if name in catalogue else ()


def _ring(plate: Plate, elements: Sequence[str]) -> Area | None:
    """Of a section's many strips, it takes the middle one."""
    parts = [part for part in plate.parts if part.element in elements]
    if not parts:
        return None
    if parts[0].shape is Shape.STRIP:
        parts = [parts[len(parts) // 2]]
    return _grown(Piece(tuple(parts)).area, _RING_GAP)


def _crossings(plate: Plate, names: Sequence[str]) -> list[Area]:
    """Where those of `names` are engraved on the track diagram."""
    named = (each for each in plate.legends if plate.tile and each.lines and each.lines[0] in names)
    return [Piece(legends=(each,)).area for each in named]


def _trains(attempt: Attempt, mosaic: Plate, diagram: Diagram) -> Iterator[Callout]:
    assert mosaic.tile
    # The mosaic's first line of paint is the diagram's first segment.
    (left, top), (column, row) = mosaic.paint[0].points[0], diagram.segments[0].path[0]
    across, down = mosaic.tile[0], mosaic.tile[1] * mosaic.tiles_a_row
    view = field_view(attempt.station)
    for train in (each for each in (view["trains"] if view else ()) if each["head"]):
        path = tuple((left + (x - column) * across, top + (y - row) * down) for x, y in train["path"])
        head = Area.around(*path[0], 1, 1)
        yield Callout(train["name"], head, head, path, train["direction"])


def _views(plate: Plate, callouts: Sequence[Callout], wanted: Sequence[Area]) -> Iterator[View]:
    page, phone = (_windows(plate, wanted, width) for width in (PAGE_WIDTH, PHONE_WIDTH))
    for medium, windows in ({"both": page} if page == phone else {"page": page, "phone": phone}).items():
        for window in windows:
            seen = _cropped(plate, window)
            inside = [each for each in callouts if not each.target.sticks_out_of(window)]
            yield View(seen, window, list(_tagged(seen, window, inside)), medium)


def _windows(plate: Plate, wanted: Sequence[Area], widest: float) -> list[Area]:
    """As few as show all that is wanted, from the left."""
    tallest = _TALLEST_Z1 if plate.inserts else _TALLEST
    width, height = min(plate.width, widest), min(plate.height, tallest) if plate.tile else plate.height
    groups: list[Area] = []
    for area in sorted(wanted) or [Area.around(plate.width / 2, plate.height / 2, 0, 0)]:
        for number, group in enumerate(groups):
            both = Area.holding([group, area])
            fits_across = width == plate.width or both.right - both.left <= width - 2 * _MARGIN
            if fits_across and (height == plate.height or both.bottom - both.top <= height - 2 * _MARGIN):
                groups[number] = both
                break
        else:
            groups.append(area)
    windows = []
    for group in groups:
        left = round(max(0, min((group.left + group.right - width) / 2, plate.width - width)))
        top = round(max(0, min((group.top + group.bottom - height) / 2, plate.height - height)))
        windows.append(Area(left, top, left + width, top + height))
    return list(dict.fromkeys(windows))


def _cropped(plate: Plate, window: Area) -> Plate:
    """A legend that would be cut is left out, since half of a name is another name."""
    return replace(
        plate,
        parts=tuple(each for each in plate.parts if Piece((each,)).area.touches(window)),
        legends=tuple(
            each for each in plate.legends if not Piece(legends=(each,)).area.sticks_out_of(window)
        ),
        paint=tuple(each for each in plate.paint if Piece(paint=(each,)).area.touches(window)),
        inserts=tuple(
            each
            for each in plate.inserts
            if Area(each.x, each.y, each.x + each.width, each.y + each.height).touches(window)
        ),
    )


def _tagged(plate: Plate, window: Area, callouts: Sequence[Callout]) -> Iterator[Callout]:
    """Each tag takes the nearest free room, so that it hides no lamp or legend."""
    if not callouts:
        return
    surface = Surface(window)
    for line in plate.paint:
        surface.lay_track(line)
    for piece in (*(Piece((each,)) for each in plate.parts), *(Piece(legends=(e,)) for e in plate.legends)):
        surface.put(piece)
    surface.room = _grown(window, -2)
    for each in callouts:
        width = len(each.label) * _TAG_LETTER + 13 if each.path else _TAG_HEIGHT
        blank = Piece(legends=(Legend(("",), 0, -_TAG_HEIGHT / 2, _TAG_HEIGHT, width),))
        across, down = width / 2 + 2, _TAG_HEIGHT / 2 + 2
        places = [
            (
                max(window.left + across, min(x, window.right - across)),
                max(window.top + down, min(y, window.bottom - down)),
            )
            for x, y in _places_for_tag(each)
        ]
        yield each._replace(tag=surface.put_beside_track(blank, places))


def _places_for_tag(callout: Callout) -> list[Point]:
    left, top, right, bottom = callout.target
    if callout.path:
        return [(left, top - 16), (left, bottom + 16)]
    return [(x, y) for y in (top - 4, bottom + 4) for x in (left - 4, right + 4)]


def _grown(area: Area, by: float) -> Area:
    return Area(area.left - by, area.top - by, area.right + by, area.bottom + by)
