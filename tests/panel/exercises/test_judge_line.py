"""The judge and the model dispatcher on worked lines. At each test station, line W has priority."""

from pathlib import Path

import pytest

from panel.exercises.attempt import Attempt
from panel.exercises.judge import line_duties, line_mistakes
from panel.exercises.model.dispatcher import Dispatcher
from panel.exercises.play import play_model
from panel.office.line.link_end import Deliver
from panel.office.line.steps import LINES
from panel.office.line.unit import lines_of
from state_machines.timers import SECOND
from tests.support.attempts import findings, graded, small

STATIONS = Path(__file__).parents[2] / "scenarios" / "line"


def at(working, setup, *events, keys=""):
    return small(*events, station=str(STATIONS / working / "station.toml"), setup=setup, keys=keys)


def case(name, working, setup, steps, expected):
    found = dict(each.split() for each in expected.split(", ") if each)
    return pytest.param(working, setup, steps, found, id=name)


OURS, THEIRS = "train 1 at S1 kind=railcar to=W", "train 2 from W kind=railcar track=2K"
OUT, IN = "tap S1.train; tap W.end", "tap L.train; tap 2K.end"
OFFERED = f"offer W 1 6:01; wait 10s; {OUT}; wait 20s"
PREDICTED = f"predict W 1 6:01; wait 50s; {OUT}; wait 20s"
ACCEPTED = f"accept W 2; {IN}"
GRANTED = f"confirm W 2; tap W.{{}}; {IN}"
RPB_IN, AH_IN = GRANTED.format("consent"), GRANTED.format("grant")
COME = "wait 260s"
RESET = "push W.block_reset; wait 6s; release W.block_reset; log counter W.block_reset"
REPORTED = "call maintainer failure W; book failure W"
DARK = f"fault W.fault.block; {OURS}"
WENT_OVER = f"{REPORTED}; working W telephone; call control failure W"
CALLING_ON = (
    "turn 1.switch plus; push routes.west.calling_on; pull S1.train; wait 20s; release S1.train; "
    "release routes.west.calling_on; turn 1.switch centre; departed W 1"
)

