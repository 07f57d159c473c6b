"""Generated exams in a class and under `learn`: ordering, waiting, storing and downloading."""

import json
from base64 import b64decode
from concurrent.futures import Future
from io import BytesIO
from queue import SimpleQueue
from zipfile import ZipFile

import pytest

from panel.classroom.exams import waiting
from panel.classroom.exams.making import exam_text
from panel.classroom.learner import seat_learner
from panel.classroom.records import ExamChoice
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.serving import Setup, open_class
from panel.classroom.station_choices import station_at
from panel.exercises.reading.library import load_exercise
from panel.exercises.replay import grade_file
from panel.station.loading import BUNDLED, load_station
from state_machines.texts import say
from tests.support.classroom import QUICK, pages_of, quick_offers, served_class
from tests.support.command import eventually
from wiring.errors import BadInputError

EXAM = {"station": "trainer", "topic": "crossing", "level": 1}


class HeldJobs:
    """In place of the child process: an exam is ready only when the test says so."""

    def __init__(self):
        self.jobs = []

    def submit(self, *arguments):
        self.jobs.append((Future(), arguments))
        return self.jobs[-1][0]

    def close(self):
        self.jobs.clear()

    def deliver(self, room):
        while self.jobs:
            future, arguments = self.jobs.pop(0)
            if future.set_running_or_notify_cancel():
                future.set_result(exam_text(*arguments))
        room.do_now(lambda: None)


@pytest.fixture
def held(monkeypatch):
    jobs = HeldJobs()
    monkeypatch.setattr(waiting, "JobQueue", lambda module: jobs)
    return jobs


@pytest.fixture
def lesson(tmp_path, held):
    with served_class(tmp_path / "data") as served:
        yield served


def own_station(folder, bundled, name="ours.toml"):
    path = folder / name
    path.write_text((BUNDLED / f"{bundled}.toml").read_text("utf-8") + "\n# Ours\n", "utf-8")
    return path


def exams_in(room):
    return [b64decode(each.files[f"{each.exercise}.toml"]) for each in room.store.sources.all()]


def test_each_student_and_a_latecomer_get_a_different_exam_from_the_real_process(tmp_path):
    with served_class(tmp_path) as served:
        served.command("allow", setting="may_choose", value=True)
        students = [served.join("Jana"), served.join("Petr")]
        served.command("generate", exam=EXAM)
        students.append(served.join("Late"))
        eventually(lambda: all(served.tile(each)["phase"] == "briefing" for each in students))
        assert {served.tile(each)["mode"] for each in students} == {"exam"}
        assert not served.read("overview")["may_choose"]
        assert len(set(exams_in(served.room))) == 3


def test_an_exam_resumes_after_a_restart_and_its_file_grades_its_export(tmp_path, held):
    station = station_at(path := own_station(tmp_path, "trainer"), load_station(path))
    with served_class(tmp_path / "data", own_station=station) as served:
        jana = served.join("Jana")
        served.command("generate", exam=EXAM | {"station": station.id})
        held.deliver(served.room)
        desk = jana.desk()
        desk.begin()
        desk.steps("call maintainer defect P1")
        desk.until(lambda: desk.office["view"]["calls"])
        cookies = jana.http.cookies
    path.unlink()
    with served_class(tmp_path / "data") as served:
        jana = served.stranger()
        jana.number, jana.http.cookies = 1, cookies
        desk = jana.desk()
        assert desk.desk_run["is_resumed"] and desk.office["view"]["calls"]
        desk.begin()
        outcome = desk.finish()
        pages = pages_of(served, outcome["number"])
        assert "Jana" in pages["debrief"] and pages["about"]["notes"] == []
        assert jana.http.get("attempts/1/exam").status_code == 403
        ZipFile(BytesIO(served.instructor.http.get("attempts/1/exam").content)).extractall(tmp_path / "out")
        stored = served.room.store.sittings[1].result
    (export := tmp_path / "attempt.scenario").write_text(pages["scenario"], "utf-8")
    exercise = load_exercise(tmp_path / "out" / "generated-1.toml")
    assert json.loads(json.dumps(grade_file(exercise, export, None, False).result())) == stored


def test_an_exam_at_a_bundled_station_is_downloaded_as_one_file_and_is_removed_with_its_student(lesson, held):
    jana = lesson.join("Jana")
    lesson.command("generate", exam=EXAM)
    lesson.command("begin")
    held.deliver(lesson.room)
    assert jana.desk().finish()["generated"] == EXAM
    answer = lesson.instructor.http.get("attempts/1/exam")
    assert 'filename="generated-1.toml"' in answer.headers["content-disposition"]
    assert [answer.content] == exams_in(lesson.room)
    lesson.command("remove", desks=[jana.number])
    assert exams_in(lesson.room) == []


