"""What `check`, `draw` and the locking table say of worked lines and their timetables."""

from pathlib import Path

import pytest

from panel.drawing.picture import picture_of
from panel.drawing.review import review_text
from panel.station.loading import BUNDLED, load_station
from panel.station.locking_table import locking_table, notes_on
from panel.station.summary import summarise
from state_machines.texts import ENGLISH
from tests.support.command import invoke
from tests.support.stations import described

LHOTA = (BUNDLED / "lhota.toml").read_text("utf-8").partition("[[timetable]]")[0]
RPB, AH88 = 'working = "rpb"', 'working = "ah88"'


def text_with(west, east="", trains=""):
    """Each line of `trains` is a table, with semicolons between its keys."""
    text = LHOTA
    for neighbour, keys in (("Dolany", west), ("Horky", east)):
        text = text.replace(f'line = "{neighbour}"', f'line = "{neighbour}"' + (keys and f", {keys}"))
    tables = (f"[[timetable]]\n{each}\n".replace("; ", "\n") for each in trains.splitlines())
    return text + "".join(tables)


def warnings(text):
    return summarise(described(text)).warnings


A, B = 'train = "A"; from = "TU1"', 'train = "B"; from = "TU2"; to = "TU1"'


@pytest.mark.parametrize(("west", "trains", "expected"), [
    ("priority = true", "", "Line TU1 has priority, but no working"),
    ('one_way = "in"', "", "Line TU1 has one_way, but no working"),
    (f'{RPB}, one_way = "out", fittings = "tail"', "", "so tail serves only a train against"),
    (f'{RPB}, one_way = "in", reclear = true', "", "so reclear serves only a train against"),
    (f'{AH88}, one_way = "in", fittings = ["mute", "no_departure"]', "", "so no_departure serves only"),
    (f'{RPB}, one_way = "out"', A, "Train A runs against the direction of line TU1"),
    (f'{RPB}, one_way = "in"', f"{A}\n{B}", "Train B runs against the direction of line TU1"),
    ("", f"{A}; announced = false", "no train is announced there"),
    (RPB, f'{A}; arrives = "2min"', "cannot keep its time arrives, which must be 5 min or more"),
    ("", f'{A}; after = "30min"; departs = "3min"', "cannot keep its time departs"),
    ("", f'{A}; arrives = "5min"; departs = "6min"; dwell = "2min"', "departs, which must be 7 min or more"),
    (RPB, f'{A}; after = "10min"; every = "30min"; arrives = "13min"\n{B}; departs = "70min"',
     "on it together in minute 70"),
])  # fmt: skip
def test_a_likely_slip_is_warned_of(west, trains, expected):
    (warning,) = warnings(text_with(west, trains=trains))
    assert expected in warning


def test_sound_keys_and_times_are_not():
    trains = f'{A}; after = "10min"; every = "30min"; arrives = "13min"\n{B}; departs = "74min"'
    assert warnings(text_with(f'{RPB}, fittings = "tail", reclear = true', AH88, trains)) == []
    assert [summarise(load_station(name)).warnings for name in ("podlesi", "brezina")] == [[], []]


def test_two_tracks_to_one_neighbour_that_run_the_same_way():
    text = text_with(f'{RPB}, one_way = "in"', f'{RPB}, one_way = "in"')
    assert warnings(text) == []
    (warning,) = warnings(text.replace("Horky", "Dolany"))
    assert warning.startswith("Both tracks TU1 and TU2 to Dolany")


def test_a_line_that_no_train_can_leave_by():
    text = text_with(RPB).replace("[layout]", '[layout]\nforbid = ["S1-TU1", "S2-TU1"]')
    assert any(each.startswith("No train route leads onto line TU1.") for each in warnings(text))
    assert not any("onto line" in each for each in warnings(text.replace(RPB, f'{RPB}, one_way = "in"')))


def test_the_summary_and_the_locking_table_tell_how_each_line_is_worked():
    station = described(text_with(f'{RPB}, one_way = "out", reclear = true', f'{AH88}, fittings = "MUTE"'))
    assert [line for line in summarise(station).lines if line.startswith("Line ")] == [
        "Line TU1 to Dolany: Relay semi-automatic block; the neighbour has priority; one-way, for "
        "departures; an exit signal may clear again after an unused route",
        "Line TU2 to Horky: Automatické hradlo AH-88A; the neighbour has priority; "
        "fitted with Vypnutí zvonku předhlášky",
    ]
    headings, *rows = locking_table(station.plan)
    routes = {row[2]: dict(zip(headings, row, strict=True)) for row in rows}
    assert routes["S1–TU1"]["Traťové zabezpečení"] == "RPB TU1: souhlas, volnost tratě"
    assert routes["L–1K"]["Traťové zabezpečení"] == ""
    assert "TU1" not in routes["S1–TU1"]["Volnost úseků"] and "TU2" in routes["L1–TU2"]["Volnost úseků"]
    assert any(note.startswith("Trať TU1, směr Dolany: ") for note in notes_on(station, station.plan))


@pytest.mark.parametrize(("west", "trains", "key", "words"), [
    ('working = "ah-88", fittings = "mute"', "", "working", "ah88"),
    ('working = "telefon", priority = true', "", "working", "telephone"),
    (f'{RPB}, fittings = ["mute"]', "", "fittings", "Use one of: tail"),
    (f"{AH88}, reclear = true", "", "reclear", "Only the relay"),
    (f'{RPB}, one_way = "both"', "", "one_way", "out"),
    (f'{RPB}, priority = "us"', "", "priority", "true"),
    ("", f'{A}; arrives = "5min"; departs = "1min"', "departs", "leave before it arrives"),
    ("", f'{A}; arrives = "6:05"', "arrives", "not a duration"),
])  # fmt: skip
def test_a_bad_value_gets_one_error_from_check_and_from_draw(tmp_path, west, trains, key, words):
    path = tmp_path / "station.toml"
    path.write_text(text := text_with(west, trains=trains), encoding="utf-8")
    result = invoke("check", path)
    assert result.exit_code == 2 and f".{key}" in result.output and words in result.output
    review = review_text(path, text)
    assert ([key in each.key for each in review.errors], review.warnings) == ([True], [])


def test_the_plan_names_each_working_and_marks_a_warning_at_its_line():
    review = review_text(Path("s.toml"), text_with("priority = true", f'{AH88}, one_way = "in"'))
    picture = picture_of(review, ENGLISH)
    assert all(f">{words}<" in picture for words in ("AH-88A", "one-way, for arrivals", "priority"))
    (warning,) = review.warnings
    assert warning.at == review.sketch.place_of(review.sketch.named("TU1"))
