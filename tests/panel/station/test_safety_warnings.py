"""What `check` says of a layout that the interlocking cannot make wholly safe, and that its remedy works."""

import re
import tomllib

import pytest

from panel.station.file import StationFile
from panel.station.summary import summarise
from panel.trains.unit import field_of
from tests.support.sources import ROOT
from tests.support.stations import powered, run, unworked_text

PLAIN = (ROOT / "tests/scenarios/safety/plain.toml").read_text()
LHOTA = (ROOT / "panel/station/bundled/lhota.toml").read_text()


def edited(text, *changes):
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return StationFile.model_validate(tomllib.loads(text))


def warnings(text, *changes):
    return summarise(edited(text, *changes)).warnings


def test_an_unwatched_signal_in_the_flank_of_a_fast_route_is_named():
    unwatched = (', "Se2"]', "]")
    (warning,) = warnings(LHOTA, unwatched)
    assert "Signal Se2 alone protects a flank of route L–1K, which runs at 80 km/h" in warning
    assert warnings(LHOTA, unwatched, ("speed = 80", "speed = 60")) == []


@pytest.mark.parametrize(("approach", "outcome"), [(459, "open_crossing"), (460, "none")])
def test_a_short_approach_is_warned_of_exactly_when_a_train_finds_the_crossing_open(approach, outcome):
    # 20 s at 80 km/h are 444.4 m, and the train is judged 15 m before the road.
    change = ("approach = 800", f"approach = {approach}")
    assert bool(warnings(LHOTA, change)) == (outcome != "none")
    steps = f"tap L.train; tap TU2.end; train A from TU1; wait 70s; expect field.outcome {outcome}"
    run(powered(edited(LHOTA, change)), steps)


def test_the_metres_that_a_warning_asks_for_end_it():
    (warning,) = warnings(LHOTA, ("approach = 800", "approach = 400"))
    assert warning.endswith("needs 20 s. Lengthen its approach by 60 m, to 460 m.")
    (warning,) = warnings(LHOTA, ("length = 1500", "length = 300"))
    metres = int(re.search("Lengthen line TU2 by ([0-9]+) m", warning)[1])
    assert warnings(LHOTA, ("length = 1500", f"length = {300 + metres}")) == []
    assert warnings(LHOTA, ("length = 1500", f"length = {299 + metres}")) != []
    (warning,) = warnings(LHOTA, ("length = 2000", "length = 600"))
    metres = int(re.search("Lengthen line TU1 by ([0-9]+) m", warning)[1])
    assert warnings(LHOTA, ("length = 2000", f"length = {600 + metres}")) == []
    assert warnings(LHOTA, ("length = 2000", f"length = {599 + metres}")) != []


def test_a_closing_time_that_is_too_short_for_the_signal_is_warned_of():
    (warning,) = warnings(PLAIN, ("barriers = false", "closing_time = 0"))
    assert re.match("Signal S stands [0-9]+ m too near crossing P1 .* Raise that to 20 s", warning)
    assert warnings(PLAIN, ("barriers = false", "closing_time = 15")) == []


PODLESI = unworked_text("podlesi")
# P1 of lhota lies 1000 m from each end of its line, so its driver's signals stand at 700 m.
WITH_SIGNALS = ('type = "azd71"', 'type = "new"\ndriver_signal = true\nclosing_time = 9')


@pytest.mark.parametrize(("approach", "met"), [(899, ["driver_signal_open"]), (900, [])])
def test_a_late_drivers_signal_is_warned_of_exactly_when_a_driver_finds_it_open(approach, met):
    changes = (WITH_SIGNALS, ("approach = 800", f"approach = {approach}"))
    assert bool(warnings(LHOTA, *changes)) == bool(met)
    station = powered(edited(LHOTA, *changes))
    run(station, "train A from TU1 kind=railcar; wait 30s")
    assert [each.kind for each in field_of(station).outcomes] == met


def test_the_remedies_for_a_late_drivers_signal_end_the_warning():
    (warning,) = warnings(LHOTA, WITH_SIGNALS)
    assert warning.endswith("must begin 900 m before the road. Lengthen its approach by 100 m, to 900 m.")
    changes = (WITH_SIGNALS, ("approach = 800", "approach = 900"))
    (warning,) = warnings(LHOTA, *changes, ("length = 2000", "length = 1600"))
    assert warning.endswith("Lengthen line TU1 by 200 m.")
    assert warnings(LHOTA, *changes, ("length = 2000", "length = 1800")) == []


def test_a_drivers_signal_with_no_room_is_warned_of_for_each_side():
    west, east = warnings(LHOTA, ('type = "new"', 'type = "new"\ndriver_signal = true'))
    assert "P2 can stand only 175 m before the road, where section V4 meets" in west
    assert "only 150 m before the road, where section SK meets" in east
    assert "At 80 km/h it needs 700 m" in east


@pytest.mark.parametrize(("delay", "outcome"), [(5, "none"), (6, "open_crossing")])
def test_the_second_pair_of_booms_counts_towards_the_closing_distance(delay, outcome):
    # 585 m at 60 km/h are 35.1 s.
    change = ("exit_delay = 4", f"exit_delay = {delay}")
    assert any("P4 warns only 36 s" in each for each in warnings(PODLESI, change)) == (outcome != "none")
    run(
        powered(edited(PODLESI, change)),
        f"train A from TU2 kind=railcar; wait 40s; expect field.outcome {outcome}",
    )


def test_an_excluded_platform_needs_a_departure_warning():
    lacking = ('"departure_warning", ', "")
    (warning,) = warnings(PODLESI, lacking)
    assert warning.startswith("The platform at crossing P3 lies in its excluded section c.")
    assert warnings(PODLESI, lacking, ('platform = "right"', 'platform = "left"')) == []


def test_the_summary_names_what_is_fitted():
    lines = [each for each in summarise(edited(PODLESI)).lines if "also has" in each]
    assert lines[0] == "P1 (VÚD) also has: section lamps, a box at the road, Tlv, Tlo, Výstraha"
    assert lines[2] == "P4 (AŽD 71) also has: four booms, a bell for the standby supply"
    assert not any("also has" in each for each in summarise(edited(LHOTA)).lines)
