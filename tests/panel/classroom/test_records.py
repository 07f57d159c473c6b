"""What a class keeps on disk, and that deleting it deletes it."""

import shutil
import sqlite3
from contextlib import ExitStack, closing, suppress
from queue import SimpleQueue

import pytest

from panel.classroom.class_file import FORMAT
from panel.classroom.learner import seat_learner
from panel.classroom.serving import Setup, open_class
from panel.classroom.store import FILE_NAME, Store, open_store
from panel.live.journal import database
from panel.station.loading import load_station
from tests.support import classroom
from tests.support.classroom import Class, closing_reason, quick_offers, served_class
from tests.support.command import eventually, invoke, running
from wiring.errors import UnavailableError

lesson = classroom.lesson


def on_disk(folder):
    found = b""
    for path in folder.iterdir():
        with suppress(FileNotFoundError):  # SQLite's journal comes and goes
            found += path.read_bytes()
    return found


def change_file(folder, statement):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection, connection:
        connection.execute(statement)


def same_browser(served, before):
    student = served.stranger()
    student.http.cookies, student.number = before.http.cookies, before.number
    return student


def test_results_places_and_a_running_attempt_survive_a_restart(tmp_path):
    with served_class(tmp_path / "data", own_exercises=quick_offers(tmp_path)) as served:
        jana, petr = served.join("Jana"), served.join("Petr")
        served.sit(jana).finish()
        desk = served.sit(petr, "exam")
        desk.steps("call maintainer defect P1", "pull vnpn.acknowledge")
        desk.until(lambda: desk.values["vnpn.acknowledge"] == "pulled" and desk.state["now"] > 0)
        before = served.read("results"), served.read("overview")["join_code"]
    (tmp_path / "quick.toml").unlink()
    with served_class(tmp_path / "data") as served:
        assert (served.read("results"), served.read("overview")["join_code"]) == before
        assert same_browser(served, jana).http.get("attempts/1/debrief").status_code == 200
        again = same_browser(served, petr).desk()
        assert [again.desk_run[key] for key in ("phase", "mode", "is_resumed")] == ["briefing", "exam", True]
        assert again.state["now"] >= desk.state["now"]
        assert (again.values["vnpn.acknowledge"], again.values["vnpn.acknowledge.count"]) == ("released", "1")
        again.begin()
        again.finish()
        assert served.tile(petr)["outcome"]["score"] > 0


def test_a_mark_is_on_the_disk_before_anyone_sees_it(tmp_path, monkeypatch):
    monkeypatch.setattr(Store, "_keep_saving", lambda store: None)
    with served_class(tmp_path / "data", own_exercises=quick_offers(tmp_path)) as served:
        seen = served.sit(served.join("Jana")).finish()
        after_a_power_cut = shutil.copytree(tmp_path / "data", tmp_path / "copy")
    with served_class(after_a_power_cut) as served:
        assert served.read("results") == [seen | {"name": "Jana"}]


@pytest.mark.parametrize(
    ("exercise", "mode", "goes_on"),
    [
        (None, "practice", True),
        ("defect", "practice", True),
        ("defect", "exam", False),
        ("dark-box", "practice", False),
    ],
)
def test_a_learner_who_starts_the_same_exercise_again_is_not_failed(tmp_path, exercise, mode, goes_on):
    setup = Setup(load_station("trainer"), tmp_path)
    with open_class(setup, None, SimpleQueue()) as opened:
        learner = seat_learner(opened.site.room, "defect", "practice")
        opened.site.room.desk_runs[learner.number].begin()
    with open_class(setup, None, SimpleQueue()) as opened:
        seat_learner(opened.site.room, exercise, mode)
        assert opened.site.room.store.sittings[1].is_over != goes_on


def test_the_real_command_keeps_an_attempt_through_a_kill(tmp_path):
    quick_offers(tmp_path)
    arguments = ("classroom", "trainer", "--port", 0, "--data", tmp_path / "data", "--exercise", tmp_path)
    with running(*arguments) as process, ExitStack() as stack:
        url, _, token = process.ready_line.split()[-1].partition("console/?token=")
        served = Class(url, token, stack)
        served.sit(served.join("Jana")).steps("push P1.close")
        eventually(lambda: b"push P1.close" in (tmp_path / "data" / FILE_NAME).read_bytes())
        eventually(lambda: len(list((tmp_path / "data").iterdir())) == 1, "the transaction's end")
        second = invoke(*arguments)
        assert (second.exit_code, "already running" in second.stderr) == (3, True)
        process.kill()
    with served_class(tmp_path / "data") as served:
        assert served.instructor.desk("console/desk/1/").values["P1.close"] == "pushed"


