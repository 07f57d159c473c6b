"""A new process finds only the stored memory, and perhaps a station file that has been edited."""

import tomllib

import pytest

from panel.station.builder import build_station
from panel.station.file import StationFile
from panel.station.loading import BUNDLED
from tests.support.stations import powered, run

LHOTA = (BUNDLED / "lhota.toml").read_text(encoding="utf-8")


def stopped_after(steps):
    station = powered("lhota")
    run(station, steps)
    return station.memory


def started(memory, old="", new=""):
    """The station, and what its journal says in English."""
    assert old in LHOTA
    station = build_station(StationFile.model_validate(tomllib.loads(LHOTA.replace(old, new))))
    records = station.power_up(0, memory)
    return station, " ".join(record.english for record in records if record.is_message)


def test_the_journal_says_how_to_clear_up_after_a_lost_train():
    station, journal = started(stopped_after("tap L.train; tap 1K.end; train A from TU1; wait 105s"))
    assert "Trains were lost when the program stopped: A." in journal
    assert "Route L–1K is still locked after the restart (V1, 1K)" in journal
    assert "emergency release" in journal
    run(station, "tap V1.release; tap 1K.release; wait 3min; tap L.train; tap 1K.end; expect L.green on")
    assert "lost" not in started(station.memory)[1]


def test_a_route_that_its_lost_train_had_not_begun_to_free_is_cancelled_as_usual():
    station, journal = started(stopped_after("tap L.train; tap 1K.end; train A from TU1; wait 95s"))
    assert "Pull the start button" in journal
    run(station, "pull L.train; wait 5s; expect routes.train.L.1K idle")


def test_a_station_at_rest_starts_without_a_word():
    assert started(stopped_after("tap L.train; tap 1K.end; pull L.train; wait 5s"))[1] == ""


@pytest.mark.parametrize(
    ("old", "new"),
    [('at = "8,1" }', 'at = "8,1", plus = "diverging" }'), ('"1K"', '"1SK"'), ('"V1"', '"V9"')],
)
def test_locks_of_another_layout_are_dropped_aloud_and_for_good(old, new):
    station, journal = started(stopped_after("tap L.train; tap 1K.end"), old, new)
    assert "stored locks were dropped" in journal
    run(station, "expect LK.white off; expect L.route off; expect 1.position plus")
    station, journal = started(station.memory)
    assert (station["routes.train.L.1K"], journal) == ("idle", "")


def test_an_edit_that_changes_no_lock_keeps_them():
    station, _ = started(stopped_after("tap L.train; tap 1K.end"), "length = 700", "length = 650")
    assert station["routes.train.L.1K"] == "locked"


@pytest.mark.parametrize("stored", ["-12 out", "", "x"])
def test_a_count_that_cannot_be_right_reads_occupied_under_any_train(stored):
    station, _ = started({"1K.stored.miscount": stored})
    run(station, "expect 1K.red on; train A at L1; expect 1K.red on")
