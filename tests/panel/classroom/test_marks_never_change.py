"""Plants what a later release may change, and opens attempts that ended before it."""

import shutil
import sqlite3
from base64 import b64decode
from contextlib import closing
from html import unescape

import pytest

from panel.classroom import offers, sources
from panel.classroom.records import VERSION
from panel.classroom.reviews import keeper, making
from panel.classroom.store import FILE_NAME, open_store
from panel.exercises.judge.findings import COSTS, Fault
from panel.exercises.reading import library
from panel.station import loading
from state_machines.interlocking import charts
from state_machines.station import Station
from state_machines.texts import say
from state_machines.vnpn.unit import Vnpn
from tests.support.classroom import RELEASED_SHOWN, closing_reason, pages_of, released_class, served_class
from tests.support.command import eventually
from wiring.errors import BadInputError

LANGUAGES = ("en", "cs")
OTHERWISE = {"en": "Today's rules would judge this attempt otherwise", "cs": "by tento pokus posoudila jinak"}
# In the released class:
OVERRUN, FIRST_TRAIN, OWN_STATION, NEEDLESS, UNFINISHED = 1, 2, 5, 7, 8


def forget_what_was_read(has_edited_files=True):
    bundled = (library.bundled_paths, library._bundled, library._bundled_station)
    for cached in (*(bundled if has_edited_files else ()), making._exercise):
        cached.cache_clear()


@pytest.fixture
def plant(monkeypatch, tmp_path):
    edited = []

    def edit(folder, name, old, new):
        edited.append(name)
        copy = shutil.copytree(folder, tmp_path / f"planted-{name}")
        text = (copy / name).read_text("utf-8")
        assert old in text
        (copy / name).write_text(text.replace(old, new), "utf-8")
        return copy

    def plant_one(change):
        if change == "route timing":
            monkeypatch.setattr(charts, "THROW", 300_000)
        elif change == "vnpn":
            monkeypatch.setattr(Vnpn, "react", lambda *_: None)  # it sees no overrun
        elif change == "costs":
            monkeypatch.setitem(COSTS, Fault.NEEDLESS, 3)
        elif change == "exercise":
            planted = edit(library.BUNDLED, "01-first-train.toml", "format = 1", "format = 1\npass_mark = 5")
            monkeypatch.setattr(library, "BUNDLED", planted)
        elif change == "station":
            planted = edit(loading.BUNDLED, "lhota.toml", 'name = "Lhota"', 'name = "Nová Lhota"')
            for module, name in ((loading, "BUNDLED"), (sources, "BUNDLED"), (library, "BUNDLED_STATIONS")):
                monkeypatch.setattr(module, name, planted)
        forget_what_was_read(bool(edited))

    yield plant_one
    forget_what_was_read(bool(edited))


@pytest.fixture(scope="module")
def todays_class(tmp_path_factory):
    """One finished attempt with a train, a route and a needless act; and one unfinished."""
    folder = tmp_path_factory.mktemp("today")
    with served_class(folder) as served:
        desk = served.sit(served.join("Jana"), exercise="first-train")
        desk.steps("cut P1.open", "push L.train", "release L.train", "push 2K.end", "release 2K.end")
        served.command("speed", speed=60)
        desk.until(lambda: desk.state["now"] > 60_000)
        assert "needless" in [each["kind"] for each in desk.finish()["findings"]]
        served.sit(served.join("Petr"), exercise="first-train")
    with served_class(folder) as served:
        return folder, {language: pages_of(served, 1, language) for language in LANGUAGES}


@pytest.fixture
def today(todays_class, tmp_path):
    return shutil.copytree(todays_class[0], tmp_path / "data"), todays_class[1]


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def refuse(*_, **__):
    raise BadInputError("somewhere", say("Planted refusal."), say("None."))


def test_stored_pages_stay_the_same_whatever_changes(today, plant):
    folder, before = today
    for change in ("route timing", "vnpn", "costs", "exercise", "station"):
        plant(change)
    with served_class(folder) as served:
        assert {language: pages_of(served, 1, language) for language in LANGUAGES} == before
    assert f"Marked by relay-panel {VERSION}" in before["en"]["debrief"]
    assert (before["en"]["about"]["notes"], before["en"]["about"]["version"]) == ([], VERSION)
    assert any(field["trains"] for _, _, field in before["en"]["moments"])


