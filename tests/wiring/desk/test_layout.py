import math
from itertools import combinations

import pytest

from panel.station.builder import build_station
from panel.station.loading import bundled_stations, load_station
from tests.support.odd_stations import ODD_STATIONS
from tests.support.stations import described
from wiring.desk.layout import WIDEST_BOX, desk_elements, lay_out
from wiring.desk.shapes import SCREW_HOLE, Shape


def crowded(tracks):
    """Tracks one row apart, short sections and long names: few pieces get their first choice of place."""
    sections = ['{ id = "T", length = 900, track = "0,0 1,0", line = "Nové Město pod Velkým Smrkem" }']
    points, signals = [], ['{ id = "L", type = "entry", from = "T", to = "V0" }']
    for n in range(tracks):
        x = 2 + 2 * n
        legs = [f"{x - 1},{n} {x + 1},{n}"]
        if n < tracks - 1:
            legs.append(f"{x},{n} {x + 1},{n + 1}")
            points.append(f'{{ id = "{n + 1}", at = "{x},{n}" }}')
        sections.append(f'{{ id = "V{n}", length = 100, track = {legs} }}')
        sections.append(f'{{ id = "kolej_{n}", length = 400, track = "{x + 1},{n} {x + 3},{n}" }}')
        signals.append(f'{{ id = "S_dlouhé_{n}", type = "exit", from = "kolej_{n}", to = "V{n}" }}')
    tables = {"section": sections, "point": points, "signal": signals}
    return "[layout]\n" + "".join(f"{key} = [{', '.join(rows)}]\n" for key, rows in tables.items())


STRETCHING = ODD_STATIONS | {"one-track": crowded(1), "crowded": crowded(5)}


@pytest.fixture(params=[*bundled_stations(), *STRETCHING])
def station_file(request):
    name = request.param
    return described(STRETCHING[name]) if name in STRETCHING else load_station(name)


@pytest.fixture
def catalogue(station_file):
    return build_station(station_file).catalogue


@pytest.fixture(params=[4, WIDEST_BOX])
def desk(request, station_file, catalogue):
    return lay_out(catalogue, station_file.diagram(), widest_box=request.param)


def corners(x, y, width, height, angle=0):
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    offsets = [(-width, -height), (width, -height), (width, height), (-width, height)]
    return [(x + (dx * cos - dy * sin) / 2, y + (dx * sin + dy * cos) / 2) for dx, dy in offsets]


def outlines(plate):
    for part in plate.parts:
        yield part.element, corners(part.x, part.y, part.width, part.height, part.angle)
    for legend in plate.legends:
        yield legend.lines, corners(legend.x, legend.y + legend.height / 2, legend.width, legend.height)
    for x, y in plate.screws:
        yield "screw", corners(x, y, SCREW_HOLE, SCREW_HOLE)


def overlap(one, other):
    """Two rectangles overlap unless the direction of one of their sides parts them."""
    for (x1, y1), (x2, y2) in (one[:2], one[1:3], other[:2], other[1:3]):
        first, second = ([x * (x2 - x1) + y * (y2 - y1) for x, y in shape] for shape in (one, other))
        if max(first) <= min(second) + 1e-6 or max(second) <= min(first) + 1e-6:
            return False
    return True


def test_no_desk_element_is_left_out_and_only_strips_repeat(desk, catalogue):
    parts = [part for plate in desk.plates for part in plate.parts]
    single = [part.element for part in parts if part.shape is not Shape.STRIP]
    assert len(single) == len(set(single))
    shown = {name for part in parts for name in (part.element, *part.lamps)}
    assert shown == {element.id for element in desk_elements(catalogue)}


def test_nothing_overlaps_or_leaves_its_plate(desk):
    for plate in desk.plates:
        shapes = list(outlines(plate))
        assert [(a, b) for (a, one), (b, other) in combinations(shapes, 2) if overlap(one, other)] == []
        for name, points in shapes:
            assert all(0 <= x <= plate.width and 0 <= y <= plate.height for x, y in points), name


def test_plates_do_not_overlap(desk):
    shapes = [corners(p.x + p.width / 2, p.y + p.height / 2, p.width, p.height) for p in desk.plates]
    assert not any(overlap(*pair) for pair in combinations(shapes, 2))


def test_every_part_covers_its_hole(desk):
    for part in (part for plate in desk.plates for part in plate.parts):
        assert part.hole.width <= part.width and part.hole.height <= part.height


def test_the_red_lamp_stands_above_the_acknowledge_button():
    vnpn = lay_out(build_station(load_station("trainer")).catalogue).plates[0]
    parts = {part.element: part for part in vnpn.parts}
    assert parts["vnpn.alarm"].x == parts["vnpn.acknowledge"].x
    assert parts["vnpn.alarm"].y < parts["vnpn.acknowledge"].y


@pytest.mark.parametrize("name", ["trainer", "lhota"])
def test_a_throat_is_engraved_by_its_label(name):
    station_file = load_station(name)
    desk = lay_out(build_station(station_file).catalogue, station_file.diagram())
    lines = {line for plate in desk.plates for legend in plate.legends for line in legend.lines}
    assert "liché zhlaví" in lines
    assert not any("west" in line for line in lines)


def test_every_plate_can_be_screwed_down(desk):
    assert all(len(plate.screws) >= 4 for plate in desk.plates)
