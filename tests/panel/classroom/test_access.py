"""What the server itself refuses, whatever a page offers."""

import json
import sys

import pytest

from panel.classroom import limits
from panel.classroom.addresses import best_address, interface_addresses
from panel.web import limits as socket_limits
from state_machines.elements import Site
from tests.support import classroom
from tests.support.classroom import closing_reason, served_class

lesson = classroom.lesson
CONSOLE_PATHS = (
    "", "overview", "link", "exercises", "results", "results.csv", "desk/1/", "desk/1/link", "desk/1/books",
    "desk/1/miniature",
)  # fmt: skip
ATTEMPT_PATHS = ("", "debrief", "debrief?save", "scenario")
MARKUP = '<img src=x>"&</script>'


def test_the_console_needs_its_token_on_loopback_too(lesson):
    jana = lesson.join("Jana")
    own_token = lesson.room.store.students[1].token
    for path in CONSOLE_PATHS:
        assert lesson.instructor.http.get(f"console/{path}").status_code == 200
        assert jana.http.get(f"console/{path}").status_code == 403
        assert jana.http.get(f"console/{path}", params={"token": own_token}).status_code == 403
    assert jana.http.post("console/command", json={"type": "erase"}).status_code == 403
    assert jana.http.post("console/exercises", json={}).status_code == 403
    assert "needs its token" in closing_reason(jana.socket("console/desk/1/"))


def test_another_site_cannot_use_the_instructors_cookie(lesson):
    http = lesson.instructor.http
    assert http.post("console/command", json={"type": "erase"}, headers={"Origin": "null"}).status_code == 403
    assert http.get("console/results", headers={"Host": "school.invalid"}).status_code == 403


def test_joining_needs_the_code_and_an_open_class(lesson):
    stranger = lesson.stranger()
    assert stranger.http.post("join/aaaa-bbbb-cccc", data={"name": "Jana"}).status_code == 403
    assert lesson.room.store.settings.join_code not in stranger.http.get("/").text
    lesson.command("allow", setting="is_open", value=False)
    assert "closed the class" in lesson.knock("Jana").text
    assert lesson.read("overview")["desks"] == []


@pytest.mark.parametrize(
    ("name", "status"), [("  ", 400), ("x" * 41, 400), ("a\0b", 400), ("a\u202eb", 400), (" JANA ", 409)]
)
def test_a_name_must_be_plain_and_free(lesson, name, status):
    lesson.join("Jana")
    assert lesson.knock(name).status_code == status
    assert len(lesson.read("overview")["desks"]) == 1


def test_a_student_reaches_no_other_desk_and_no_other_result(lesson):
    jana, petr = lesson.join("Jana"), lesson.join("Petr")
    lesson.sit(jana).finish()
    paths = ["desk/1/", "desk/1/books", "desk/1/exercises", *(f"attempts/1/{end}" for end in ATTEMPT_PATHS)]
    for path in paths:
        assert (jana.http.get(path).status_code, petr.http.get(path).status_code) == (200, 403)
    assert petr.http.get("attempts/99/debrief").text == petr.http.get("attempts/1/debrief").text
    for path in ("desk/1/", "attempts/1/"):
        assert "not yours" in closing_reason(petr.socket(path))
    assert petr.http.get("desk/2/exercises").json()["results"] == []
    assert "Jana" not in "".join([*petr.desk().heard, petr.http.get("desk/2/").text])


def test_an_attempt_under_way_has_no_debrief(lesson):
    jana = lesson.join("Jana")
    lesson.sit(jana)
    assert {jana.http.get(f"attempts/1/{end}").status_code for end in ATTEMPT_PATHS} == {404}


def test_an_exam_sends_nothing_that_is_hidden(lesson):
    jana = lesson.join("Jana")
    desk = lesson.sit(jana, "exam", "overrun")
    lesson.command("fault", element="P2.fault.minor")
    lesson.command("speed", speed=60)
    desk.sees("vnpn.alarm", "on")
    catalogue = lesson.room.desk_runs[1].desk.catalogue
    heard = "".join([*desk.heard, jana.http.get("desk/1/").text.partition('id="facts"')[2]])
    hidden = [name for name, element in catalogue.items() if element.site is not Site.DESK]
    assert len(hidden) > 100
    # A section's id is also its label on the desk.
    assert [name for name in hidden if "." in name and f'"{name}"' in heard] == []
    assert {catalogue[name].site for name in [*desk.values, *(row[1] for row in desk.journal)]} == {Site.DESK}
    states = [message for message in map(json.loads, desk.heard) if message["type"] == "state"]
    assert [state["field"] for state in states if state["field"]] == []
    assert (desk.description["diagram"], desk.description["crossings"]) == (None, [])
    assert len({each["explanation"] for each in desk.description["elements"].values()}) == 1
    exercise = lesson.room.exercises.offers["overrun"].exercise
    for secret in (exercise.title, exercise.origin, '"hints"', '"progress"', '"seed"', '"solution"'):
        assert secret not in heard
    assert "P2.fault.minor" in lesson.instructor.desk("console/desk/1/").values


