"""Every bundled exercise: its solution, doing nothing or everything, mistakes, other right ways."""

import json
import re
import tomllib
from itertools import permutations, product

import pytest

from panel.exercises.play import grade, solve
from panel.exercises.reading.library import bundled_exercises, bundled_paths, load_exercise
from panel.exercises.replay import as_scenario
from panel.i18n.language import translate
from panel.office.acts import as_word
from panel.office.view import describe_forms
from state_machines.elements import Action, Kind, Site
from tests.support.attempts import findings, variation

every_exercise = pytest.mark.parametrize("exercise_id", bundled_paths())
LIFT_P1 = "until written_off P1; wait 10s; measures lift P1"

# Each mistake: a change to the solution, and the finding that it must give.
MISTAKES = {
    "first-train": [
        (("tap 1K.end; until train {train} standing; wait 10s; tap L1.train",
          "tap 2K.end; until train {train} standing; wait 10s; tap "
          "L2.train"), "wrong-track:Os7841", "forbidden"),
        (('handover "Střídající výpravčí"', ""), "handover", "missed"),
        (("tap {exit}.train", ""), "run:Os7841", "missed"),
    ],
    "defect": [
        (("wait 10s", "measures issue {crossing}"), "measures", "forbidden"),
        (("book defect {crossing}", 'log note "yellow lamp at P1"'), "enter-defect:P1", "missed"),
    ],
    "detector-fault": [
        (("push vnpn.mute", "radio stop; push vnpn.mute"), "taken-for-overrun", "forbidden"),
        (("push vnpn.mute", "push vnpn.west.exclude; push vnpn.mute"),
         "withdraw:vnpn.west.exclude", "missed"),
    ],
    "red-lamp": [
        (("measures issue P1", ""), "allowed-without-order:P1", "unsafe"),
        (("call Dolany failure P1", "call Horky failure P1"), "neighbour:P1", "missed"),
        ((LIFT_P1, "measures lift P1; until written_off P1"), "lifted-early:P1", "forbidden"),
    ],
    "overrun": [
        (("radio stop", "tap vnpn.acknowledge; radio stop"), "acknowledge:L1", "early"),
        (("log counter", "tap S.train; log counter"), "controls-changed:overrun", "forbidden"),
        (("radio stop", ""), "general-call:L1", "missed"),
        (("log counter", "radio {second} proceed; log counter"), "allowed-towards-overrun:R1246", "unsafe"),
        (("call control overrun {signal}", "call control overrun L2"), "false-overrun:L2", "false_report"),
    ],
    "permanent-warning": [
        (("wait 15s", "wait 15s; push P1.open; release P1.open"), "not-made-sure:P1", "unsafe"),
        (("wait 125s", "wait 100s"), "open", "missed"),
        (("tap 2K.end", "tap 2K.end; until train Mn82153 in TU1; tap P1.open"),
         "opened-before-train:P1", "unsafe"),
        ((LIFT_P1, "until P1.failure none and train Mn82153 in 2K; wait 5s; measures lift P1"),
         "lifted-early:P1", "forbidden"),
    ],
    "counted-opening": [
        (("release P2.open", "release P2.open; measures lift P2"), "lifted-while-failed:P2", "unsafe"),
        (("push P2.open", ""), "open", "missed"),
        (("measures issue P2", ""), "measures:P2", "missed"),
    ],
    "stuck-annulation": [
        (("call Dolany failure P1; wait 15s; book failure P1; until offered; wait 10s; push P1.close",
          "book failure P1"), "accident", "unsafe"),
        (("pull P1.close", ""), "reopen:P1.close", "missed"),
    ],
    "mains-failure": [
        (("call Horky failure P2", "call Horky power P2"), "allowed-without-order:P2", "unsafe"),
        (("book failure P2", "book defect P2"), "enter:P2", "missed"),
    ],
    "dark-box": [
        (("until ready", "until ready; tap S{track}.train; tap "
                         "TU1.end"), "allowed-without-order:P1", "unsafe"),
        (("call maintainer failure P1", "call maintainer power P1"), "false-power:P1", "false_report"),
    ],
    "long-shunting": [
        (("log seal P1.mute_major", "book failure P1"), "wrong-book", "forbidden"),
        (("wait 8s", "tap P1.open"), "opened-before-train:P1", "unsafe"),
        (("pull P1.mute_major", ""), "unmute:P1.mute_major", "missed"),
    ],
    "counter-reset": [
        (("until found_clear {section}", ""), "reset-unsure:V1", "unsafe"),
        (("wait 3500ms", "wait 2s"), "reset", "missed"),
    ],
    "calling-on": [
        (("push vnpn.{throat}.exclude", ""), "false-alarm", "forbidden"),
        (("pull vnpn.{throat}.exclude", ""), "withdraw:vnpn.west.exclude", "missed"),
        (("until secured and train {train} standing", ""), "unsecured-point", "unsafe"),
    ],
    "works": [
        (("until asked", "push P2.quiet; until asked"), "opened-before-train:P2", "unsafe"),
        (("until finished", "push P2.close; pull P2.close; until finished"), "worked-by-hand", "forbidden"),
        (("pull P2.quiet", ""), "end-quiet", "missed"),
    ],
    "overrun-no-radio": [
        (("pull S.train", ""), "signal-back:S", "missed"),
        (("until train {freight} answered and phoned", ""), "acknowledged-unsure", "forbidden"),
    ],
    "start-against-signal": [
        (("call {to} overrun {signal}", ""), "warn:Dolany", "missed"),
        (("answered and seen", "answered"), "acknowledged-unsure", "forbidden"),
    ],
    "switched-off": [
        (("radio {train} caution P2", ""), "allowed-without-order:P2", "unsafe"),
        (("tap S.train; tap 1K.end", ""), "called-on-over-loose-point:4", "unsafe"),
        (("tap S.train; tap 1K.end", "turn 4.switch plus"), "false-alarm", "forbidden"),
    ],
    "two-at-once": [
        (("radio {train} caution P1", ""), "no-order:P1", "unsafe"),
        (("book defect P2", "book defect P2; measures issue P2"), "measures-for-defect", "forbidden"),
    ],
}  # fmt: skip
# These lose marks, and leave enough to pass.
SLIPS = {("first-train", "wrong-track:Os7841"), ("overrun", "controls-changed:overrun")}

