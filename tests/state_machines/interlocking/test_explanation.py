"""Every row that can fail gives its reason, and names what it fails for."""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from panel.station.file import StationFile
from panel.station.loading import load_station
from state_machines.interlocking import key_lock, local_box, point, reasons
from state_machines.interlocking import route_rules as rules
from state_machines.interlocking.explanation import Explainer
from state_machines.interlocking.routes import ENTERS_TWICE
from tests.support.stations import powered, run

LHOTA = next((Path(__file__).parents[3] / "panel" / "station").rglob("lhota.toml"))
EQUIPMENT, CROSSINGS, Z1 = (
    str(Path(__file__).parents[2] / "scenarios" / name)
    for name in ("equipment/station.toml", "equipment/crossings.toml", "z1/station.toml")
)
VARIANTS = {
    "slow crossing": {
        "barriers = true": "barriers = true\npre_ringing = 60",
        '"29,1"': '"29,1", approach = 1800',
    },
    "long way to a group signal": {
        '{ id = "SK", length = 250, track = "27,3 30,3" }': '{ id = "GK", length = 50, track = "27,3 28,3" },'
        '{ id = "SK", length = 250, track = "28,3 30,3" }',
        'from = "V4", to = "SK"': 'from = "GK", to = "SK"',
        'from = "SK", to = "V4"': 'from = "SK", to = "GK"',
    },
    "box at a road": {'sections = ["V2", "V3"]': 'sections = ["V4", "SK"]'},
    "no exit on 2K": {'{ id = "L2", type = "exit"': '{ id = "L2", type = "shunt"'},
}
ENTRY, LOOP, EXIT = "tap L.train; tap 1K.end", "tap L.train; tap 2K.end", "tap L1.train; tap TU2.end"
ARRIVED = f"{ENTRY}; occupy LK; occupy V1; clear LK; occupy 1K; clear V1"
TAKEN = "tap PSt1.offer; set PSt1.take_over on"
MINUS_3 = "turn 3.switch minus; wait 4s; turn 3.switch centre"


@cache
def station_file(name):
    if name not in VARIANTS:
        return load_station(name)
    text = (Path(EQUIPMENT) if "group" in name else LHOTA).read_text()
    for old, new in VARIANTS[name].items():
        assert old in text
        text = text.replace(old, new)
    return StationFile.model_validate(tomllib.loads(text))


def after(steps, name="lhota"):
    station = powered(station_file(name))
    run(station, steps)
    return station


def asked(station, question):
    """An element, two buttons, or `pull` and a button."""
    explainer, words = Explainer(station), question.split()
    if words[0] == "pull":
        return explainer.cancellation(words[1])
    return explainer.choice(*words[:2], "emergency" in words) if words[1:] else explainer.element(question)


def lines(station, question):
    return [
        line
        for said in asked(station, question)
        for line in (said.text, *(f"- {r.text}" for r in said.reasons))
    ]


