"""The equipment of real stations on both desks, and what is the z1 mosaic's own."""

import re
from functools import cache
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import pytest

from panel.station.builder import build_station
from state_machines.elements import Kind, Site
from tests.support.stations import described
from tests.wiring.desk.test_layout import check_room, corners, crowded, overlap
from wiring.desk.layout import lay_out
from wiring.desk.shapes import Shape

ROOT = Path(__file__).parents[3]
FILES = {
    "equipment": ROOT / "tests/scenarios/equipment/station.toml",
    "crossings": ROOT / "tests/scenarios/equipment/crossings.toml",
    "variants": ROOT / "tests/scenarios/z1/station.toml",
    "brezina": ROOT / "panel/station/bundled/brezina.toml",
}


@cache
def laid_out(name, desk):
    text = FILES[name].read_text(encoding="utf-8") if name in FILES else crowded(4)
    text = re.sub(r"desk = .*\n", "", text).replace("[layout]\n", f'[layout]\ndesk = "{desk}"\n')
    station_file = described(text)
    catalogue, diagram = build_station(station_file).catalogue, station_file.diagram()
    plates = lay_out(catalogue, diagram).plates
    mosaic = plates[0]
    (left, top), (column, row) = mosaic.paint[0].points[0], diagram.segments[0].path[0]
    across, down = mosaic.tile[0], mosaic.tile[1] * mosaic.tiles_a_row
    return SimpleNamespace(
        catalogue=catalogue,
        plates=plates,
        mosaic=mosaic,
        legends={" ".join(each.lines) for plate in plates for each in plate.legends},
        # On the layout's own grid.
        at={p.element: (column + (p.x - left) / across, row + (p.y - top) / down) for p in mosaic.parts},
    )


@pytest.mark.parametrize(
    ("name", "desk"),
    [(name, desk) for name in ("equipment", "crossings") for desk in ("basic", "z1")]
    + [("variants", "z1"), ("crowded", "z1")],
)
def test_each_element_has_one_place_unless_another_shows_it_and_nothing_overlaps(name, desk):
    laid = laid_out(name, desk)
    parts = [part for plate in laid.plates for part in plate.parts]
    single = [part.element for part in parts if part.shape is not Shape.STRIP]
    assert len(single) == len(set(single))
    fitted = laid.catalogue.of_kind(
        Kind.LAMP, Kind.BUTTON, Kind.BELL, Kind.SOUNDER, Kind.STROBE, Kind.COUNTER, Kind.SEAL
    )
    wanted = {each.id for each in fitted if each.site is Site.DESK and not each.shown_by}
    assert {each for part in parts for each in (part.element, *part.lamps)} == wanted
    assert "panel.common" not in [plate.id for plate in laid.plates]
    for plate in laid.plates:
        check_room(plate)
        assert len(plate.screws) >= 4


@pytest.mark.parametrize("desk", ["basic", "z1"])
def test_labels_are_engraved_in_place_of_ids(desk):
    legends = laid_out("equipment", desk).legends
    assert {"1/2", "L1-2", "Vk1", "EZ1", "X1"} <= legends
    assert not {"L12", "1K", "4K", "1K-right"} & legends


@pytest.mark.parametrize("desk", ["basic", "z1"])
def test_a_track_under_a_group_signal_has_its_start_buttons_in_it(desk):
    at = laid_out("equipment", desk).at
    assert [at["2K.train_right"], at["2K.shunt_right"]] == [(21.5, 5), (20.5, 5)]


def test_an_end_button_stands_behind_the_last_point_and_a_variant_button_in_its_crossover():
    assert laid_out("equipment", "z1").at["1K.end"][1] == 3
    at = laid_out("variants", "z1").at
    assert (at["EK.end"], at["TE.end"], at["5.minus_variant"]) == ((34.5, 3), (38.5, 3), (26, 2))


def test_a_shared_button_is_lit_by_its_shared_lamp():
    parts = {part.element: part for part in laid_out("brezina", "z1").mosaic.parts}
    assert parts["S1.shunt"].lamps == ("S1.shared_lamp",)
    assert "1K.end" not in parts


@pytest.mark.parametrize("name", ["brezina", "crowded"])
def test_fields_cover_no_track_and_no_other_field(name):
    mosaic = laid_out(name, "z1").mosaic
    shapes = [
        corners(e.x + e.width / 2, e.y + e.height / 2, e.width - 0.01, e.height - 0.01)
        for e in mosaic.inserts
    ]
    assert not any(overlap(*pair) for pair in combinations(shapes, 2))
    in_fields = {p.element for p in mosaic.parts if any(each.holds(p.x, p.y) for each in mosaic.inserts)}
    assert {"1.switch", "routes.cancel", "L.calling_on"} <= in_fields
    assert not in_fields & {part.element for part in mosaic.parts if part.shape is Shape.STRIP}
    assert not any(
        each.holds(*point)
        for line in mosaic.paint
        if line.width > 1
        for point in line.points
        for each in mosaic.inserts
    )
