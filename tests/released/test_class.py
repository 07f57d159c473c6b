"""A class that release 1.0.0 stored keeps its marks, as that release showed them."""

import csv
import io
from hashlib import sha256
from html import unescape

import pytest

from panel.classroom.sources import RELEASED_STATIONS
from tests.support.classroom import RELEASED_SHOWN as SHOWN
from tests.support.classroom import released_class, served_class


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    with served_class(released_class(tmp_path_factory.mktemp("released")), "lhota") as served:
        yield served


def rows(table):
    """Without the time, which is in the computer's own zone."""
    return [row | {"began": ""} for row in csv.DictReader(io.StringIO(table), delimiter=";")]


@pytest.mark.parametrize("language", ["en", "cs"])
def test_the_console_and_the_csv_show_the_same_marks_and_findings(lesson, language):
    for shown, was in zip(lesson.read(f"results?lang={language}"), SHOWN["results"][language], strict=True):
        assert {key: shown[key] for key in was} == was
    table = lesson.instructor.http.get(f"console/results.csv?lang={language}").content.decode()
    assert rows(table) == rows(SHOWN["csv"][language])


@pytest.mark.parametrize("language", ["en", "cs"])
def test_each_debrief_shows_the_same_score_and_findings(lesson, language):
    for was in SHOWN["results"][language]:
        page = unescape(lesson.instructor.http.get(f"attempts/{was['number']}/debrief?lang={language}").text)
        assert f'class="score">{was["score"]}<' in page
        assert all(each["what"] in page and each["right"] in page for each in was["findings"])


def test_each_scenario_is_the_same(lesson):
    for number, scenario in SHOWN["scenarios"].items():
        assert lesson.instructor.http.get(f"attempts/{number}/scenario").text == scenario


@pytest.mark.parametrize("number", SHOWN["resumed"])
def test_an_unfinished_attempt_waits_where_it_stood(lesson, number):
    desk, was = lesson.instructor.desk(f"console/desk/{number}/"), SHOWN["resumed"][number]
    assert (desk.desk_run["phase"], desk.state["now"]) == ("briefing", was["now"])
    assert {name: desk.values.get(name) for name in was["values"]} == was["values"]


def test_the_copies_of_the_released_stations_are_unedited():
    copies = b"".join(path.read_bytes() for path in sorted(RELEASED_STATIONS.iterdir()))
    assert sha256(copies).hexdigest()[:16] == "8fb2298ace7afaed"
