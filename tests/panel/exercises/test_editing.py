"""A timeline becomes an exercise file, and a file becomes a timeline only if nothing of it is lost."""

import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from panel.exercises.editing.choices import choices_at
from panel.exercises.editing.draft import Call, Incident, Timeline, Train
from panel.exercises.editing.reading import timeline_of
from panel.exercises.editing.writing import file_text
from panel.exercises.reading.library import bundled_exercises, load_exercise
from panel.station.loading import load_station

TIMELINE = Timeline(
    title="Červená",
    briefing="Jste ve službě.",
    repair_time=None,
    name_signs=True,
    entries=[
        Incident(at=30, spread=30, steps=["fault P1.fault.major"]),
        Train(at=120, name="Pn1", where="from", place="TU1", kind="freight", track="2K", to="TU2", dwell=90),
        Call(at=150, caller="Dolany", says="Už jede."),
    ],
)
TEXT = """\
format = 1
station = "lhota"
title = "Červená"
briefing = "Jste ve službě."
level = 1
limit = "15min"
repair_time = "never"
name_signs = true
event = [
  { delay = "30s..1min", do = "fault P1.fault.major" },
  { delay = "2min", do = "train Pn1 from TU1 kind=freight track=2K to=TU2 dwell=90s" },
  { delay = "150s", caller = "Dolany", says = "Už jede." },
]
"""


def test_a_timeline_is_a_short_ordinary_file_and_comes_back_from_it():
    assert file_text(TIMELINE, "lhota") == TEXT
    assert timeline_of(TEXT) == TIMELINE


@settings(max_examples=40, deadline=None)
@given(st.text("ž{}\"'\\#\n =]", max_size=12).map("a{}z".format))
def test_any_words_come_back_as_they_were_typed(words):
    timeline = Timeline(title=words, briefing=words, entries=[Call(at=0, caller=words, says=words)])
    text = file_text(timeline, "lhota")
    assert tomllib.loads(text)["title"] == words
    assert timeline_of(text) == timeline


def test_a_teachers_braces_reach_the_student_as_text(tmp_path):
    words = 'Vlak {train} a {{x}} "\\n"'
    path = tmp_path / "mine.toml"
    path.write_text(file_text(TIMELINE.model_copy(update={"title": words, "briefing": words}), "lhota"))
    exercise = load_exercise(path)
    assert (exercise.title, exercise.scripts[0].briefing) == (words, words)


def test_another_spelling_of_the_same_goes_on_the_timeline():
    text = TEXT.replace("kind=freight track=2K", "track=2K radio=fitted kind=freight").replace(
        "90s", "1.5min"
    )
    assert timeline_of(text.replace("level = 1\n", "")) == TIMELINE


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("level = 1", "level = 1  # for the first year"),
        ("level = 1", "pass_mark = 90"),
        ("level = 1", 'setup = "tap L.train"'),
        ("level = 1", 'variant = [{ a = "b" }]'),
        ('"Červená"', '{ cs = "Červená", en = "Red" }'),
        ("ve službě", "v {place}"),
        ('delay = "2min"', 'when = "P1.major on", delay = "2min"'),
        ('delay = "2min"', 'id = "goods", delay = "2min"'),
        ('delay = "2min"', 'delay = "2500ms"'),
        ("dwell=90s", "dwell=500ms"),
        ("dwell=90s", "length=150"),
        ("dwell=90s", "driver=run_on"),
        ("dwell=90s", "dwell=90s # slow"),
        ('caller = "Dolany"', 'do = "fault P2.fault.major", caller = "Dolany"'),
        ("level = 1", "level = "),
    ],
)
def test_a_file_that_says_more_stays_text(old, new):
    assert timeline_of(TEXT.replace(old, new)) is None


def test_no_bundled_exercise_is_cut_down_to_a_timeline():
    assert [each.id for each in bundled_exercises() if timeline_of(each.source)] == []


@pytest.mark.parametrize(
    ("station", "origin", "ways"),
    [
        ("lhota", ("from", "TU1"), {("1K", ""), ("2K", ""), ("1K", "TU2"), ("2K", "TU2")}),
        ("lhota", ("at", "S2"), {("", "TU1")}),
        ("odbocka", ("from", "TB"), {("", "1TZ"), ("", "2TZ")}),
    ],
)
def test_a_train_is_offered_only_the_ways_that_routes_lead(station, origin, ways):
    origins = {
        (each["where"], each["place"]): each for each in choices_at(load_station(station), "en")["origins"]
    }
    assert {(way["track"], way["to"]) for way in origins[origin]["ways"]} == ways


def test_what_goes_wrong_on_a_line_is_written_and_read_back():
    train = Train(at=5, name="Os1", where="from", place="TU1", late=300, tail="missing", announced="no")
    timeline = Timeline(title="T", briefing="B", work_lines=False, entries=[train])
    text = file_text(timeline, "podlesi")
    assert "train Os1 from TU1 late=5min tail=missing announced=no" in text
    assert "work_lines = false" in text
    assert timeline_of(text) == timeline
