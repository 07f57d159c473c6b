"""The moment that a debrief leads with: which it is, its picture, and the model dispatcher's steps."""

import re
from copy import deepcopy
from functools import cache
from html import unescape
from pathlib import Path

import pytest

from panel.exercises.debrief.lead import choose_lead
from panel.exercises.debrief.moment import key_moment
from panel.exercises.debrief.page import Debrief, debrief_page
from panel.exercises.debrief.picture import PAGE_WIDTH, PHONE_WIDTH, picture_of
from panel.exercises.debrief.pointers import Pointer, pointers_at
from panel.exercises.debrief.timeline import Timeline
from panel.exercises.play import grade
from panel.exercises.reading.library import load_exercise
from panel.exercises.replay import Replay
from panel.exercises.report import result_lines, verdict
from tests.support.classroom import QUICK
from wiring.desk.surface import Area, Piece

CASES = Path(__file__).with_name("cases") / "must-fail"
SLOW_ROUTE = "dark-box", "wait 22s; tap S1.train; wait 3s; tap TU1.end; finish"
EARLY_FINISH = "defect", "wait 1s; advice; wait 1s; advice; finish"
OPENING = CASES / "dark-lamp.toml", "wait 10s; push P2.open; wait 5s; release P2.open; finish"


@cache
def attempt_at(exercise, steps):
    return grade(load_exercise(exercise), steps.replace("; ", "\n"))


@cache
def moment_of(exercise, steps):
    attempt = attempt_at(exercise, steps)
    return key_moment(Replay(attempt.exercise, attempt.recording()), choose_lead(attempt.result()))


def steps_of(moment):
    return [step.advice.steps[0] for step in moment.steps if step.advice.steps]


def duty(name, verdict="done", arose=0, essential=True, points=10, deadline=None):
    earned = {"done": points, "late": points / 2}.get(verdict, 0)
    return {
        "id": name, "verdict": verdict, "arose": arose, "essential": essential,
        "points": points, "earned": earned, "deadline": deadline, "reaction": 1,
    }  # fmt: skip


def result_of(*duties, mistakes=()):
    findings = [{"id": name, "kind": kind, "at": at, "cost": cost} for name, kind, at, cost in mistakes]
    findings += [
        {"id": each["id"], "kind": each["verdict"], "at": 900, "cost": 0}
        for each in duties
        if each["verdict"] not in ("done", "not_reached")
    ]
    return {"duties": list(duties), "findings": findings}


FORBIDDEN = ("forbidden", "forbidden", 1, 25)


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (result_of(duty("a", "missed"), mistakes=[("u2", "unsafe", 9, 50), ("u1", "unsafe", 8, 50)]), "u1"),
        (result_of(duty("a", "missed", 7), duty("b", "early", 5), mistakes=[FORBIDDEN]), "b"),
        (result_of(duty("a", "missed", 5), duty("b", "missed", 5, deadline=30)), "b"),
        (result_of(duty("a", "late"), duty("b", points=90), mistakes=[FORBIDDEN]), "forbidden"),
        (result_of(duty("a", "missed", essential=False), duty("b"), mistakes=[FORBIDDEN]), "a"),
        (result_of(duty("run:Os1"), duty("a", essential=False), duty("b", arose=9)), "b"),
        (result_of(duty("a"), duty("b", "not_reached")), None),
        (result_of(), None),
    ],
)
def test_the_lead_is_the_gravest_thing(result, expected):
    lead = choose_lead(result)
    assert (lead and lead.entry["id"]) == expected


def test_a_signal_is_shown_clear_but_the_model_takes_over_before_its_first_press():
    moment = moment_of(*SLOW_ROUTE)
    assert (moment.at, moment.picture.values["S1.green"]) == (25_000, "on")
    assert (moment.taken_over.at, moment.taken_over.is_before_act) == (22_000, True)
    assert steps_of(moment)[0] == "measures issue P1"


def test_where_the_route_came_before_the_failure_he_takes_over_once_that_shows():
    moment = moment_of("dark-box", "wait 2s; tap S1.train; tap TU1.end")
    assert 5_000 < moment.taken_over.at <= 10_000 < moment.at


def test_a_wrong_press_is_shown_with_the_desk_just_before_it_at_a_station_with_no_layout():
    picture = moment_of(*OPENING).picture
    assert [view.plate.id for view in picture.views] == ["P2"]
    assert picture.values["P2.open"] == "released"
    assert picture.key[0] == ("A", "You worked Nouzové otevření (P2).")


def test_he_goes_on_to_a_duty_that_arose_after_the_student_had_finished():
    moment = moment_of(*EARLY_FINISH)
    assert moment.at > attempt_at(*EARLY_FINISH).duration
    assert [step.advice.steps[0].split()[:3] for step in moment.steps if step.does_the_duty] == [
        ["call", "maintainer", "defect"]
    ]


def test_a_forgotten_train_is_shown_standing_at_its_signal():
    moment = moment_of("first-train", "finish")
    assert [text for _, text in moment.picture.key] == ["Signal L is at danger.", "Train Os7841 stands."]
    assert steps_of(moment)[0].endswith("L.train")


