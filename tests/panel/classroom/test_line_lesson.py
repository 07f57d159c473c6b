"""A line of desks, through the sockets and requests that the pages use."""

import sqlite3
from base64 import b64decode
from contextlib import closing, contextmanager

import pytest
from playwright.sync_api import expect

from panel.classroom.line import run
from panel.classroom.station_choices import station_at
from panel.classroom.store import FILE_NAME
from panel.station.loading import load_station
from state_machines.timers import MINUTE
from tests.support import browser
from tests.support.classroom import served_class
from tests.support.command import eventually, invoke
from tests.support.line_of_desks import LOOP

chromium, open_page = browser.chromium, browser.open_page


@contextmanager
def class_at_a_loop(folder):
    (path := folder / "loop.toml").write_text(LOOP, "utf-8")
    station = station_at(path, load_station(path))
    with served_class(folder / "data", own_station=station) as served:
        served.station = station.id
        yield served


def join(served, desks, **more):
    line = {"desks": desks, "workings": ["telephone"] * (len(desks) + 1)}
    served.command("lines", station=served.station, lines=[line], minutes=15, density=3, **more)
    return served.room.lines.running[-1]


def state(served, number=1):
    return served.instructor.http.get(f"lines/{number}/state").raise_for_status().json()


def skip_to(line, moment):
    """With the clock paused."""
    with line.lock:
        line.railway.advance(moment)
        line.save()


def dispatchers(served):
    return [each["student"] and each["student"]["name"] for each in state(served)["stations"]]


def test_two_students_share_one_clock_and_hear_each_other_across_a_restart(tmp_path):
    with class_at_a_loop(tmp_path) as served:
        jana, petr = served.join("Jana"), served.join("<b>Petr</b>")
        line = join(served, [1, 2, None])
        first, second = jana.desk(), petr.desk()
        about = first.desk_run["line"]
        assert [each["student"] for each in about["neighbours"]] == [None, "<b>Petr</b>"]
        train = about["timetable"][0]["train"]
        first.send(type="begin")
        first.until(lambda: first.desk_run["line"]["is_ready"])
        assert not line.has_begun
        second.begin()
        first.until(lambda: first.desk_run["phase"] == "running")
        assert "only in a scenario" in first.refusal("link E down")
        for staged in ("time_up", "inherit E {}", "train X from E"):
            assert "may not" in first.refusal(staged)
        first.steps(f"offer E {train} 8:04")
        second.sees("W.agreed", "offered")
        served.command("pause", desks=[2])
        first.until(lambda: first.desk_run["is_paused"])
        tokens = [each.token for each in served.room.store.students.all()]
    with class_at_a_loop(tmp_path) as served:
        first, second = (served.stranger() for _ in tokens)
        for number, person in enumerate((first, second), 1):
            person.http.get(f"desk/{number}/?token={tokens[number - 1]}")
        first, second = first.desk("desk/1/"), second.desk("desk/2/")
        assert (second.desk_run["is_resumed"], second.values["W.agreed"]) == (True, "offered")
        served.command("begin", line=1)
        second.steps(f"accept W {train}")
        first.sees("E.agreed", "accepted")
        assert state(served)["stretches"][1][0]["runs"][0]["stage"] == "agreed"
        served.command("finish")
        results = sorted(served.read("results"), key=lambda each: each["number"])
        assert [(each["line"], each["passed"], each["is_staged"]) for each in results] == [
            (1, True, False)
        ] * 2
        get = served.instructor.http.get
        assert "Today" not in get("attempts/2/debrief").raise_for_status().text
        (tmp_path / "attempt.scenario").write_text(get("attempts/2/scenario").text, "utf-8")
        for name, content in served.room.store.sources[served.room.store.sittings[2].source].files.items():
            (tmp_path / name).write_bytes(b64decode(content))
        served.command("remove", desks=[1])
        assert state(served)["worked_by"] == [[], ["<b>Petr</b>"], []]
        assert served.stranger().http.get("lines/1/state").status_code == 403
    graded = invoke("exercise", "grade", str(tmp_path / "line-2.toml"), str(tmp_path / "attempt.scenario"))
    assert graded.exit_code == 0, graded.output
    with closing(sqlite3.connect(tmp_path / "data" / FILE_NAME)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (3,)


def test_absence_a_crash_and_a_latecomer_stop_nobody(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "AWAY_SECONDS", 0)
    with class_at_a_loop(tmp_path) as served:
        jana, petr, _ = served.join("Jana"), served.join("Petr"), served.join("Absent")
        line = join(served, [1, 2, 3])
        first, second = jana.desk(), petr.desk()
        served.command("begin")
        eventually(lambda: len(line._seen_at) == 3)
        skip_to(line, 2 * MINUTE + 5000)
        eventually(lambda: served.read("overview")["desks"][2]["phase"] == "free")
        served.command("pause")
        served.room.run_of(2).runtime.fail(RuntimeError("planted"))
        second.next("moved")
        eventually(lambda: dispatchers(served) == ["Jana", None, None])
        assert [(each["name"], each["ended"]) for each in served.read("results")] == [("Petr", "crash")]
        late = served.join("Late")
        late.desk().next("moved")
        assert late.desk().desk_run["line"]["station"] == state(served)["names"][2]
        assert dispatchers(served) == ["Jana", "Late", None]
        first.until(lambda: first.desk_run["line"]["neighbours"][1]["student"] == "Late")
        assert first.values["E.link"] == "up"


def test_a_bad_seating_changes_no_desk(tmp_path):
    with class_at_a_loop(tmp_path) as served:
        served.join("Jana")
        before = served.room.run_of(1)
        for station, desks, stretches, words in (
            (served.station, [1, 1], 3, "only one station"),
            (served.station, [1, 7], 3, "no such desk"),
            (served.station, [1, None], 2, "needs a working"),
            ("trainer", [1, None], 3, "a line at each end"),
        ):
            lines = [{"desks": desks, "workings": ["rpb"] * stretches}]
            command = {"type": "lines", "station": station, "lines": lines}
            assert words in served.instructor.http.post("console/command", json=command).text
        assert (served.room.run_of(1), served.room.store.lines.all()) == (before, [])


@pytest.mark.browser
def test_from_the_consoles_form_to_the_printed_graph(open_page, tmp_path):
    with class_at_a_loop(tmp_path) as served:
        served.join("<i>Jana</i>")
        console = open_page(f"{served.url}console/?token={served.token}")
        console.get_by_role("button", name="Line of desks").click()
        console.get_by_role("button", name="Join the desks").click()
        expect(console.locator(".line-station a")).to_have_text("<i>Jana</i>")
        line = served.room.lines.running[0]
        assert line.plan.workings == ["rpb"] * 3
        served.command("pause")
        line.begin()
        skip_to(line, 6 * MINUTE)
        expect(console.locator(".line-stretch").first).to_contain_text("predicted")
        served.command("finish")
        console.goto(f"{served.url}lines/1/")
        expect(console.locator(".graph > svg .planned")).to_have_count(len(line.plan.trains))
        expect(console.locator("thead")).to_contain_text("<i>Jana</i>")
