"""What `check` and the locking table say about coupled points, derailers, locks and the rest."""

import csv
import io

import pytest

from panel.station.loading import bundled_stations, load_station
from panel.station.summary import summarise
from tests.support.command import invoke
from tests.support.stations import powered, run
from tests.tools.manual.pages import ROOT
from wiring.errors import BadInputError

EQUIPMENT = ROOT / "tests/scenarios/equipment/station.toml"
VARIANTS = ROOT / "tests/scenarios/z1/station.toml"
TRACKS = ', tracks = ["1K", "2K"]'
NO_SE1 = ('  { id = "Se1", type = "shunt", from = "4K", to = "V2" },\n', "")
NO_VK1 = ('{ id = "Vk1", at = "6,5" }, ', "")
NO_X2 = (', { id = "X2", from = "2K", to = "V4" }', "", ', "X2"', "")


@pytest.fixture
def changed(tmp_path):
    def load(*changes):
        text = EQUIPMENT.read_text()
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in text
            text = text.replace(old, new, 1)
        (path := tmp_path / "station.toml").write_text(text)
        return load_station(path, must_be_safe=True)

    return load


def table(station):
    text = invoke("locking-table", station, "--format", "csv").stdout_bytes.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text), delimiter=";"))


@pytest.mark.parametrize("station", [*bundled_stations(), EQUIPMENT])
def test_a_sound_station_gives_no_warning(station):
    assert summarise(load_station(station)).warnings == []


@pytest.mark.parametrize(
    ("changes", "beginnings"),
    [
        ((TRACKS, ""), ["The exit signal L12 is reached from the tracks 1K, 2K, so"]),
        (('"6,5"', '"16,5"'), ["The derailer Vk1 protects no train route."]),
        ((*NO_SE1, *NO_VK1), ["The goods track 4K is open to section V2,"]),
        (NO_SE1, []),
        (NO_VK1, []),
        ((*NO_SE1, '"V2" },\n  { id = "L12"', '"V2", shunt = false },\n  { id = "L12"'),
         ["No route leads over the derailer Vk1,"]),
        (('"14,3" }', '"14,3", plus = "diverging" }'), ["Point 3 is under lock EZ1, so no train from L "]),
        (('"17,1"', '"18,3"'),
         ["The derailer Vk2 is under lock EZ1, so no train from L ", "The goods track 3K is open"]),
        (('"Vk2"]', '"Vk2", "Vk1"]'), ["No route starts at signal Se1: each way from it needs a hand point"]),
        (("speed = 60", 'speed = 60\nforbid = "Se1-2K"'), ["No route from signal Se1 is left."]),
        (("speed = 60", 'speed = 60\nforbid = ["2K-TE", "2K-V4"]'), ["No route leaves track 2K"]),
        (('"27,3 30,3" }', '"27,3 30,3", detection = "none" }'), []),
        (("speed = 60", "speed = 100"), []),
        (('at = "6,5"', 'at = "4,5"'), ["The derailer Vk1 lies inside 4K, so it cannot move"]),
        (('at = "6,5"', 'at = "4,5"', 'label = "4"', 'detection = "none"'),
         ["The derailer Vk1 lies inside 4K, which has no detection"]),
        (("speed = 60", "speed = 100", *NO_X2), ["Only the end of track 2K protects a flank"]),
        (('"15,2 16,1 21,1"', '["15,2 16,1 21,1", "19,1 20,0 21,0"]',
          "point = [", 'point = [{ id = 9, at = "19,1" },',
          "lock = [", 'lock = [{ id = "EZ2", points = 9 }, '), ["Lock EZ2 protects nothing"]),
    ],
)  # fmt: skip
def test_each_doubtful_layout_gets_its_own_warning_and_no_other(changes, beginnings, changed):
    warnings = summarise(changed(*changes)).warnings
    assert len(warnings) == len(beginnings), warnings
    assert all(map(str.startswith, warnings, beginnings)), warnings


def test_a_route_that_no_section_could_see_is_warned_of(tmp_path):
    siding, path = EQUIPMENT.with_name("undetected-siding.toml"), tmp_path / "station.toml"
    path.write_text(siding.read_text().replace('"0,0 4,0"', '"0,0 4,0", detection = "none"'))
    assert not summarise(load_station(siding)).warnings
    (warning,) = summarise(load_station(path)).warnings
    assert warning.startswith("From signal Se1, route Se1–2K runs only")


def test_the_advice_for_a_group_signal_can_be_pasted(changed):
    (warning,) = summarise(changed(TRACKS, "")).warnings
    assert warning.endswith(f"give it {TRACKS.removeprefix(', ')}.")


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        (('"6,5"', '"1,3"'), r":34: layout.derailer\[1\].at: The derailer Vk1 stands on the open line"),
        (('"X1", from', '"1K-right", from', '"X1", "X2"]', '"1K-right", "X2"]'), "'1K-right' is needed"),
        (("speed = 60", 'forbid = "l — 1k"'), r"forbid\[1\]: .* Did you mean 'L–1K'"),
        ((*NO_X2, TRACKS, ', tracks = "1K" },\n{ id = "L2", type = "exit", from = "2K", to = "V4"'),
         "Make L2 a shunt signal and add 2K to this list"),
        (('"X2"]', '"X2"]\nforbid = []'), r"forbid: This key does not belong here. Move it under \[layout\]"),
    ],
)  # fmt: skip
def test_an_impossible_layout_is_refused_with_its_remedy(changes, complaint, changed):
    with pytest.raises(BadInputError, match=complaint):
        changed(*changes)


def test_check_lists_the_equipment():
    assert summarise(load_station(EQUIPMENT)).lines[1:10] == [
        "Layout: 11 sections, 4 points, 7 signals",
        "Coupled pairs: 1/2",
        "Derailers: Vk1, Vk2",
        "Locks, with what their keys free: EZ1 (3, Vk2)",
        "Goods tracks: 4K, 3K",
        "Tracks with no detection: 3K",
        "Speed limits: 2K 30 km/h",
        "Group signals: L12 (1K, 2K)",
        "Detection places with no signal: X1, X2",
    ]


def test_the_locking_table_has_the_equipment():
    rows = {row["Jízdní cesta"]: row for row in table(EQUIPMENT)}
    assert (rows["L–1K"]["Zámky (klíč uzamčen)"], rows["L–1K"]["Odvratné výhybky"]) == ("EZ1", "2+, Vk2+")
    assert (rows["L–2K"]["Dvojice s jedním řadičem"], rows["L–2K"]["Rychlost (km/h)"]) == ("1/2−", "30")
    assert (rows["1K–TE"]["Skupinové návěstidlo"], rows["1K–TE"]["Boční ochrana návěstidly"]) == (
        "L12",
        "konec 2K",
    )
    crossing = {row["Jízdní cesta"]: row for row in table(EQUIPMENT.with_name("crossings.toml"))}["A–2K"]
    assert (crossing["Kolejové křižovatky"], crossing["Volnost úseků"]) == ("na 7,3", "DA, DB")
    assert len(table("lhota")[0]) == 12


def test_the_buttons_in_the_table_set_that_very_variant():
    station_file = load_station(VARIANTS)
    station = powered(station_file)
    for route, row in zip(station_file.plan.routes, table(VARIANTS), strict=True):
        if route.variant > 1:
            run(station, "; ".join(f"tap {button}" for button in row["Tlačítka"].split(", ")))
            run(station, f"wait 15s; expect {route.id} locked")
            run(station, f"pull {route.button}; release {route.button}; wait 6s")
