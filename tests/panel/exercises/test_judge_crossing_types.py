"""The duties of the further crossing types and of the rules of 2024, each on a small exercise."""

import pytest

from panel.exercises.attempt import Attempt
from panel.exercises.play import play_model
from panel.station.loading import BUNDLED
from tests.support.attempts import findings, graded, small


def four(crossing, neighbour="neighbour"):
    return (
        f"measures issue {crossing}; call {neighbour} failure {crossing}; "
        f"call maintainer failure {crossing}; book failure {crossing}"
    )


def case(name, events, steps, expected, station="boxes", **exercise):
    found = dict(each.split() for each in expected.split(", ") if each)
    events = [events] if isinstance(events, str) else events
    return pytest.param(events, exercise | {"station": station}, steps, found, id=name)


def passage(crossing, second=11):
    steps = ("occupy {}.a", "occupy {}.b", "clear {}.a", "occupy {}.c", "clear {}.b", "clear {}.c")
    return [f"{second + 45 * bool(n) + n}s {step.format(f'{crossing}.1')}" for n, step in enumerate(steps)]


YELLOW = "10s fault P4.fault.minor"
OUTAGE = ["10s fault P2.fault.mains", "2min repair P2.fault.mains"]
THREE_OUTAGES = [f"{n}min {verb} P2.fault.mains" for n, verb in enumerate(("fault", "repair") * 3, 1)]
ENTERED = "wait 1min; book power P2; wait 1min; book power_back P2"
HELD_UP = {"setup": "fault P1.1.fault.a; wait 9min"}
TOLD_P3 = "call neighbour failure P3; call maintainer failure P3; book failure P3"
AT_THE_PLATFORM = {
    "station": "podlesi",
    "setup": "train Os1 from TU2 kind=railcar dwell=60s track=1K to=TU1; tap S.train; tap 1K.end; wait 260s; "
    "tap P3.1.departure_exclusion; wait 40s",
}
OUT = "tap S1.train; tap TU1.end"
LORRY = ["1s train Os1 from TU2 speed=30 track=1K", "5s danger P4 175s"]
ON_AGAIN = "wait 170s; radio Os1 proceed; call Bukov resume; tap S.train; tap 1K.end"
MISCOUNT = ["1s fault TU2.fault.missed_axle; train Os1 at L1 kind=railcar to=TU2"]
RESET = "tap L1.train; tap TU2.end; wait 6min; ask clear TU2; push TU2.reset; wait 4s; release TU2.reset"