def test_an_exam_takes_the_dispatchers_work_and_no_staging(lesson):
    desk = lesson.sit(lesson.join("Jana"), "exam")
    staging = ("repair P1.fault.minor", "maintainer P1", "restart", "reseal P1.open", "fault P1.faul")
    assert {desk.refusal(step) for step in staging} == {"You may not do that at this desk."}
    assert "staged" in desk.refusal("wait 1s")
    desk.send(type="speed", speed=0)
    assert "may not" in desk.next("refused")["text"]
    desk.steps("call maintainer defect P1")
    assert desk.finish()["passed"]


def test_an_exam_closes_the_students_earlier_attempts(lesson):
    jana = lesson.join("Jana")
    lesson.sit(jana).finish()
    replay = jana.desk("attempts/1/")
    desk = lesson.sit(jana, "exam")
    assert "until the exam is over" in closing_reason(replay.socket)
    for path in ("desk/1/exercises", *(f"attempts/1/{end}" for end in ATTEMPT_PATHS)):
        assert jana.http.get(path).status_code == 403
    lesson.command("allow", setting="may_choose", value=True)
    desk.send(type="choose", exercise="quick")
    assert "teacher chooses" in desk.next("refused")["text"]
    desk.finish()
    assert jana.http.get("attempts/1/debrief").status_code == 200


def test_names_and_entries_stay_text_in_every_served_page(lesson):
    student = lesson.join(MARKUP)
    desk = lesson.sit(student)
    desk.steps('log note "<img src=x>"', 'handover "<img src=x>"', 'book defect P1 "<img src=x>"')
    desk.finish()
    pages = [
        *(
            student.http.get(path)
            for path in ("desk/1/", "desk/1/books", "attempts/1/", "attempts/1/debrief")
        ),
        student.http.get(lesson.read("link")["url"]),
        lesson.knock(MARKUP),
        lesson.instructor.http.get("console/desk/1/"),
    ]
    for page in pages:
        assert "img src=x" in page.text
        assert "<img" not in page.text


def test_the_number_of_desks_is_limited_until_one_is_freed(tmp_path):
    with served_class(tmp_path, desks=1) as served:
        served.join("Jana")
        refused = served.knock("Petr")
        assert (refused.status_code, "All 1 desks are taken" in refused.text) == (503, True)
        served.command("remove", desks=[1])
        assert served.join("Petr").number == 2


def test_large_and_unknown_requests_are_refused(lesson):
    http = lesson.instructor.http
    assert "limit of 8 KiB" in lesson.knock("x" * limits.REQUEST_BYTES).text
    assert http.post("console/command", content=b" " * (limits.REQUEST_BYTES + 1)).status_code == 413
    assert http.post("console/exercises", content=b" " * (limits.UPLOAD_BYTES + 1)).status_code == 413
    for body in (b"", b"[]", b'{"type": "speed", "speed": 61}', b'{"type": "pause", "desk": 1}', b"\xff"):
        assert http.post("console/command", content=body).status_code == 400
    assert http.post("console/command", json={"type": "fault", "element": "P1.close"}).status_code == 400
    socket = lesson.join("Jana").socket("desk/1/")
    socket.send("x" * (socket_limits.MESSAGE_BYTES + 1))
    assert "limit" in closing_reason(socket)


def test_rates_are_limited_for_each_student_apart(tmp_path, monkeypatch):
    for name in ("JOINS", "STUDENT_REQUESTS", "STUDENT_STEPS"):
        monkeypatch.setattr(limits, name, (0, 2))
    with served_class(tmp_path) as served:
        jana, petr = served.join("Jana"), served.join("Petr")
        assert served.knock("Eva").status_code == 429
        assert [jana.http.get("desk/1/books").status_code for _ in range(3)] == [200, 200, 429]
        assert "Too many requests" in jana.desk().refusal("radio stop", "radio stop", "radio stop")
        assert petr.http.get("desk/2/books").status_code == 200


def test_a_student_can_open_only_so_many_windows_and_keep_so_many_attempts(lesson, monkeypatch):
    monkeypatch.setattr(limits, "ATTEMPTS_PER_STUDENT", 1)
    jana = lesson.join("Jana")
    desk = lesson.sit(jana)
    desk.finish()
    for path, more in (
        ("desk/1/", limits.BROWSERS_PER_STUDENT - 1),
        ("attempts/1/", limits.REPLAYS_PER_PERSON),
    ):
        for _ in range(more):
            jana.desk(path)
        assert "already open in 4 windows" in closing_reason(jana.socket(path))
    lesson.command("allow", setting="may_choose", value=True)
    desk.send(type="choose", exercise="quick")
    assert "limit of 1 attempts" in desk.next("refused")["text"]


def test_the_join_link_prefers_the_address_of_the_default_route():
    addresses = {"lo": "127.0.0.1", "bridge": "192.0.2.1", "wlan0": "198.51.100.7"}
    routes = "Iface\tDestination\nbridge\t000200C0\nwlan0\t00000000\n"
    assert best_address(addresses, routes) == "198.51.100.7"
    assert best_address(addresses, "") == "192.0.2.1"
    assert best_address({"lo": "127.0.0.1"}, routes) is None
    assert sys.platform != "linux" or interface_addresses()["lo"] == "127.0.0.1"
