"""`learn` and `classroom` on the command line."""

from contextlib import ExitStack
from dataclasses import replace
from queue import SimpleQueue

import pytest

from panel.classroom.learner import seat_learner
from panel.classroom.routes.app import learner_app
from panel.classroom.serving import Setup, open_class
from panel.station.loading import load_station
from tests.support.classroom import Person, browser, quick_offers, served_class
from tests.support.command import invoke, running


def test_a_lone_learner_needs_one_command_and_no_name_or_token(tmp_path):
    quick_offers(tmp_path)
    arguments = ("learn", tmp_path / "quick.toml", "--exam", "--port", 0, "--data", tmp_path / "data")
    with running(*arguments) as process, ExitStack() as stack:
        learner = Person(process.ready_line.split()[-1], stack)
        assert learner.http.get("/", follow_redirects=True).url.path == "/desk/1/"
        assert learner.http.get("console/").status_code == 404
        desk = learner.desk("desk/1/")
        assert desk.desk_run["mode"] == "exam"
        desk.begin()
        desk.steps("call maintainer defect P1")
        assert desk.finish()["passed"]
        menu = learner.http.get("desk/1/exercises").json()
        assert (len(menu["exercises"]) > 15, len(menu["results"])) == (True, 1)
        process.terminate()
        assert (process.wait(), process.stderr.read()) == (0, "")


def test_beyond_loopback_a_learner_needs_the_token(tmp_path):
    with open_class(Setup(load_station("trainer"), tmp_path), None, SimpleQueue()) as opened:
        learner = seat_learner(opened.site.room, "defect", "exam")
        site = replace(opened.site, is_loopback=False)
        with opened.serving(learner_app(site, learner)), browser(site.url) as http:
            assert {http.get(path).status_code for path in ("/", "/?token=wrong", "desk/1/")} == {403}
            assert http.get("/", params={"token": learner.token}, follow_redirects=True).status_code == 200
            # An exam that has not begun can still be exchanged for another exercise.
            assert http.get("desk/1/exercises").json()["exercises"]


def test_learn_does_not_open_a_class(tmp_path):
    with served_class(tmp_path) as served:
        served.join("Jana")
    result = invoke("learn", "--data", tmp_path, "--port", 0)
    assert (result.exit_code, "holds a class" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["learn", "defekt"], "Did you mean 'defect'?"),
        (["learn", "--exam"], "needs one exercise"),
        (["classroom", "--exercise", "missing.toml"], "missing.toml"),
        (["classroom", "--exercise", "."], "no exercise here"),
        (["classroom", "--panel-data", "panel"], "Add --wiring"),
        (["classroom", "vnpn-box", "--wiring", "vnpn-box", "--panel-data", "data"], "cannot share"),
    ],
)
def test_bad_input_is_explained_before_anything_is_written(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = invoke(*arguments, "--data", "data", "--port", 0)
    assert (result.exit_code, words in result.stderr) == (2, True), result.stderr
    assert list(tmp_path.iterdir()) == []