# fmt: off
CONDUCT = [
    # The yellow lamp is a failure that needs no measures.
    case("yellow", YELLOW, "wait 20s; call maintainer failure P4; book failure P4", ""),
    case("yellow-as-in-2014", YELLOW, "wait 20s; call maintainer defect P4; book defect P4",
         "yellow-as-defect:P4 false_report, enter-yellow:P4 missed"),
    case("measures-for-yellow", YELLOW, "wait 20s; call maintainer failure P4; book failure P4; measures "
                                        "issue P4",
         "needless-measures:P4 needless"),
    case("yellow-for-the-neighbour", YELLOW, f"wait 20s; {four('P4')}", "needless-measures:P4 needless"),
    case("long-warning", [], f"wait 80s; {four('P4')}", "", setup="occupy P4.1.a; wait 9min",
         keys='limit = "3min"', tables='[[event]]\ndelay = "150s"\ndo = "clear P4.1.a"'),
    # The mains.
    case("outage", OUTAGE, f"{ENTERED}; book power_back P2", ""),
    case("outage-in-the-wrong-book", OUTAGE, "wait 20s; log power P2",
         "enter-outage:P2 missed, enter-return:P2 missed"),
    case("outage-with-a-number", OUTAGE, "wait 20s; book failure P2; wait 2min; book power_back P2",
         "false-failure:P2 false_report"),
    case("return-too-soon", OUTAGE, "wait 20s; book power P2; book power_back P2",
         "false-power-back:P2 false_report, enter-return:P2 missed"),
    case("first-hour", [], "wait 10s", "report-outage:P1 missed",
         setup="fault P1.fault.mains; book power P1; wait 59min"),
    case("third-outage", THREE_OUTAGES, f"wait 10s; {ENTERED}; {ENTERED}; {ENTERED}",
         "report-outage:P2:3 missed"),
    # SSSR and VÚD.
    case("flashing-red", "10s fault P2.fault.minor", "wait 20s; call maintainer failure P2; book failure P2",
         "measures:P2 missed, neighbour:P2 missed"),
    case("normal-red", [], "call maintainer failure P2 sign=b", "false-failure:P2 false_report"),
    case("sign-of-another-type", "10s fault P2.fault.major", f"wait 20s; {four('P2')} sign=a",
         "false-sign:P2:a false_report"),
    case("sssr-left-closed", [], "tap P2.close", "reopen:P2.close missed"),
    case("sssr-pulled", [], "tap P2.close; wait 1min; pull P2.close; release P2.close", ""),
    case("vud-closing-excuses-nothing", ["1s fault P1.1.fault.annulation", *passage("P1")],
         "wait 3min; tap P1.close; call maintainer failure P1; book failure P1; tap P1.cancel",
         "measures:P1 missed, neighbour:P1 missed"),
    case("tx", [], f"{four('P1')}; wait 70s; ask clear P1; tap P1.switch_off", "", **HELD_UP),
    case("tx-too-soon", [], f"{four('P1')}; ask clear P1; tap P1.switch_off",
         "switch-off:P1 missed", setup="fault P1.1.fault.a; wait 1s", keys='limit = "15min"'),
    case("tx-unsure", [], f"{four('P1')}; wait 70s; tap P1.switch_off", "not-made-sure:P1 unsafe", **HELD_UP),
    case("tx-that-cannot-act", [],
         f"{four('P1')}; tap P1.switch_off; wait 70s; ask clear P1; tap P1.switch_off", "", **HELD_UP),
    case("tlo-under-the-vehicle", passage("P1"), "tap P1.close; wait 20s; tap P1.cancel",
         "cancelled-early:P1 forbidden"),
    # Faults that the lamps show late, or never.
    case("boom-not-yet-reported", "10s fault P2.fault.boom", "", "", keys='limit = "30s"'),
    case("boom", "10s fault P2.fault.boom", f"wait 40s; {four('P2')} sign=k", "", keys="name_signs = true"),
    case("booms-stay-down", ["1s fault P4.fault.raising", *passage("P4")],
         f"wait 3min; ask clear P4; push P4.open; wait 25s; release P4.open; wait 90s; {four('P4')}",
         "report-booms:P4 late"),
    # The driver's signal.
    case("sound-signal", "10s fault P3.fault.major", f"wait 20s; {TOLD_P3}", ""),
    case("order-beside-it", "10s fault P3.fault.major", f"wait 20s; {four('P3')}",
         "needless-order:P3 needless"),
    case("failed-signal", "10s fault P3.fault.driver_signal", f"wait 40s; {TOLD_P3}", "measures:P3 missed"),
    case("driver-not-told", ["1s fault P3.fault.indication", "30s train Os1 from TU2 track=1K to=TU1"],
         f"wait 35s; {TOLD_P3.replace('neighbour', 'Javorná')}; tap S.train; tap 1K.end; {OUT}",
         "known:Os1:P3 missed", station="podlesi"),
    # Departures and exclusions.
    case("departure", [], f"tap P3.1.departure_warning; wait 35s; {OUT}", "", **AT_THE_PLATFORM),
    case("departure-unwarned", [], OUT, "allowed-without-warning:P3 unsafe", **AT_THE_PLATFORM),
    case("exclusion-left-on", [], "", "end-exclusion:P4.shunt_exclusion missed",
         setup="turn P4.shunt_exclusion right"),
    case("a-stabled-shunter-is-no-reason", [], "", "end-exclusion:P3.shunt_exclusion missed",
         station="podlesi",
         setup="turn P3.shunt_exclusion right; train Posun1 at Se2 kind=shunter; driver Posun1 stop"),
    case("exclusion-before-a-vehicle", passage("P1"), "wait 20s; push P1.shunt_exclusion; pull "
                                                      "P1.shunt_exclusion",
         "excluded-before-train:P1 unsafe"),
    case("exclusion-for-shunting", "5s occupy P1.1.a", "wait 20s; push P1.shunt_exclusion", "",
         keys='allowed = ["push P1.shunt_exclusion"]'),
    case("exclusion-behind-a-drivers-signal", passage("P3"),
         "wait 1s; turn P3.shunt_exclusion right; wait 70s; turn P3.shunt_exclusion left",
         "crossed-under-exclusion:P3 forbidden"),
    case("stuck-exclusion-named", [], f"turn P3.shunt_exclusion left; wait 20s; {TOLD_P3} sign=i", "",
         setup="turn P3.shunt_exclusion right; fault P3.fault.exclusion"),
    case("its-red-is-no-failure", [], "turn P4.shunt_exclusion left; call maintainer failure P4",
         "false-failure:P4 false_report", setup="turn P4.shunt_exclusion right"),
    # The box at the road, and a danger on it.
    case("consent", [], "ask clear P4; consent open P4", ""),
    case("consent-unsure", [], "consent open P4", "not-made-sure:P4 unsafe"),
    case("consent-before-a-vehicle", "5s occupy P4.1.a", "ask clear P4; wait 10s; consent open P4",
         "opened-before-train:P4 unsafe"),
    case("lorry", LORRY, f"wait 15s; radio stop; call Bukov hold; {ON_AGAIN}", "", station="podlesi"),
    case("let-it-run", LORRY, "wait 15s; call Bukov hold; wait 170s; call Bukov resume; tap S.train; tap "
                              "1K.end",
         "keep-off:P4 missed, into-danger:P4 unsafe", station="podlesi"),
    case("let-go-too-soon", LORRY, f"wait 15s; radio stop; call Bukov hold; wait 30s; radio Os1 proceed; "
         f"radio Os1 stop; {ON_AGAIN}", "allowed-towards-danger:P4 unsafe", station="podlesi"),
    case("stop-button", ["1s occupy P3.1.a", "40s danger P3 on"], "wait 50s; call neighbour hold",
         "stop-button:P3 missed", keys='limit = "3min"'),
    # What the dispatcher puts right himself is a defect.
    case("own-reset", MISCOUNT, f"wait 2s; {RESET}; book defect TU2", "", station="podlesi"),
    case("no-defect", "1s fault 4K.fault", "wait 20s; call maintainer failure 4K; book defect 4K",
         "false-defect:4K false_report, enter:4K missed", station="podlesi"),
]
# fmt: on


