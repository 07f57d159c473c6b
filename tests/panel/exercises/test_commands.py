"""`exercise` and `books`, and the pages that they write."""

import json
import re
import threading
from html.parser import HTMLParser

import pytest

from panel.exercises.debrief.page import debrief_page
from panel.exercises.play import grade
from panel.exercises.reading.library import bundled_paths, load_exercise
from panel.live.panel import live_panel
from panel.office.calendar import real_calendar
from panel.station.builder import build_station
from panel.station.loading import load_station
from tests.support.attempts import variation
from tests.support.command import invoke
from tests.support.live import Running

MARKUP = "<script>alert(1)</script>{{7*7}}"


@pytest.fixture
def scenario(tmp_path):
    def write(text):
        (tmp_path / "a.scenario").write_text(text)
        return tmp_path / "a.scenario"

    return write


def tags(page):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page)
    return found


def test_list_gives_objects_with_ids_in_teaching_order():
    listed = json.loads(invoke("exercise", "list", "--format", "json").stdout)
    assert [each["id"] for each in listed] == list(bundled_paths())
    assert "Žlutá indikace: závada" in invoke("exercise", "list", "--language", "cs").stdout


def test_grade_exits_with_0_for_a_pass_and_1_for_a_failure(scenario):
    assert invoke("exercise", "grade", "defect", "--solution").exit_code == 0
    failed = invoke("exercise", "grade", "defect", scenario(""))
    assert failed.exit_code == 1
    assert "Report the defect of crossing P1 to the maintainer. (2010 B)" in failed.stdout


def test_a_printed_solution_carries_its_seed(scenario):
    path = scenario(invoke("exercise", "solution", "defect", "--seed", 5).stdout)
    result = json.loads(invoke("exercise", "grade", "defect", path, "--format", "json").stdout)
    assert (result["seed"], result["score"]) == (5, 100)
    assert invoke("exercise", "grade", "defect", path, "--seed", 6).exit_code == 2
    assert invoke("exercise", "grade", "overrun", path).exit_code == 2
    assert "another station" in invoke("simulate", "trainer", path).stderr


@pytest.mark.parametrize("step", ["repair P1.fault.minor", "maintainer P1", "train A from TU1", "restart"])
def test_a_student_cannot_stage(scenario, step):
    result = invoke("exercise", "grade", "defect", scenario(f"show\n{step}"))
    assert (result.exit_code, result.stdout) == (2, "")
    assert "a.scenario:2: A dispatcher cannot do this" in result.stderr
    assert invoke("exercise", "grade", "defect", scenario(step), "--staged").exit_code == 1


def test_a_failed_expectation_fails(scenario):
    result = invoke("exercise", "grade", "defect", scenario("wait 10s\nexpect P1.minor off"))
    assert (result.exit_code, "expected P1.minor to be off" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["grade", "defekt", "--solution"], "Did you mean 'defect'?"),
        (["grade", "defect"], "Give a scenario file, or --solution."),
        (["grade", "defect", "missing.scenario"], "There is no such file."),
        (["show", "x" * 300], "cannot be read"),
    ],
    ids=["misspelt", "nothing", "missing", "long name"],
)
def test_bad_input_exits_with_2(arguments, message):
    result = invoke("exercise", *arguments)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_show_prints_the_briefing_or_a_source_that_check_takes(tmp_path):
    assert "Modelled on Varnsdorf, 2007." in invoke("exercise", "show", "switched-off").stdout
    (tmp_path / "own.toml").write_text(invoke("exercise", "show", "long-shunting", "--source").stdout)
    assert invoke("check", tmp_path / "own.toml").stdout == invoke("check", "long-shunting").stdout != ""


def test_the_debrief_never_replaces_a_file_unasked(tmp_path):
    arguments = ["exercise", "grade", "long-shunting", "--solution", "--debrief", tmp_path / "d.html"]
    assert [invoke(*arguments, *more).exit_code for more in ([], [], ["--force"])] == [0, 2, 0]


@pytest.mark.parametrize("language", ["en", "cs"])
def test_the_debrief_stands_alone_and_shows_findings_lamps_buttons_and_trains(language):
    attempt = variation("overrun", ("radio stop", f'tap vnpn.acknowledge; log note "{MARKUP}"; radio stop'))
    page = debrief_page(attempt.exercise, attempt.recording(), language, student=MARKUP)
    found = tags(page)
    assert not [
        each for each in found if each[0] in ("script", "link") or {"src", "href", "style"} & {*each[1]}
    ]
    assert page.count("&lt;script&gt;alert(1)&lt;/script&gt;{{7*7}}") >= 2
    classes = [attributes.get("class") for _, attributes in found]
    assert {"finding early", "mark early", "bar red", "bar button", "train train-0", "train train-1"} <= {
        *classes
    }
    assert attempt.result()["findings"][0]["right"][language] in page
    assert {"en": "Z11 art. 39", "cs": "Z11 čl. 39"}[language] in page


def test_a_lamps_bar_lies_where_the_lamp_was_lit():
    attempt = grade(load_exercise("defect"), "wait 40s\nfinish")
    bars = [
        each for _, each in tags(debrief_page(attempt.exercise, attempt.recording(), "en")) if "x" in each
    ]
    green, yellow = (
        next(each for each in bars if each.get("class") == f"bar {c}") for c in ("green", "yellow")
    )
    assert float(yellow["x"]) == pytest.approx(float(green["x"]) + float(green["width"]))
    assert float(yellow["width"]) == pytest.approx(3 * float(green["width"]), abs=0.5)


def test_an_attempt_that_ends_at_once_has_a_debrief():
    attempt = grade(load_exercise("long-shunting"), "finish")
    assert "Not passed" in debrief_page(attempt.exercise, attempt.recording(), "en")


def test_books_prints_what_earlier_runs_wrote(tmp_path):
    for steps in (f'book failure P1 "{MARKUP}"', "book defect P2; log note druhá"):
        with live_panel(build_station(load_station("trainer"), real_calendar), tmp_path) as panel:
            thread = threading.Thread(target=panel.runtime.run)
            thread.start()
            Running(panel).do(steps)
            panel.runtime.stop()
            thread.join()
    page = invoke("books", "--data", tmp_path, "--language", "cs").stdout
    assert re.findall(r">(\d)/\d{4}<", page) == ["1", "2"]
    assert "<script>" not in page
    assert all(
        text in page for text in ("Cvičná", "Záznamník poruch", "Závada: přejezd P2.", "druhá", "&lt;script")
    )


def test_books_refuses_a_folder_with_none_and_a_damaged_one(tmp_path):
    assert invoke("books", "--data", tmp_path).exit_code == 2
    (tmp_path / "panel.sqlite3").write_bytes(b"not a database" * 100)
    assert invoke("books", "--data", tmp_path).exit_code == 3


def test_a_faulty_exercise_and_a_sound_one_are_explained_in_czech(tmp_path):
    source = invoke("exercise", "show", "defect", "--source").stdout
    (tmp_path / "mine.toml").write_text(source.replace("until ", "until nikdy and ", 1), "utf-8")
    refused = invoke("check", tmp_path / "mine.toml", "--language", "cs")
    assert "Událost ani povinnost s označením 'nikdy' neexistuje." in refused.stderr
    assert "platné cvičení" in invoke("check", "defect", "--language", "cs").stdout
