import math
import random
from functools import cache
from itertools import combinations, takewhile

import pytest

from panel.station.builder import build_station
from panel.station.loading import bundled_stations, load_station
from state_machines.crossing.options import TYPES, CrossingOptions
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


@cache
def built(name):
    station_file = described(STRETCHING[name]) if name in STRETCHING else load_station(name)
    return build_station(station_file).catalogue, station_file.diagram()


@cache
def laid_out(name, widest_box):
    return lay_out(*built(name), widest_box=widest_box)


@pytest.fixture(params=[*bundled_stations(), *STRETCHING])
def station_name(request):
    return request.param


@pytest.fixture
def catalogue(station_name):
    return built(station_name)[0]


@pytest.fixture(params=[4, WIDEST_BOX])
def desk(request, station_name):
    return laid_out(station_name, request.param)


def corners(x, y, width, height, angle=0):
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    offsets = [(-width, -height), (width, -height), (width, height), (-width, height)]
    return [(x + (dx * cos - dy * sin) / 2, y + (dx * sin + dy * cos) / 2) for dx, dy in offsets]


def outlines(plate):
    for part in plate.parts:
        yield part.element, corners(part.x, part.y, part.width, part.height, part.angle)
    for legend in plate.legends:
        yield legend.lines, corners(legend.x, legend.y + legend.height / 2, legend.width, legend.height)
    if plate.type_name:
        yield plate.type_name, corners(9 + 25, plate.height - 3.5, 50, 6)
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


def check_room(plate):
    shapes = sorted(outlines(plate), key=lambda shape: min(y for _, y in shape[1]))
    for index, (name, one) in enumerate(shapes):
        assert all(0 <= x <= plate.width and 0 <= y <= plate.height for x, y in one), name
        bottom = max(y for _, y in one)
        beside = takewhile(lambda shape: min(y for _, y in shape[1]) < bottom, shapes[index + 1 :])  # noqa: B023
        assert [(name, each) for each, other in beside if overlap(one, other)] == []


def test_nothing_overlaps_or_leaves_its_plate(desk):
    for plate in desk.plates:
        check_room(plate)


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


def some_options(name, tracks, chance):
    """Each key that changes the box is given by `chance`, so 1 gives them all."""
    kind, dice = TYPES[name], random.Random(f"{name} {tracks}")
    flags = [key for key in sorted(kind.keys) if CrossingOptions.model_fields[key].annotation is bool]
    given = {key: dice.random() < chance for key in flags if key != "release_sections"}
    commands = [
        each for each in kind.commands if each not in ("cancel", "hand_over") and dice.random() < chance
    ]
    keys = "".join(f"{key} = {str(value).lower()}\n" for key, value in given.items())
    return f'[[crossing]]\nid = "P"\ntype = "{name}"\ntracks = {tracks}\ncommands = {commands}\n{keys}'


@pytest.mark.parametrize("name", TYPES)
def test_a_box_has_room_for_any_options_and_tracks(name):
    for tracks, chance in [(1, 0), (1, 1), (16, 1), *((tracks, 0.5) for tracks in range(1, 17))]:
        catalogue = build_station(described(some_options(name, tracks, chance))).catalogue
        for widest in (4, WIDEST_BOX):
            (plate,) = lay_out(catalogue, widest_box=widest).plates
            check_room(plate)
            assert plate.width <= widest * 40 + 10
            assert plate.type_name == TYPES[name].title
            parts = {part.element: part for part in plate.parts}
            assert sorted(part.element for part in plate.parts) == sorted(
                e.id for e in desk_elements(catalogue)
            )
            for element, lamp in parts.items():
                if element.endswith(".a_lamp"):
                    b, c = (parts[element.replace(".a_", each)] for each in (".b_", ".c_"))
                    assert lamp.y == b.y == c.y and lamp.x < b.x < c.x
                elif element.endswith("_lamp") and (button := parts.get(element.removesuffix("_lamp"))):
                    assert lamp.x == button.x and lamp.y < button.y