@pytest.mark.parametrize(("events", "exercise", "steps", "expected"), CONDUCT)
def test_conduct_gives_just_these_findings(events, exercise, steps, expected):
    keys = f"work_lines = false; {exercise.get('keys', '')}"
    assert findings(graded(small(*events, **exercise | {"keys": keys}), steps)) == expected


def edition(tmp_path, rules, more=""):
    text = (BUNDLED / "boxes.toml").read_text(encoding="utf-8").replace("rules = 2024", f"rules = {rules}")
    (tmp_path / "own.toml").write_text(text + more, encoding="utf-8")
    return str(tmp_path / "own.toml")


@pytest.mark.parametrize(
    ("fault", "in_2014", "in_2024"),
    [
        ("P1.fault.major", "Z2-2024 3.1.3.1", "Z2-2024 3.1.3.1"),
        ("P2.fault.minor", "Z2-2024 3.2.3.1e", "Z2-2024 3.2.3.1e"),
        ("P2.fault.indication", "Z2-2024 3.2.3.1h", "Z2-2024 3.2.3.1h"),
        ("P3.fault.major", "Z2/5 art. 12b", "Z2-2024 3.4.3.1a"),
        ("P3.fault.indication", "Z2/5 art. 12f", "Z2-2024 3.4.3.1i"),
        ("P4.fault.indication", "Z2/4 art. 11f", "Z2-2024 3.3.3.1h"),
        ("P4.fault.boom", "Z2-2024 1.5.1.4", "Z2-2024 1.5.1.4"),
    ],
)
def test_a_finding_cites_the_letter_of_its_own_edition(tmp_path, fault, in_2014, in_2024):
    for station, article in ((edition(tmp_path, 2014), in_2014), ("boxes", in_2024)):
        result = graded(small(f"1s fault {fault}", station=station), "").result()
        assert {each["id"]: each["article"] for each in result["findings"]}[
            f"neighbour:{fault[:2]}"
        ] == article


def test_no_finding_of_2024_cites_a_repealed_book():
    exercise = small("1s fault P4.fault.major", "2s occupy P2.1.a", station="boxes")
    steps = (
        "wait 20s; tap P2.open; push P4.mute_minor; measures issue P1; call maintainer failure P3; call "
        "maintainer defect P1; measures issue P4; measures lift P4; push P3.quiet; call maintainer seal "
        "P3.stop"
    )
    articles = [each["article"] for each in graded(exercise, steps).result()["findings"]]
    assert len(articles) > 8
    assert [each for each in articles if any(old in each for old in ("2010", "Z2/", "D2"))] == []


def test_three_hours_of_yellow_with_no_power_lamp_are_sign_e(tmp_path):
    station = edition(tmp_path, 2024, '[[crossing]]\nid = "P5"\ntype = "new"\npower_lamp = false\n')
    setup = (
        "fault P5.fault.minor; push P5.mute_minor; call maintainer failure P5; book failure P5; wait 179min"
    )
    exercise = small(station=station, setup=setup)
    assert findings(graded(exercise, "")) == {"measures:P5": "missed", "neighbour:P5": "missed"}
    assert findings(play_model(Attempt(exercise)).attempt) == {}


def test_the_model_dispatcher_ends_an_exclusion_once_its_vehicle_has_left():
    exercise = small("10s occupy P1.1.a; push P1.shunt_exclusion", "3min clear P1.1.a", station="boxes")
    shown = play_model(Attempt(exercise))
    pulled = [at for at, advice in shown.said if advice.steps == ("pull P1.shunt_exclusion",)]
    assert len(pulled) == 1 and pulled[0] > 180_000
    assert findings(shown.attempt) == {}
