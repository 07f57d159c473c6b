"""With `work_lines = false` an exercise runs at its station with no line worked."""

from pathlib import Path

import pytest

from panel.classroom.offers import own_offers
from panel.classroom.records import Source
from panel.classroom.sources import stored_exercise
from panel.classroom.station_choices import station_of
from panel.exercises.play import solve
from panel.exercises.reading.library import load_exercise
from panel.exercises.replay import as_scenario
from panel.station.loading import BUNDLED
from tests.support.command import invoke
from wiring.errors import BadInputError

KEYS = 'line = "Dolany", working = "rpb", priority = true, fittings = ["tail"], reclear = true'
EXERCISE = """
format = 1
station = "ours.toml"
title = "T"
briefing = "B"
work_lines = false
setup = "train Os1 at S1 to=TU1"
solution = ["tap S1.train", "tap TU1.end"]
"""


@pytest.fixture
def path(tmp_path) -> Path:
    station = (BUNDLED / "lhota.toml").read_text("utf-8").replace('line = "Dolany"', KEYS)
    (tmp_path / "ours.toml").write_text(station, "utf-8")
    (tmp_path / "lesson.toml").write_text(EXERCISE)
    return tmp_path / "lesson.toml"


def test_a_train_leaves_with_no_word_said_and_the_attempt_can_be_simulated_at_that_station(path):
    attempt = solve(load_exercise(path))
    assert "TU1.consent" not in attempt.station.catalogue
    assert (attempt.result()["score"], attempt.result()["ended"]) == (100, "complete")
    path.with_name("a.scenario").write_text(as_scenario(attempt.recording()))
    assert invoke("simulate", path.with_name("ours.toml"), path.with_name("a.scenario")).exit_code == 0


def test_without_the_key_the_line_is_worked(path):
    path.write_text(EXERCISE.replace("work_lines = false", ""))
    assert not solve(load_exercise(path)).result()["passed"]


def test_a_step_at_the_block_is_refused(path):
    path.write_text(EXERCISE.replace("tap S1.train", "tap TU1.consent"))
    with pytest.raises(BadInputError, match=r"TU1\.consent"):
        load_exercise(path)


def test_a_class_keeps_the_key_and_offers_the_whole_station_for_other_exercises(path):
    (offer,) = own_offers(path)
    stored = stored_exercise(Source(number=1, exercise="lesson", files=offer.files))
    assert stored.station_file.plan.layout.workings == {}
    assert list(station_of(offer).file.plan.layout.workings) == ["TU1"]