# fmt: off
CONDUCT = [
    case("offered", "telephone", OURS, f"{OFFERED}; departed W 1", ""),
    case("departure-untold", "telephone", OURS, OFFERED, "report-departure:1:W missed"),
    case("no-offer", "telephone", OURS, OUT, "allowed-onto-unagreed-line:W unsafe"),
    case("not-yet-accepted", "telephone", OURS, f"offer W 1 6:01; {OUT}; wait 20s; departed W 1",
         "allowed-onto-unagreed-line:W unsafe"),
    case("another-was-accepted", "telephone", OURS, f"offer W 7 6:01; wait 10s; {OUT}; finish",
         "allowed-onto-unagreed-line:W unsafe"),
    case("predicted-for-offered", "telephone", OURS, f"predict W 1 6:01; {OFFERED}; departed W 1",
         "other-words:W forbidden"),
    case("too-soon", "telephone", OURS, f"offer W 1 6:11; wait 10s; {OUT}; wait 20s; departed W 1",
         "wrong-time:W forbidden"),
    case("no-pass", "telephone", OURS, f"offer W 1 6:01 pass; wait 10s; {OUT}; wait 20s; departed W 1",
         "wrong-pass:W forbidden"),
    case("number-alone", "telephone", "train Os61 at S1 kind=railcar to=W",
         f"offer W 61 6:01; wait 10s; {OUT}; wait 20s; departed W os61", ""),
    case("left-standing", "telephone", OURS, "offer W 1 6:01; wait 14min; finish",
         "withdraw:1:W missed, run:1 missed"),
    case("accepted", "telephone", THEIRS, f"{ACCEPTED}; {COME}; arrived W 2", ""),
    case("refused-first", "telephone", THEIRS,
         f'refuse W 2 "Posun"; invite W 2; wait 6s; {ACCEPTED}; {COME}; arrived W 2', ""),
    case("unanswered", "telephone", THEIRS, "", "answer:2:W missed, run:2 missed"),
    case("no-report", "telephone", THEIRS, ACCEPTED, "report-arrival:2:W missed"),
    case("slow-report", "telephone", THEIRS, f"{ACCEPTED}; wait 7min; arrived W 2",
         "report-arrival:2:W late"),
    case("early-report", "telephone", THEIRS, f"{ACCEPTED}; wait 200s; arrived W 2",
         "reported-early:W unsafe"),
    case("wrong-train", "telephone", THEIRS, f"{ACCEPTED}; {COME}; arrived W 3; arrived W 2",
         "no-such-train:W false_report"),
    case("reported-under-calling-on", "telephone", f"fault L.fault.lamp; {THEIRS}",
         f"{ACCEPTED}; call maintainer failure L; book failure L; turn 1.switch minus; wait 5s; "
         "push L.calling_on; wait 5min; arrived W 2; release L.calling_on; log counter L.calling_on",
         "reported-under-calling-on:W forbidden"),
    case("offered-against-a-train", "telephone", f"{OURS}; {THEIRS}",
         f"{ACCEPTED}; offer W 1 6:05; {COME}; arrived W 2; offer W 1 6:06; wait 10s; {OUT}; wait 20s; "
         "departed W 1", "offered-onto-taken-line:W forbidden"),
    case("joined-offer", "telephone", f"{OURS}; {THEIRS}",
         f"{ACCEPTED}; {COME}; arrived W 2 offer 1 6:06; wait 10s; {OUT}; wait 20s; departed W 1", ""),
    case("accepted-against-ours", "telephone", f"{OURS}; neighbour W manual; offer W 1 6:01; "
         "neighbour W accept 1; neighbour W offer 2 6:03", "accept W 2; finish",
         "accepted-onto-taken-line:W unsafe"),
    case("overdue", "telephone", f"{OURS}; neighbour W manual; offer W 1 6:01; neighbour W accept 1; "
         "train 9 at L2 to=E", f"{OUT}; wait 20s; departed W 1; wait 8min; finish",
         "ask-overdue:1:W missed, run:9 missed"),
    case("unannounced", "telephone", f"{THEIRS} announced=no", f"wait 15s; {IN}; wait 80s; arrived W 2",
         "let-in-unknown:2 forbidden"),
    case("unannounced-and-asked", "telephone", f"{THEIRS} announced=no",
         f"ask train W; wait 15s; {IN}; wait 80s; arrived W 2", ""),
    case("dead-telephone", "telephone", f"fault W.fault.phone; {OURS}", f"offer W 1 6:01; {REPORTED}", ""),
    case("cleared-back", "rpb", THEIRS, f"{RPB_IN}; {COME}; tap W.clear_back", ""),
    case("not-cleared-back", "rpb", THEIRS, RPB_IN, "report-arrival:2:W missed"),
    case("no-tail", "rpb", f"{THEIRS} tail=missing", f"{RPB_IN}; {COME}; tap W.clear_back",
         "reported-without-tail:W unsafe, ask-complete:2:W missed, mark-button:2:W missed"),
    case("no-tail-checked", "rpb", f"{THEIRS} tail=missing",
         f"{RPB_IN}; {COME}; ask complete 2; reminder W on; wait 245s; tap W.clear_back", ""),
    case("no-tail-not-awaited", "rpb", f"{THEIRS} tail=missing",
         f"{RPB_IN}; {COME}; ask complete 2; reminder W on; arrived W 2", "reported-without-tail:W unsafe"),
    case("predicted", "rpb", OURS, f"{PREDICTED}; departed W 1", ""),
    case("on-the-minute", "rpb", OURS, f"predict W 1 6:01; wait 1min; {OUT}", ""),
    case("unpredicted", "ah88", OURS, OUT, "left-unpredicted:1 forbidden"),
    case("frees-itself", "ah83", THEIRS, AH_IN, ""),
    case("reset", "ah88", f"fault W.fault.clearing; {OURS}",
         f"{PREDICTED}; departed W 1; wait 150s; {RESET}; {REPORTED}", ""),
    case("reset-under-a-train", "ah88", OURS, f"{PREDICTED}; departed W 1; wait 30s; {RESET}",
         "block-reset-occupied:W unsafe"),
    case("reset-unsure", "ah83", f"fault W.fault.clearing; {THEIRS}",
         f"{AH_IN}; {COME}; {RESET}; arrived W 2; {REPORTED}", "block-reset-unsure:W unsafe"),
    case("needless-reset", "ah88", "", RESET, "needless:W.block_reset needless"),
    case("bulb", "ah88", "fault W.fault.lamp.free", f"ask lamps W; {REPORTED}", ""),
    case("bulb-is-no-cause", "ah88", "fault W.fault.lamp.free", f"{WENT_OVER}; reminder W on",
         "went-over-for-nothing:W needless, ask-lamps:W missed"),
    case("went-over", "ah88", DARK, f'{WENT_OVER}; offer W 1 6:01; wait 10s; {CALLING_ON}; note 1 "PN"', ""),
    case("no-note", "ah88", DARK, f"{WENT_OVER}; offer W 1 6:01; wait 10s; {CALLING_ON}",
         "note:1:W missed, counter:routes.west.calling_on missed"),
    case("called-on-unagreed", "ah88", DARK, f'{WENT_OVER}; {CALLING_ON}; note 1 "PN"',
         "allowed-onto-unagreed-line:W unsafe"),
    case("did-not-go-over", "ah88", DARK, REPORTED, "go-over:W missed"),
    case("control-untold", "ah88", "fault W.fault.block", f"{REPORTED}; working W telephone",
         "tell-control:W missed"),
    case("back-too-soon", "ah88", "fault W.fault.block", f"{WENT_OVER}; working W block",
         "went-back-early:W forbidden"),
    case("no-priority", "ah88", "fault E.fault.block",
         "call maintainer failure E; book failure E; working E telephone; call control failure E",
         "announced-without-priority:E forbidden"),
    case("neighbour-untold", "ah88", "neighbour E manual; fault E.fault.block; train 1 at L1 to=E",
         "call maintainer failure E; book failure E", "tell-neighbour:E missed"),
    case("repaired", "ah88", f"fault W.fault.block; {WENT_OVER}; maintainer W", "wait 50s; finish",
         "reminder:W missed, go-back:W missed"),
    case("last-train", "ah83", f"{THEIRS}; {AH_IN}; {COME}; {OURS}; fault W.fault.block",
         f"{WENT_OVER}; offer W 1 6:02; finish",
         "offered-before-last-report:W forbidden, report-last-train:2:W missed, run:1 missed"),
]
# fmt: on