# fmt: off
FAILING = {
    rules.CHOOSING: [
        ("passes-an-exit-signal", "no exit on 2K", "occupy 1K", "L.train TU2.end",
         "it would pass no exit signal"),
        ("not-forbidden", CROSSINGS, "occupy 1K", "S1.train TB.end", "the station has no such route"),
    ],
    rules.SETTING_LOCKS: [("key-locked", EQUIPMENT, "tap EZ1.offer", "L.red", "the key of EZ1 is released")],
    key_lock.CONSENTING: [
        ("lock-unneeded", EQUIPMENT, ENTRY, "EZ1.offer", "a route holds point 3"),
        ("arrival-stopped", EQUIPMENT, ARRIVED, "EZ1.offered",
         "the train that has arrived in section 1K may still be moving"),
    ],
    rules.SETTING_DIAMONDS: [
        ("diamond-unlocked", CROSSINGS, "tap A.train; tap 2K.end", "B.red",
         "another route crosses diamond-7-3"),
    ],
    rules.SETTING_SECTIONS: [
        ("section-unlocked", "lhota", "tap S.train; tap 2K.end", "L.red", "section 2K is locked"),
        ("section-central", "lhota", "tap PSt1.offer", "L.red", "section V2 is given to a local box"),
        ("section-open", "lhota", "push 2K.possession", "L.red", "section 2K is under a track possession"),
        ("arrival-stopped", "lhota", ARRIVED, "Se4.shunt",
         "the train that has arrived in section 1K may still be moving"),
    ],
    rules.SETTING_CLEAR_TRACK: [
        ("section-clear", "lhota", "occupy V1", "L.red", "section V1 reads occupied"),
    ],
    rules.SETTING_POINTS: [
        ("point-unlocked", "lhota", EXIT, "L2.train", "point 4 is locked"),
        ("point-switch", "lhota", "turn 1.switch plus", "L.red", "point 1 is held by its switch"),
        ("switch-central", Z1, "occupy V5; turn 5.switch minus; clear V5", "L1.train",
         "the switch of point 5 is not in the centre"),
        ("point-central", "lhota", "tap PSt1.offer", "L.red", "point 3 is given to a local box"),
        ("point-clear", "lhota", f"{MINUS_3}; occupy V3", "L.red",
         "point 3 must move, and its section reads occupied"),
    ],
    rules.LOCKING: [
        ("points-detected", "lhota", LOOP, "L.red", "point 1 is still moving"),
        ("route-whole", "lhota", f"fault 1.fault; {ENTRY}; cut V1.release; tap V1.release; wait 3min",
         "L.red",
         "section V1 is no longer locked in the route"),
    ],
    point.MOVING: [
        ("section-clear", "lhota", f"fault V1.fault; tap routes.emergency; {LOOP}", "L.red",
         "point 1 cannot move while its section reads occupied"),
    ],
    rules.CLEARING: [
        ("route-whole", "lhota", f"{ENTRY}; cut 1K.release; tap 1K.release; wait 3min", "L.red",
         "section 1K is no longer locked in the route"),
        ("points-detected", "lhota", f"{ENTRY}; fault 1.fault", "L.red",
         "point 1 is not detected in its plus position"),
        ("no-emergency-release", "lhota", f"{ENTRY}; cut V1.release; tap V1.release", "L.red",
         "an emergency release is running in section V1"),
        ("track-clear", "lhota", f"{EXIT}; occupy TU2", "L1.green", "section TU2 reads occupied"),
        ("flank-signals", "lhota", f"{EXIT}; push routes.east.calling_on; pull L2.train", "L1.green",
         "signal L2, which protects the flank, is not at danger"),
        ("flank-clear", "odbocka", "occupy V4; tap 1L.train; tap TB.end; wait 5s", "1L.red",
         "section V4, on the flank, reads occupied"),
        ("crossings-sound", "lhota", f"{EXIT}; fault P2.fault.major", "L1.green",
         "crossing P2 may fail to warn"),
        ("coded-circuits-clear", "odbocka", "fault KO1.fault; tap 1L.train; tap 1TV.end", "1L.red",
         "track circuit KO1 reads occupied"),
        ("other-code-off", "odbocka",
         "tap 2L.train; tap 2TV.end; occupy V2; occupy V3; clear V2; occupy V5; clear V3; "
         "tap 2L.train; tap 1TV.end; wait 5s", "2L.red",
         "track circuit KO2 still sends the code to an earlier train"),
        ("departure-registered", Z1, "tap S1.train; tap TA.end", "S1.green",
         "Evidence odjezdu has not been pulled"),
        ("signal-sound", "lhota", f"fault L.fault.lamp; {ENTRY}", "L.red",
         "signal L cannot light its aspect"),
        ("leave-unused", "lhota", f"{ENTRY}; occupy TU1; occupy LK; axle L forward; clear TU1; clear LK",
         "L.red",
         "a movement has already passed signal L on this route"),
    ],
    rules.CLEARING_WHEN_APPROACHED: [
        ("crossings-closed", "lhota", f"occupy 1K; {EXIT}", "L1.green", "crossing P2 is not closed yet"),
    ],
    rules.CLEARING_TOWARDS_ROADS: [
        ("onward-crossings-closed", "slow crossing", f"{EXIT}; occupy TU1; {ENTRY}", "L.red",
         "a crossing beyond signal L1 would not close in time"),
    ],
    rules.CLEARING_AGAIN: [
        ("not-emergency", "lhota", f"tap routes.emergency; {ENTRY}", "L.red",
         "it is an emergency route, whose signal always stays at danger"),
    ],
    rules.CANCELLING: [
        ("group-signal-ahead", "long way to a group signal",
         "occupy 1K; tap 1K.train_right; tap TE.end; occupy V4; clear 1K; occupy GK; clear V4",
         "pull 1K.train_right", "section GK has read occupied"),
        ("route-entered", "lhota", f"{ENTRY}; occupy LK", "pull L.train", "section LK has read occupied"),
        ("section-occupied", "lhota", f"{ENTRY}; occupy 1K", "pull L.train", "section 1K has read occupied"),
    ],
    local_box.OFFERING: [
        ("area-unlocked", "lhota", LOOP, "PSt1.offer", "section V2 is locked"),
        ("area-unlocked", "lhota", LOOP, "PSt1.offered", "point 3 is locked"),
        ("area-sound", "lhota", "fault V3.fault", "PSt1.offer",
         "section V3 reads occupied in a way that bars the offer"),
        ("arrival-stopped", "lhota",
         "tap S.train; tap 2K.end; wait 5s; occupy SK; occupy V4; clear SK; occupy 2K; clear V4",
         "PSt1.offer",
         "the train that has arrived in section 2K may still be moving"),
    ],
    local_box.CLEARING: [
        ("crossings-sound", "box at a road", f"{TAKEN}; fault P2.fault.major", "L1.white",
         "crossing P2 may fail to warn"),
        ("crossings-closed", "box at a road", f"occupy V4; {TAKEN}", "PSt1.taken",
         "crossing P2 is not closed yet"),
    ],
}
# fmt: on