OTHER_RIGHT_WAYS = [
    ("first-train", [("tap 1K.end", "tap 1K.end; tap {exit}.train; tap {onward}.end")]),
    ("defect", [("maintainer defect", "maintainer failure"), ("book defect", "book failure")]),
    ("defect", [("push {crossing}.mute_minor", "")]),
    ("detector-fault", [("push vnpn.mute", "push vnpn.east.exclude"),
                        ("pull vnpn.mute", "pull vnpn.east.exclude")]),
    ("red-lamp", [("push P1.mute_major", "cut P1.mute_major; push P1.mute_major")]),
    ("overrun", [("radio stop",
                  "pull {opposite}.train; release {opposite}.train; radio stop; call Horky hold")]),
    ("counted-opening", [("push P2.open", "push P2.quiet"), ("release P2.open", "pull P2.quiet"),
                         ("counter P2.open", "counter P2.quiet")]),
    ("counted-opening", [("push P2.open", "tap P2.switch_off; push P2.mute_major; wait 15s"),
                         ("counter P2.open",
                          "counter P2.switch_off; until P2.major off; pull P2.mute_major")]),
    ("stuck-annulation", [("push P1.close; until P1.closed on", "measures issue P1")]),
    ("calling-on", [("wait 15s", "cut vnpn.{throat}.exclude; wait 15s")]),
    ("switched-off", [("tap S.train; tap 1K.end", "turn 4.switch plus; push vnpn.east.exclude"),
                      ("log counter", "until train {train} in 1K; pull vnpn.east.exclude; "
                                      "call maintainer seal vnpn.east.exclude; log counter")]),
    ("two-at-once", [("radio {train} caution P1",
                      "radio {train} stop; wait 20s; radio {train} caution P1; radio {train} proceed")]),
]  # fmt: skip


@every_exercise
def test_the_model_solution_is_faultless_in_every_variant(exercise_id):
    exercise = load_exercise(exercise_id)
    for seed in range(len(exercise.scripts)):
        result = solve(exercise, seed).result()
        assert (result["score"], result["passed"], result["findings"]) == (100, True, [])
        assert result["ended"] == "complete"
        assert result["duration"] < 0.8 * exercise.file.limit, "a slower student needs time to spare"


@pytest.mark.parametrize("exercise_id", MISTAKES)
def test_a_student_who_takes_twice_as_long_over_each_step_passes(exercise_id):
    waits = re.findall(r"wait (\d+)s", tomllib.loads(load_exercise(exercise_id).source)["solution"])
    slower = [(f"wait {seconds}s", f"wait {2000 * int(seconds)}ms") for seconds in waits]
    assert variation(exercise_id, *slower, seed=3).result()["passed"]


@every_exercise
def test_doing_nothing_fails(exercise_id):
    result = grade(load_exercise(exercise_id), "").result()
    assert not result["passed"]
    assert result["findings"]


