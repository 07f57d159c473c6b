from pathlib import Path

import pytest

from panel.i18n.language import translate
from panel.station.builder import build_station, equipment_of
from panel.station.loading import BUNDLED, load_station
from panel.station.summary import summarise
from state_machines.elements import Kind, Site
from tests.support.command import invoke
from tests.support.stations import described, powered, run

LHOTA = (BUNDLED / "lhota.toml").read_text(encoding="utf-8")
JUNCTION = (BUNDLED / "odbocka.toml").read_text(encoding="utf-8")


def checked(tmp_path, text, old, new):
    assert old in text
    path = tmp_path / "station.toml"
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return invoke("check", path)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"4,1 7,1"', '"4,1 7,2"', "does not fit the mosaic"),
        ('"4,1 7,1"', '"4,1 4,3"', "does not fit the mosaic"),
        ('"4,1 7,1"', '"4,1"', "needs two ends"),
        ('"4,1 7,1"', '"4;1 7;1"', "not a list of places"),
        ('"4,1 7,1"', '"4,1 8,1"', "runs over section LK"),
        ('"4,1 7,1"', '"4,1 6,1"', "LK and V1 do not meet"),
        ('"4,1 7,1"', '["4,1 7,1", "0,9 3,9"]', "do not touch"),
        ('"4,1 7,1"', '["4,1 7,1", "8,2 9,1"]', "runs over section LK"),
        ('  { id = "4", at = "26,1" },\n', "", "forks at 26,1, but no point"),
        ('at = "26,1"', 'at = "25,1"', "No track forks at 25,1"),
        ('at = "26,1"', 'at = "8,1"', "Point 1 is at 8,1 already"),
        ('at = "26,1"', 'at = "26,1 27,1"', "more than one place"),
        ('from = "2K", to = "V2"', 'from = "2k", to = "V2"', "Did you mean '2K'?"),
        ('from = "V2", to = "V1"', 'from = "1K", to = "V1"', "S1 stands there already"),
        ('type = "entry"', 'type = "exit"', "wrong type for its place"),
        (', line = "Dolany"', "", "wrong type for its place"),
        ('id = "Se1"', 'id = "LK"', "Duplicate id: 'LK'"),
        ('id = "Se1"', 'id = "routes"', "interlocking's own"),
        ('["L", "S1", "S2", "Se2"]', '["L", "S1", "S3"]', "no signal 'S3'"),
        ('  { id = "P2", at = "29,1" },\n', "", "P2 has no place in the layout"),
        ('at = "29,1"', 'at = "27,1"', "no room for a road"),
        ('at = "29,1"', 'at = ["29,1", "30,1"]', "has tracks = 1"),
        ('{ id = "P2", at', '{ id = "P3", at', "no [[crossing]] of this station"),
        ('["V2", "V3"]', '["V2"]', "Add section V3"),
        ('["V2", "V3"]', '["TU1"]', "the open line"),
        ('["V2", "V3"]', '["1K"]', "no point to work"),
        ("local_box =", 'circuit = [{ id = "KO", sections = ["LK", "1K"] }]\nlocal_box =', "do not touch"),
        ("length = 250", "length = 5", "greater than or equal to 25"),
        ("length = 250", "lenght = 250", "Did you mean 'length'?"),
        ('from = "TU1"\n', 'from = "TU3"\n', "no line 'TU3'"),
        ('every = "30min"', "every = 30", "not a duration"),
        ('every = "30min"', 'every = "1s"', "1min or more"),
    ],
)
def test_check_explains_a_broken_layout(tmp_path, old, new, words):
    result = checked(tmp_path, LHOTA, old, new)
    assert result.exit_code == 2
    assert words in result.stderr
    assert "station.toml:" in result.stderr


def test_an_error_names_the_line_of_its_own_table(tmp_path):
    line = LHOTA[: LHOTA.index('"4,1 7,1"')].count("\n") + 1
    assert (
        f"station.toml:{line}: layout.section[2].track"
        in checked(tmp_path, LHOTA, "4,1 7,1", "4,1 7,2").stderr
    )


@pytest.mark.parametrize(
    ("code", "offset", "status"), [("both", 1, 0), ("left", 1.1, 2), ("none", 100, 0), ("none", 100.5, 2)]
)
def test_joints_too_far_from_the_sensors_are_refused(tmp_path, code, offset, status):
    result = checked(tmp_path, JUNCTION, 'code = "both", offset = 1', f'code = "{code}", offset = {offset}')
    assert (result.exit_code, "letter of 2021" in result.stderr) == (status, bool(status))