def test_the_stations_are_the_classs_own_the_bundled_ones_and_those_of_own_exercises(tmp_path, held):
    station = station_at(path := own_station(tmp_path, "odbocka"), load_station(path))
    own_station(tmp_path, "trainer", "theirs.toml")
    offers = quick_offers(tmp_path, QUICK.replace('"trainer"', '"theirs.toml"'))
    with served_class(tmp_path / "data", own_station=station, own_exercises=offers) as served:
        jana = served.join("Jana")
        assert jana.http.get("exam-stations").status_code == 403
        stations = served.instructor.http.get("exam-stations").json()
        assert [each["file"] or each["id"] for each in stations] == [
            "ours.toml", "lhota", "boxes", "brezina", "odbocka", "podlesi", "starter", "trainer", "vnpn-box",
            "theirs.toml",
        ]  # fmt: skip
        for each in (stations[0], stations[-1]):
            served.command("generate", exam={"station": each["id"]})
            held.deliver(served.room)
            desk = jana.desk()
            assert (desk.description["name"], desk.desk_run["phase"]) == (each["name"], "briefing")
        assert len(exams_in(served.room)) == 1  # an exam that was never begun is not kept


@pytest.mark.parametrize(
    ("exam", "reason"),
    [
        ({"station": "../lhota"}, "no longer on offer"),
        ({"station": "vnpn-box", "topic": "crossing"}, "Choose one of: vnpn"),
        ({"station": "lhota", "level": 4}, "does not know"),
    ],
)
def test_an_impossible_exam_is_refused_and_ends_no_attempt(lesson, exam, reason):
    jana = lesson.join("Jana")
    lesson.sit(jana, exercise="defect")
    answer = lesson.instructor.http.post("console/command", json={"type": "generate", "exam": exam})
    assert answer.is_client_error and reason in answer.text
    assert lesson.tile(jana)["phase"] == "running"


@pytest.mark.parametrize("command", [{"type": "finish"}, {"type": "assign", "exercise": None}])
def test_a_later_command_calls_off_an_exam_that_is_being_generated(lesson, held, command):
    jana = lesson.join("Jana")
    lesson.command("generate", exam=EXAM)
    assert lesson.tile(jana)["awaits_exam"]
    ((future, arguments),) = held.jobs
    future.set_running_or_notify_cancel()
    lesson.command(**command)
    future.set_result(exam_text(*arguments))
    late = lesson.join("Late")
    assert [(each["phase"], each["awaits_exam"]) for each in map(lesson.tile, (jana, late))] == [
        ("free", False)
    ] * 2


def test_a_pause_holds_for_an_exam_that_arrives_during_it(lesson, held):
    jana = lesson.join("Jana")
    lesson.command("generate", exam=EXAM)
    lesson.command("pause")
    held.deliver(lesson.room)
    assert (lesson.tile(jana)["phase"], lesson.tile(jana)["is_paused"]) == ("briefing", True)


def test_an_exam_that_was_not_ready_is_generated_after_a_restart(tmp_path, held):
    with served_class(tmp_path) as served:
        jana = served.join("Jana")
        served.command("generate", exam=EXAM)
    with served_class(tmp_path) as served:
        held.deliver(served.room)
        assert served.tile(jana)["phase"] == "briefing"


def test_a_failure_to_generate_is_shown_to_the_student_and_the_teacher(lesson, held):
    jana = lesson.join("Jana")
    lesson.command("generate", exam=EXAM)
    held.jobs[0][0].set_exception(ClassRefusedError(say("There is no such exercise.")))
    desk = jana.desk()
    assert desk.desk_run["exam_failure"] == lesson.tile(jana)["exam_failure"] == "There is no such exercise."
    assert not desk.desk_run["awaits_exam"]


def test_a_student_generates_one_only_where_students_choose(lesson, held):
    jana = lesson.join("Jana")
    desk = jana.desk()
    desk.send(type="generate", exam=EXAM, mode="practice")
    assert "teacher chooses" in desk.next("refused")["text"]
    lesson.command("allow", setting="may_choose", value=True)
    desk.send(type="generate", exam=EXAM, mode="practice")
    desk.until(lambda: desk.desk_run["awaits_exam"])
    held.deliver(lesson.room)
    assert jana.desk().desk_run["mode"] == "practice"


def test_learn_goes_on_with_an_unfinished_exam_of_the_same_kind(tmp_path, held):
    def sit(**changes):
        with open_class(Setup(load_station("trainer"), tmp_path), None, SimpleQueue()) as opened:
            room = opened.site.room
            learner = seat_learner(room, ExamChoice(**EXAM | changes), "exam")
            held.deliver(room)
            room.run_of(learner.number).begin()
            return room.run_of(learner.number).sitting.number

    assert [sit(), sit(), sit(level=2)] == [1, 1, 2]
    with pytest.raises(BadInputError, match="nothing for that topic"):
        sit(topic="weather")
