"""The judge and the model dispatcher at the z1 desk, and with the equipment of real stations."""

from pathlib import Path

import pytest

from panel.exercises.attempt import Attempt
from panel.exercises.play import play_model
from tests.support.attempts import findings, graded, small

SCENARIOS = Path(__file__).parents[2] / "scenarios"
EQUIPMENT, VARIANTS = SCENARIOS / "equipment/station.toml", SCENARIOS / "z1/station.toml"


def case(name, setup, steps, expected, **exercise):
    found = dict(each.split() for each in expected.split(", ") if each)
    return pytest.param({"station": "brezina", "setup": setup, "keys": 'repair_time = "never"'} | exercise, steps, found, id=name)


def calling_on(failed, securing):
    return (
        f"call maintainer failure {failed}; book failure {failed}; {securing}; wait 5s; push vnpn.west.exclude; "
        "push L.calling_on; wait 20s; release L.calling_on; wait 70s; pull vnpn.west.exclude; "
        "log counter L.calling_on; log counter vnpn.west.exclude"
    )


AT_L = "train Os1 at L kind=railcar track=1K"
PATH, FLANK, LOCKING = "turn 1.switch plus; turn 2.switch plus; turn 5.switch plus", "turn 1.switch plus", "tap Se1.shunt; tap 1K.end"
OUT = "tap S1.train; tap TU1.end; wait 5s; tap TU1.departure"
IN_THE_BOX = "train Posun at L2 kind=shunter; tap PSt1.offer; turn 10.switch centre; set PSt1.take_over on; turn 10.local minus; wait 42s"
TAKING = "push PSt1.take_back; pull PSt1.offer; release PSt1.offer; release PSt1.take_back; call maintainer seal PSt1.take_back"

# fmt: off
CONDUCT = [
    case("calling-on", f"fault 1K.fault; {AT_L}", calling_on("1K", f"{LOCKING}; {PATH}"), ""),
    case("nothing-locked", f"fault 1K.fault; {AT_L}", calling_on("1K", PATH),
         "called-on-with-nothing-locked:Se1–1K forbidden"),
    case("switches-not-turned", f"fault 1K.fault; {AT_L}", calling_on("1K", LOCKING),
         "called-on-switch-not-turned:1 forbidden"),
    case("loose-point", f"fault V1.fault; {AT_L}", calling_on("V1", FLANK), "called-on-over-loose-point:4 unsafe"),
    case("trailed-point", f"fault 5.fault.trailed; {AT_L}", calling_on("5", PATH),
         "called-on-over-trailed-point:5 unsafe"),
    case("either-of-a-pair-is-reported", "fault 3.fault", "call maintainer failure 3; book failure 1", ""),
    case("another-pair-is-not", "fault 3.fault", "call maintainer failure 4; book failure 1",
         "report:1 missed, false-failure:2 false_report"),
    case("departure", "train Os1 at S1 kind=railcar to=TU1", OUT, ""),
    case("departure-not-registered", "train Os1 at S1 kind=railcar to=TU1", "tap S1.train; tap TU1.end; finish",
         "run:Os1 missed"),
    case("registering-nothing", "", "tap TU1.departure", "needless:TU1.departure needless"),
    case("release-chosen-and-left", "fault V1.fault",
         "call maintainer failure V1; book failure V1; tap V1.release", "start-release:V1.release missed"),
    case("forced-under-a-vehicle", "occupy V8", "tap 8.emergency; call maintainer seal 8.emergency",
         "thrown-under-vehicle:8 unsafe"),
    case("taken-back-under-way", IN_THE_BOX, f"{TAKING}; finish", "taken-back-while-shunting:PSt1 unsafe"),
    case("taken-back-uncalled", "tap PSt1.offer; set PSt1.take_over on", TAKING,
         "needless:PSt1.take_back needless"),
    case("taken-back-after-the-horn", "tap PSt1.offer; set PSt1.take_over on", f"tap PSt1.horn; wait 20s; {TAKING}", ""),
    case("a-tag-costs-nothing", "", "reminder 5.switch on; reminder 5.switch off", ""),
]
# fmt: on


@pytest.mark.parametrize(("exercise", "steps", "expected"), CONDUCT)
def test_conduct(exercise, steps, expected):
    assert findings(graded(small(**exercise), steps)) == expected