def test_check_warns_of_a_main_signal_without_detection(tmp_path):
    output = checked(tmp_path, LHOTA, '["L", "S1", "S2", "Se2"]', '["S1", "Se2"]').stdout
    assert "warning: The entry signal L has no VNPN detection place" in output
    assert "warning: The exit signal S2 has no" in output
    assert output.count("warning") == 2


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('from = "1K", to = "V4"', 'from = "V4", to = "1K"', 'It needs from = "1K", to = "V4"'),
        (
            "local_box =",
            'circuit = [{ id = "KO", sections = ["1K", "V4"], code = "right" }]\nlocal_box =',
            "KO never sends its code",
        ),
    ],
)
def test_check_queries_a_layout_that_works_but_was_hardly_meant(tmp_path, old, new, words):
    result = checked(tmp_path, LHOTA, old, new)
    assert result.exit_code == 0
    assert words in result.stdout


def test_check_warns_when_a_short_line_hides_trains_from_a_crossing_inside_the_station(tmp_path):
    # 300 m of line and 150 m from signal S to the road, at 80 km/h.
    assert "P2 warns only 20 s" in checked(tmp_path, LHOTA, "length = 1500", "length = 300").stdout


def test_check_warns_of_a_short_approach(tmp_path):
    assert "P1 warns only 9 s" in checked(tmp_path, LHOTA, "approach = 800", "approach = 200").stdout


def test_the_siren_is_sited_for_the_fastest_route_of_its_throat(tmp_path):
    output = checked(tmp_path, LHOTA, '["L", "S1", "S2", "Se2"]', '["S2"]').stdout
    assert "west: 78 m to 117 m" in output
    assert "east: 156 m to 233 m" in output


@pytest.mark.parametrize("name", ["lhota", "odbocka"])
def test_a_bundled_layout_has_no_warning_and_explains_itself_in_czech(name):
    station_file = load_station(name)
    assert summarise(station_file).warnings == []
    for element in build_station(station_file).catalogue.values():
        assert element.legend and element.role, element.id
        assert translate(element.explanation, "cs") != element.explanation, element.id


def test_numbers_may_stand_without_quotes_and_places_with_spaces(tmp_path):
    assert checked(tmp_path, LHOTA, '{ id = "1", at = "8,1" }', '{ id = 1, at = " 8, 1" }').exit_code == 0


def test_a_point_may_be_plus_in_its_curve():
    plan = described(LHOTA.replace('at = "8,1"', 'at = "8,1", plus = "diverging"')).plan
    straight = next(route for route in plan.routes if route.name == "L–1K")
    assert [(point.id, position) for point, position, _ in straight.points] == [("1", "minus")]


def test_a_station_without_a_layout_gains_nothing():
    trainer = load_station("trainer")
    assert trainer.diagram() is None
    assert [unit.group.id for unit in equipment_of(trainer)] == ["vnpn", "P1", "P2"]


def test_a_station_of_too_many_elements_is_refused(tmp_path):
    throats = "".join(
        f'[[vnpn.throat]]\nid = "t{throat}"\nplaces = {[f"X{throat}-{place}" for place in range(100)]}\n'
        for throat in range(20)
    )
    assert "limit of 20,000 elements" in checked(tmp_path, 'format = 1\nname = "X"\n#', "#", throats).stderr


@pytest.mark.parametrize("name", ["lhota", "odbocka"])
def test_the_diagram_shows_every_tile_once_with_lamps_that_exist(name):
    station_file = load_station(name)
    diagram, catalogue = station_file.diagram(), build_station(station_file).catalogue
    drawn = sum(segment.path[-1][0] - segment.path[0][0] for segment in diagram.segments)
    assert drawn == sum(len(piece.nodes) - 1 for piece in station_file.plan.layout.track.pieces)
    lamps = [lamp for segment in diagram.segments for lamp in (segment.white, segment.red)]
    lamps += [
        lamp for signal in diagram.signals for lamp in (*signal.repeaters, *(b.lamp for b in signal.buttons))
    ]
    assert {(catalogue[lamp].kind, catalogue[lamp].site) for lamp in lamps} == {(Kind.LAMP, Site.DESK)}
    strips = ("white", "red", "plus_white", "plus_red", "minus_white", "minus_red")
    roles = {f"{kind}.{lamp}" for kind in ("section", "point") for lamp in strips}
    assert {element.id for element in catalogue.values() if element.role in roles} <= set(lamps)


def example(page, language):
    text = (Path(__file__).parents[3] / "docs" / page).read_text(encoding="utf-8")
    return text.partition(f"```{language}\n")[2].partition("```")[0]


def test_the_manuals_layout_takes_a_train_through():
    station_file = described(example("layouts.md", "toml"))
    assert (len(station_file.plan.routes), summarise(station_file).warnings) == (12, [])
    steps = "tap L.train; tap 2K.end; tap L2.train; tap TE.end; train A from TW; wait 10min"
    run(powered(station_file), f"{steps}; expect field.trains none; expect field.outcome none")


@pytest.mark.parametrize("page", ["interlocking.md", "trains.md"])
def test_the_manuals_scenarios_pass(page):
    steps = example(page, "text")
    assert "expect" in steps
    run(powered("lhota"), steps)