# What is needless is the judge's to say, so one exercise stands for each station and each kind of leniency.
@pytest.mark.parametrize(
    "exercise_id",
    ["first-train", "detector-fault", "counted-opening", "works", "junction-overrun", "starter-desk",
     "vud-by-hand", "blocked-crossing", "secured-calling-on"],
)  # fmt: skip
def test_pressing_everything_or_reporting_everything_spoils_even_the_solution(exercise_id):
    exercise = load_exercise(exercise_id)
    model = solve(exercise)
    solution = as_scenario(model.recording(), to_the_end=False)
    for extra in (every_press(model.station), every_report(model.station)):
        assert not grade(exercise, solution + "\n".join(extra)).result()["passed"]


@pytest.mark.parametrize("exercise_id", ["red-lamp", "overrun", "long-shunting"])
def test_pressing_and_reporting_everything_again_and_again_fails(exercise_id):
    exercise = load_exercise(exercise_id)
    station = grade(exercise, "finish").station
    round_of_it = "\n".join(["wait 90s", *every_press(station), *every_report(station), ""])
    result = grade(exercise, round_of_it * 2).result()
    assert (result["passed"], result["score"]) == (False, 0)


@pytest.mark.parametrize(
    ("exercise_id", "change", "finding", "kind"),
    [pytest.param(name, *each, id=f"{name}-{each[1]}") for name, all_ in MISTAKES.items() for each in all_],
)
def test_a_typical_mistake_gives_its_own_finding(exercise_id, change, finding, kind):
    attempt = variation(exercise_id, change)
    assert findings(attempt).get(finding) == kind
    assert attempt.result()["passed"] == ((exercise_id, finding) in SLIPS)
    for each in attempt.result()["findings"]:
        assert each["article"]
        assert each["right"]["cs"] != each["right"]["en"]


def test_every_exercise_with_a_solution_has_two_typical_mistakes():
    solved = {each.id for each in bundled_exercises() if each.file.solution}
    assert {name for name, each in MISTAKES.items() if len({m[1] for m in each}) >= 2} == solved


@pytest.mark.parametrize(("exercise_id", "changes"), OTHER_RIGHT_WAYS)
def test_another_right_way_gets_full_marks(exercise_id, changes):
    result = variation(exercise_id, *changes).result()
    assert (result["score"], result["findings"]) == (100, [])


def test_the_four_duties_of_a_failure_pass_in_any_order():
    duties = ["measures issue P1", "call Dolany failure P1", "call maintainer failure P1", "book failure P1"]
    for order in permutations(duties):
        steps = ["wait 50s", *order, "tap S1.train", "tap TU1.end"]
        assert grade(load_exercise("dark-box"), "\n".join(steps)).result()["score"] == 100, order


def test_every_text_is_in_both_languages_with_nothing_left_to_fill_in():
    exercises = bundled_exercises()
    assert len(exercises) >= 15
    for exercise, script in ((each, script) for each in exercises for script in each.scripts):
        calls = [event.text for each in script.events for event in each.events if hasattr(event, "caller")]
        for text in (
            exercise.title,
            script.briefing,
            *calls,
            *(each.text for each in script.duties + script.bans),
        ):
            assert translate(text, "cs") != text, exercise.id
            assert not re.search("[{}]", translate(text, "cs") + text), exercise.id


@pytest.mark.parametrize(
    ("exercise_id", "element", "value"),
    [
        ("switched-off", "P2.failure", "a,b"),
        ("red-lamp", "P1.failure", "a,b"),
        ("permanent-warning", "P1.failure", "c"),
        ("counted-opening", "P2.failure", "c"),
        ("stuck-annulation", "P1.failure", "d"),
        ("mains-failure", "P2.failure", "e"),
        ("dark-box", "P1.failure", "a,f"),
        ("defect", "P1.minor", "on"),
        ("works", "P2.closed", "on"),
        ("long-shunting", "P1.major", "on"),
        ("counter-reset", "V1.reading", "occupied"),
        ("detector-fault", "vnpn.ready", "off"),
    ],
)
def test_an_exercise_stages_what_its_title_says(exercise_id, element, value):
    wait = "130s" if exercise_id == "mains-failure" else "100s"
    shown = []
    grade(load_exercise(exercise_id), f"wait {wait}\nshow\nfinish", show=shown.append)
    assert json.loads(shown[0])[element] == value


def every_press(station):
    for button in station.catalogue.of_kind(Kind.BUTTON):
        if button.site is Site.DESK and button.action is Action.LATCHING:
            yield from (f"push {button.id}", f"pull {button.id}")
        elif button.site is Site.DESK and button.action.is_momentary:
            yield f"tap {button.id}"


def every_report(station):
    for form in (form for group in describe_forms(station, "en") for form in group["forms"]):
        choices = [
            [word] if isinstance(word, str) else [each["value"] for each in word["choices"]] or ["x"]
            for word in form["words"]
            if "only_for" not in word
        ]
        yield from (" ".join(map(as_word, words)) for words in product(*choices))