def test_stored_pages_build_no_station_and_read_no_exercise(today, monkeypatch):
    folder, before = today
    with served_class(folder) as served:
        monkeypatch.setattr(Station, "__init__", refuse)
        monkeypatch.setattr(making, "rerun", refuse)
        assert pages_of(served, 1) == before["en"]


def test_a_stored_exercise_that_is_now_refused_loses_no_mark(today, monkeypatch, plant):
    folder, before = today
    plant("station")
    monkeypatch.setattr(offers, "stored_exercise", refuse)
    with served_class(folder) as served:
        assert pages_of(served, 1) == before["en"]
        assert [each["has_crashed"] for each in served.read("overview")["desks"]] == [False, True]
        assert [each["ended"] for each in served.read("results")] == ["finish", "crash"]


def test_a_resumed_attempt_keeps_its_exercise_and_station_and_a_new_one_takes_todays(today, plant):
    plant("exercise")
    plant("station")
    with served_class(today[0]) as served:
        for expected in (("Lhota", 80), ("Nová Lhota", 5)):
            served.command("begin", desks=[2])
            served.command("finish", desks=[2])
            desk = served.instructor.desk("console/desk/2/")
            assert (desk.description["name"], desk.desk_run["outcome"]["pass_mark"]) == expected
            served.command("assign", desks=[2], exercise="first-train")


def test_a_review_that_a_power_cut_took_is_made_by_another_process_at_the_next_start(today, monkeypatch):
    folder, before = today
    ((stored,),) = sql(folder / FILE_NAME, "SELECT body FROM reviews")
    sql(folder / FILE_NAME, "DELETE FROM reviews")
    monkeypatch.setattr(making, "make_review", refuse)
    monkeypatch.setattr("os.setpriority", lambda *_: None)  # or a busy computer starves it
    with served_class(folder) as served:
        assert pages_of(served, 1) == before["en"]
        eventually(lambda: sql(folder / FILE_NAME, "SELECT body FROM reviews") == [(stored,)])


def test_what_changed_rules_draw_is_never_stored_as_the_record(today, plant, monkeypatch):
    folder, before = today
    sql(folder / FILE_NAME, "DELETE FROM reviews")
    monkeypatch.setattr(keeper, "ReviewProcess", lambda: open(folder / "no such program"))  # noqa: PTH123, SIM115
    plant("costs")
    with served_class(folder) as served:
        about = pages_of(served, 1)["about"]
    assert about["score"] == before["en"]["about"]["score"] and OTHERWISE["en"] in about["notes"][0]
    assert sql(folder / FILE_NAME, "SELECT * FROM reviews") == []


def test_a_damaged_review_is_drawn_again(today):
    folder, before = today
    sql(folder / FILE_NAME, "UPDATE reviews SET body = substr(body, 1, 900)")
    with served_class(folder) as served:
        assert pages_of(served, 1) == before["en"]


def test_reviews_are_rescued_from_a_damaged_file(today):
    folder, _ = today
    stored = sql(folder / FILE_NAME, "SELECT * FROM reviews JOIN desks")
    sql(folder / FILE_NAME, "UPDATE records SET body = '{' WHERE kind = 'student' AND number = 2")
    with open_store(folder) as store:
        assert store.set_aside_as
    assert sql(folder / FILE_NAME, "SELECT * FROM reviews JOIN desks") == stored != []


def test_attempts_share_their_desk_and_deleting_overwrites_their_reviews(today):
    path = today[0] / FILE_NAME
    with served_class(today[0]) as served:
        served.command("finish", desks=[2])
    (first,), (second,) = sql(path, "SELECT substr(body, 5000, 40) FROM reviews ORDER BY sitting")
    assert sql(path, "SELECT count(*) FROM desks") == [(1,)]
    with served_class(today[0]) as served:
        served.command("remove", desks=[1])
        assert (first in path.read_bytes(), second in path.read_bytes()) == (False, True)
        served.command("erase")
        assert second not in path.read_bytes()
    assert sql(path, "SELECT count(*) FROM desks") == [(0,)]