@pytest.mark.parametrize(("working", "setup", "steps", "expected"), CONDUCT)
def test_conduct(working, setup, steps, expected):
    assert findings(graded(at(working, setup), steps)) == expected


def test_each_row_is_broken_by_some_case():
    broken = {name.partition(":")[0] for each in CONDUCT for name in each.values[3]}
    tables = (line_duties.TRIPS, line_duties.FAILED_BLOCK, line_mistakes.LINE_ACTS)
    assert {row.name for table in tables for row in table.rows} <= broken


def test_accepting_is_a_permission_to_run_over_the_crossings_of_the_line(tmp_path):
    path = tmp_path / "station.toml"
    lhota = Path(__file__).parents[3] / "panel/station/bundled/lhota.toml"
    path.write_text(lhota.read_text().replace('line = "Dolany"', 'line = "Dolany", working = "telephone"'))
    exercise = small(station=str(path), setup="fault P1.fault.major; train 2 from TU1 track=1K")
    unsafe = "allowed-without-order:P1"
    assert unsafe in findings(graded(exercise, "wait 15s; accept TU1 2; finish"))
    assert unsafe not in findings(graded(exercise, "wait 15s; call Dolany failure P1; accept TU1 2; finish"))


def test_a_teachers_duty_may_name_a_message_without_its_time():
    tables = '[[duty]]\nid = "offer"\ndo = "offer W 1"\narticle = "D1"'
    exercise = small(station=str(STATIONS / "telephone/station.toml"), setup=OURS, tables=tables)
    assert findings(graded(exercise, "offer W 1 6:04")) == {}
    assert findings(graded(exercise, "offer W 2 6:04")) == {"offer": "missed"}