@pytest.mark.parametrize(
    ("table", "rule", "name", "steps", "question", "expected"),
    [pytest.param(table, *case, id=case[0]) for table, cases in FAILING.items() for case in cases],
)
def test_a_failing_row_gives_its_reason_and_article(table, rule, name, steps, question, expected):
    article = next(row.article for row in table.rows if row.name == rule)
    found = [reason for said in asked(after(steps, name), question) for reason in said.reasons]
    assert (expected, rule, article) in found


def test_no_row_that_can_fail_lacks_a_case():
    own_tests = {"route-exists", "enters-each-section-once", "not-run-through"}
    shared = [row for row in rules.CLEARING_AGAIN.rows if row in rules.CLEARING.rows]
    never_refuse = [row for row in rules.CANCELLING.rows if row.result != rules.REFUSED]
    for table, cases in FAILING.items():
        spared = {rules.CLEARING_AGAIN: shared, rules.CANCELLING: never_refuse}.get(table, [])
        names = {row.name for row in table.rows if row not in spared}
        assert names - own_tests == {case[0] for case in cases}


def test_buttons_that_no_route_joins():
    [said] = asked(after(""), "L.train TU1.end")
    assert said.text == "No route leads from this button of signal L to TU1. Its routes end at: 1K, 2K."
    assert said.article == rules.ROUTE_EXISTS.article


def test_a_way_that_enters_a_section_twice():
    station = after("")
    way = replace(station.unit("routes.train.L.1K").route, barred_as=ENTERS_TWICE)
    assert reasons.against_setting(station.unit("routes"), way, False) == [
        ("it would enter a section twice", "enters-each-section-once", "[ours]")
    ]


def test_a_point_that_was_run_through():
    station = after("")
    station.unit("1").is_damaged = True
    run(station, LOOP)
    assert lines(station, "L.red")[1:] == [
        "- point 1 is not detected in its minus position",
        "- point 1 cannot move until the maintainer has repaired it",
    ]