def test_a_train_is_drawn_at_the_signal_where_it_stands():
    view = moment_of(*SLOW_ROUTE).picture.views[0]
    button = next(part for part in view.plate.parts if part.element == "S1.train")
    ((x, y),) = (each.path[0] for each in view.callouts if each.path)
    assert y == button.y and abs(x - button.x) < 18


def test_what_lies_far_apart_gets_a_window_each_and_no_tag_hides_a_part():
    pointers = [Pointer("west", ("L.red",)), Pointer("east", ("S.red",))]
    views = picture_of(attempt_at(*SLOW_ROUTE), pointers).views
    for medium, widest in (("page", PAGE_WIDTH), ("phone", PHONE_WIDTH)):
        own = [view for view in views if view.medium == medium]
        assert [each.label for view in own for each in view.callouts if not each.path] == ["A", "B"]
        assert all(view.window.right - view.window.left <= widest for view in own)
    for view in views:
        for tag in (each.tag for each in view.callouts):
            assert not tag.sticks_out_of(view.window)
            inner = Area(tag.left + 1, tag.top + 1, tag.right - 1, tag.bottom - 1)
            assert not any(inner.touches(Piece((part,)).area) for part in view.plate.parts)


@pytest.mark.parametrize("language", ["en", "cs"])
def test_the_page_leads_with_the_moment_and_the_list_says_why(language):
    attempt = attempt_at(*OPENING)
    page = unescape(debrief_page(attempt.exercise, attempt.recording(), language))
    lead, rest = page.split('<section class="moment unsafe">')[1].split("</section>", 1)
    finding = attempt.result()["findings"][0]
    for part in (lead, rest):
        assert all(finding[key][language] in part for key in ("what", "why", "right"))
    assert ">Nouzové</text>" in lead and 'class="model"' in lead


def test_the_page_and_the_terminal_tell_of_the_asks_and_the_page_marks_the_finish():
    attempt = attempt_at(*EARLY_FINISH)
    page = debrief_page(attempt.exercise, attempt.recording(), "en")
    text = "\n".join(result_lines(attempt.result(), "en"))
    assert all("asked 2 times, at 0:01, 0:02." in each for each in (page, text))
    assert re.findall(r'<tr class="(asked|closed)">', page) == ["asked", "asked", "closed"]
    assert 'class="played-on"' in page
    assert f"Why: {attempt.result()['findings'][0]['why']['en']}" in text


@pytest.mark.parametrize("can_be_played", [True, False])
def test_an_older_result_still_leads_with_its_moment(can_be_played):
    attempt = attempt_at(*EARLY_FINISH)
    result = deepcopy(attempt.result())
    del result["advice"]
    for finding in result["findings"]:
        del finding["why"], finding["arose"]
    chart = Timeline(Replay(attempt.exercise, attempt.recording())) if can_be_played else None
    page = Debrief(result, chart=chart).page("en")
    assert '<section class="moment missed">' in page and "Why:" not in page
    assert ('<svg class="desk' in page) == can_be_played
    assert "Why:" not in "".join(result_lines(result, "en"))


def test_with_no_duty_it_says_that_nothing_called_for_an_act():
    result = attempt_at(*OPENING).result() | {"duties": [], "findings": [], "unsafe": False, "passed": True}
    assert "Nothing called for an act" in Debrief(result).page("en")


def test_a_missed_essential_duty_is_the_reason_even_when_the_score_is_low_too():
    result = attempt_at(*EARLY_FINISH).result()
    assert result["score"] < result["pass_mark"]
    assert verdict(result, "en")[1].startswith("An essential duty was missed")


def test_a_box_is_read_by_what_is_normal_on_its_own_type(tmp_path):
    text = (CASES / "dark-lamp.toml").read_text().replace('"trainer"', '"boxes"')
    faults = '["fault P1.fault.mains", "fault P2.fault.minor"]'
    (tmp_path / "boxes.toml").write_text(re.sub(r"\[\"fault .*\]", faults, text))
    attempt = attempt_at(tmp_path / "boxes.toml", "wait 6s; finish")
    assert [each.text for each in pointers_at(attempt, [], None)] == [
        "L1 (P1) is dark.",
        "L2 (P1) is lit.",
        "Kontrola světel výstražníků (P2) is flashing.",
        "Závory otevřeny (P2) is lit. This red is the normal state.",
    ]


def test_the_picture_of_a_z1_desk_rings_what_stands_for_an_element_and_shows_the_tags(tmp_path):
    exercise = tmp_path / "z1.toml"
    exercise.write_text(QUICK.replace('"trainer"', '"brezina"'), encoding="utf-8")
    picture = picture_of(attempt_at(exercise, "reminder 5.switch on; finish"), [Pointer("pair", ("3.plus",))])
    view = picture.views[0]
    (ring,) = view.callouts
    inside = [part.element for part in view.plate.parts if not Piece((part,)).area.sticks_out_of(ring.target)]
    assert (inside, picture.with_tags) == (["1.plus"], {"5.switch"})


def test_a_button_of_a_block_is_shown_with_the_lamps_of_its_line():
    played = Replay(load_exercise("failed-block"), attempt_at("failed-block", "tap TU2.grant").recording())
    played.seek(1000)
    pointers = pointers_at(played.attempt, [], played.attempt.station.catalogue["TU2.block_reset"])
    assert [each.elements for each in pointers[:3]] == [("TU2.block_reset",), ("TU2.free",), ("TU2.given",)]