def test_deleting_leaves_no_trace_and_turns_the_old_class_away(lesson, tmp_path):
    data = tmp_path / "data"
    jana = lesson.join("Jana Nováková")
    lesson.sit(jana).steps('log note "private words"', "finish")
    eventually(lambda: lesson.read("results"))
    desk, old_link = lesson.sit(jana), lesson.read("link")["url"]
    eventually(lambda: b"private words" in on_disk(data) and len(list(data.iterdir())) == 1)
    (data / f"damaged-1-{FILE_NAME}").write_text("Jana")
    token = lesson.room.store.students[1].token
    lesson.command("erase")
    desk.next("moved")
    assert [
        words for words in ("Jana", "private words", "quick", token) if words.encode() in on_disk(data)
    ] == []
    assert (lesson.read("results"), lesson.read("overview")["desks"]) == ([], [])
    assert jana.http.get(old_link).status_code == jana.http.get("desk/1/").status_code == 403
    assert "no longer exists" in closing_reason(jana.socket("desk/1/"))
    assert lesson.instructor.http.get("attempts/1/debrief").status_code == 404


def test_removing_one_student_removes_that_students_records_alone(lesson, tmp_path):
    for name in ("Jana", "Petr"):
        lesson.sit(lesson.join(name)).steps(f'log note "words of {name}"', "finish")
    eventually(lambda: len(lesson.read("results")) == 2 and lesson.room.store.save())
    lesson.command("remove", desks=[1])
    assert b"Jana" not in on_disk(tmp_path / "data")
    assert b"words of Petr" in on_disk(tmp_path / "data")


def test_a_disk_that_refuses_shows_and_loses_nothing(lesson, tmp_path, monkeypatch):
    def full(*_):
        raise OSError("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(database, "open_checked", full)
        lesson.sit(lesson.join("Jana")).finish()
        eventually(lambda: "No space left" in "".join(lesson.read("overview")["problems"]))
        lesson.join("Petr")
        answer = lesson.instructor.http.post("console/command", json={"type": "remove", "desks": [2]})
        assert (answer.status_code, "not yet gone" in answer.text) == (507, True)
    eventually(lambda: not lesson.read("overview")["problems"])
    assert b'"ended":"finish"' in (tmp_path / "data" / FILE_NAME).read_bytes()


def test_a_newer_format_is_refused_untouched(tmp_path):
    with open_store(tmp_path):
        assert (tmp_path / FILE_NAME).stat().st_mode & 0o077 == 0
    change_file(tmp_path, f"PRAGMA user_version = {FORMAT + 1}")
    before = on_disk(tmp_path)
    with pytest.raises(UnavailableError, match="newer"), open_store(tmp_path):
        pass
    assert on_disk(tmp_path) == before


def test_a_damaged_file_is_set_aside_and_the_console_says_so(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(b"not a database" * 100)
    with served_class(tmp_path) as served:
        assert f"damaged-1-{FILE_NAME}" in served.read("overview")["problems"][0]
    assert (tmp_path / f"damaged-1-{FILE_NAME}").read_bytes() == b"not a database" * 100


def test_sound_records_are_saved_from_a_damaged_file_and_a_lost_students_results_go_to_nobody(tmp_path):
    with served_class(tmp_path / "data", own_exercises=quick_offers(tmp_path)) as served:
        for name in ("Jana", "Petr"):
            served.sit(served.join(name)).finish()
    change_file(tmp_path / "data", "UPDATE records SET body = '{' WHERE kind = 'student' AND number = 2")
    with served_class(tmp_path / "data") as served:
        served.join("Eva")
        assert [each["name"] for each in served.read("results")] == ["Jana"]
        assert served.read("overview")["problems"]


def test_a_file_that_vanishes_is_written_again_in_full(tmp_path):
    with served_class(tmp_path) as served:
        served.join("Jana")
        eventually(served.room.store.save)
        (tmp_path / FILE_NAME).unlink()
    with open_store(tmp_path) as store:
        assert [student.name for student in store.students.all()] == ["Jana"]