BOTH_WAYS = "train 1 from W track=1K to=E kind=railcar; train 2 from E track=2K to=W kind=railcar"


@pytest.mark.parametrize(
    ("working", "setup", "step"),
    [
        ("telephone", BOTH_WAYS, "arrived W 1"),
        ("telephone", "train 1 at S2 to=W; train 2 from W track=2K", "refuse W 2"),
        ("rpb", BOTH_WAYS, "push E.tail"),
        ("rpb", f"fault W.fault.clash; {THEIRS}", "working W telephone"),
        ("ah83", f"fault W.fault.clash; {OURS}", "push W.block_reset"),
        ("ah83", f"fault W.fault.consent; {OURS}", "offer W 1"),
        ("ah88", f"fault W.fault; {OURS}", "working W telephone"),
        ("ah88", f"fault E.fault.block; {BOTH_WAYS}", "note 1"),
    ],
)
def test_the_model_dispatcher_works_the_line(working, setup, step):
    shown = play_model(Attempt(at(working, setup, keys='repair_time = "6min"; limit = "25min"')))
    assert (findings(shown.attempt), shown.attempt.result()["ended"]) == ({}, "complete")
    assert any(each.startswith(step) for _, advice in shown.said for each in advice.steps)


def test_a_train_whose_name_comes_again_is_another_train():
    again = "train 2 from W kind=railcar track=2K"
    exercise = at("rpb", again, "6min remove 2", f"361s {again} tail=missing", keys='limit = "20min"')
    attempt = play_model(Attempt(exercise)).attempt
    assert (findings(attempt), attempt.result()["ended"]) == ({}, "complete")
    assert "ask-complete:2:W:2" in [duty["id"] for duty in attempt.result()["duties"]]


def work_together(desks, seconds):
    """`desks` gives each attempt with its linked line, and whether the model dispatcher sits there."""
    models = {attempt: Dispatcher(attempt) for attempt, _, is_worked in desks if is_worked}
    letters, busy_until = {}, dict.fromkeys(models, 0)
    for attempt, _, _ in desks:
        attempt.station.power_up()
    for now in range(0, seconds * SECOND, 2 * SECOND):
        for (attempt, line, _), (other, its_line, _) in zip(desks, desks[::-1], strict=True):
            attempt.station.advance(now)
            if attempt in models and 0 < now >= busy_until[attempt] and not attempt.is_over_for_student:
                advice = models[attempt].next_step()
                busy_until[attempt] = now + advice.seconds * SECOND
                for event in (each for step in advice.steps for each in attempt.office.world.events_of(step)):
                    attempt.station.apply(event, now)
            letter = lines_of(attempt.station).links[line].letter()
            if letters.get(attempt) != letter:
                letters[attempt] = letter
                other.station.apply(Deliver(LINES, its_line, letter), now)


def two_desks(working, is_east_worked):
    west = at(working, "train 1 at L1 to=E; train 2 from E track=2K", keys='linked = ["E"]; limit = "12min"')
    east = at(working, "train 2 at S2 to=W; train 1 from W track=1K", keys='linked = ["W"]; limit = "12min"')
    return [(Attempt(west), "E", True), (Attempt(east), "W", is_east_worked)]


@pytest.mark.parametrize("working", ["telephone", "rpb", "ah88"])
def test_two_model_dispatchers_exchange_trains_over_a_link(working):
    desks = two_desks(working, is_east_worked=True)
    work_together(desks, 720)
    assert [findings(attempt) for attempt, _, _ in desks] == [{}, {}]
    assert [attempt.station["field.trains"] for attempt, _, _ in desks] == ["2:2K", "1:1K"]


def test_a_neighbour_who_does_nothing_fails_alone():
    desks = two_desks("telephone", is_east_worked=False)
    work_together(desks, 730)
    assert [attempt.result()["passed"] for attempt, _, _ in desks] == [True, False]