def assert_keeps_its_mark(pages, number, language):
    was = RELEASED_SHOWN["results"][language][number - 1]
    assert f'class="score">{was["score"]}<' in pages["debrief"]
    assert all(pages["about"][key] == was[key] for key in ("score", "passed", "findings"))
    assert pages["scenario"] == RELEASED_SHOWN["scenarios"][str(number)]


@pytest.mark.parametrize(("change", "number"), [("vnpn", OVERRUN), ("costs", NEEDLESS)])
def test_a_released_attempt_keeps_its_mark_and_says_that_today_differs(tmp_path, plant, change, number):
    plant(change)
    with served_class(released_class(tmp_path)) as served:
        for language in LANGUAGES:
            pages = pages_of(served, number, language)
            assert_keeps_its_mark(pages, number, language)
            assert OTHERWISE[language] in unescape(pages["debrief"])
            assert OTHERWISE[language] in pages["about"]["notes"][0]


def test_a_released_attempt_is_played_at_the_released_station_with_its_own_exercise(tmp_path, plant):
    plant("exercise")
    plant("station")
    with served_class(released_class(tmp_path)) as served:
        pages = pages_of(served, FIRST_TRAIN)
        assert served.instructor.desk("console/desk/4/").description["name"] == "Lhota"
    assert_keeps_its_mark(pages, FIRST_TRAIN, "en")
    assert pages["desk"]["name"] == "Lhota"
    assert [note[:26] for note in pages["about"]["notes"]] == ["The mark and the findings "]


def test_a_released_station_that_is_now_refused_gives_way_to_todays(tmp_path, plant, monkeypatch):
    plant("station")
    (tmp_path / "lhota.toml").write_text("format = 1\nno_longer_a_key = 1")
    monkeypatch.setattr(sources, "RELEASED_STATIONS", tmp_path)
    with served_class(released_class(tmp_path)) as served:
        pages = pages_of(served, OVERRUN)
        assert served.read("results")[UNFINISHED - 1]["ended"] == "crash"
    assert_keeps_its_mark(pages, OVERRUN, "en")
    assert "uses today's in its place" in pages["about"]["notes"][0]


@pytest.mark.parametrize("step", ["radio stop", "call control overrun L1"])
def test_a_released_attempt_is_played_as_far_as_it_can_be(tmp_path, step):
    folder = released_class(tmp_path)
    sql(folder / FILE_NAME, f"UPDATE records SET body = replace(body, '\"{step}\"', '\"former step\"')")
    with served_class(folder) as served:
        pages = pages_of(served, OVERRUN)
    assert 0 < pages["about"]["duration"] < RELEASED_SHOWN["results"]["en"][0]["duration"]
    assert "only as far as" in pages["about"]["notes"][0] and pages["about"]["score"] == 100
    for shown in ('class="score">100<', "<svg", "only as far as", "former step", "log overrun L1"):
        assert shown in pages["debrief"]


@pytest.mark.parametrize(("language", "note"), [("en", "cannot play"), ("cs", "nedokáže pokus přehrát")])
def test_a_released_exercise_that_cannot_be_read_still_shows_its_mark(tmp_path, language, note):
    folder = released_class(tmp_path)
    with open_store(folder) as store:
        source = store.sources[store.sittings[OWN_STATION].source]
        assert b"Lhota" in b64decode(source.files["station.toml"])
        store.sources.change(source.number, files=source.files | {"station.toml": ""})
    was = RELEASED_SHOWN["results"][language][OWN_STATION - 1]
    with served_class(folder) as served:
        for path in ("debrief", ""):
            page = served.instructor.http.get(f"attempts/{OWN_STATION}/{path}?lang={language}")
            for shown in (note, str(was["score"]), was["findings"][0]["right"], "measures issue P1"):
                assert shown in unescape(page.raise_for_status().text)
        assert served.instructor.http.get(f"attempts/{OWN_STATION}/scenario").status_code == 200
        assert "cannot play" in closing_reason(served.instructor.socket(f"attempts/{OWN_STATION}/"))


def test_a_released_attempt_that_ends_today_gets_a_review(tmp_path):
    folder = released_class(tmp_path)
    with served_class(folder) as served:
        served.command("finish", desks=[4])
    assert sql(folder / FILE_NAME, "SELECT sitting FROM reviews") == [(UNFINISHED,)]
