"""What `check` says of a layout that the interlocking cannot make wholly safe, and that its remedy works."""

import re
import tomllib

import pytest

from panel.station.file import StationFile
from panel.station.summary import summarise
from tests.support.sources import ROOT
from tests.support.stations import powered, run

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