def test_every_failing_condition_of_every_route_is_named():
    assert lines(after("occupy 2K; push 2K.possession; turn 1.switch plus; occupy V2"), "L.red") == [
        "Signal L is at danger: no route is set from it.",
        "Train route L–1K can be set now.",
        "Train route L–2K cannot be set now:",
        "- section 2K is under a track possession",
        "- section V2 reads occupied",
        "- section 2K reads occupied",
        "- point 1 is held by its switch",
    ]


@pytest.mark.parametrize("before", ["", ENTRY])
def test_a_fault_and_a_vehicle_read_alike(before):
    assert lines(after(f"{before}; fault V1.fault"), "L.red") == lines(after(f"{before}; occupy V1"), "L.red")


@pytest.mark.parametrize(
    ("steps", "question", "expected"),
    [
        (LOOP, "L.red", "Train route L–2K is being set, and is not locked yet:"),
        (ENTRY, "L.red", "The aspect of signal L is: proceed. A train route from it is clear."),
        (
            f"occupy 1K; {EXIT}",
            "L1.train",
            "L1–TU2 is locked. Its signal will clear by itself, but is waiting:",
        ),
        (f"{ENTRY}; occupy 1K", "L.red", "has dropped. It needs another push of the start button, and will"),
        (f"{ENTRY}; occupy 1K; clear 1K", "L.red", "has dropped. Push the start button to clear it again."),
        (f"tap routes.emergency; {ENTRY}", "L.red", "L–1K is locked, but its signal cannot clear on it:"),
        (f"{ENTRY}; occupy LK; occupy V1; clear LK", "L.red", "passes the signal. It still locks V1, 1K."),
        (f"{ENTRY}; pull L.train", "L.red", "is being cancelled. Its locks end after 5 s,"),
        (
            f"{ENTRY}; occupy TU1; pull L.train",
            "pull L.train",
            "is being cancelled. Its locks end after 3 min,",
        ),
        (ENTRY, "pull L.train", "Train route L–1K can be cancelled now."),
        ("", "pull L.train", "No route is set from this button any more."),
        ("fault V1.fault", "L.train 1K.end emergency", "L–1K can be set now as an emergency route."),
        (ENTRY, "L.train 1K.end", "Train route L–1K is locked, and all its conditions hold."),
        ("", "PSt1.offer", "PSt1 can be offered now."),
        ("tap PSt1.offer", "PSt1.offer", "PSt1 is offered, and waits for the shunter to take over."),
        (TAKEN, "PSt1.offer", "PSt1 has taken over."),
        ("fault V3.fault; tap PSt1.offer; repair V3.fault", "PSt1.offer", "Nothing bars PSt1 any more."),
    ],
)
def test_each_state_is_told(steps, question, expected):
    assert expected in lines(after(steps), question)[0]


def test_a_failed_lamp_under_a_local_box():
    assert lines(after(f"{TAKEN}; fault Se3.fault.lamp"), "Se3.white")[1:3] == [
        "Local box PSt1 has taken over, but the signal cannot allow shunting:",
        "- signal Se3 cannot light its aspect",
    ]


def test_a_start_button_tells_only_of_its_own_kind_of_route():
    assert lines(after(""), "L1.shunt")[1:] == ["Shunt route L1–SK can be set now."]


def test_a_run_through_names_the_route_that_fails():
    assert lines(after("occupy SK"), "L.train TU2.end") == [
        "These buttons set several routes through the station together, or none of them.",
        "Train route L–1K can be set now.",
        "Train route L1–TU2 cannot be set now:",
        "- section SK reads occupied",
    ]
    assert "- section V4 is locked" in lines(after(EXIT), "L.train TU2.end")


def test_explaining_changes_nothing():
    station = after(f"occupy 1K; {EXIT}; {LOOP}; tap PSt1.offer")

    def everything():
        units = [repr(vars(unit)) for unit in station.units]
        return units, dict(station.board.values), dict(station.memory), dict(station.timers.running)

    before, explainer = everything(), Explainer(station)
    assert sum(bool(explainer.element(name)) for name in station.catalogue) > 50
    assert explainer.choice("L.train", "TU2.end", False) and explainer.cancellation("L1.train")
    assert everything() == before
    assert station.advance(station.now) == []
