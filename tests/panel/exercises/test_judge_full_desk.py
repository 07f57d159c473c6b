"""The judge and the model dispatcher at the z1 desk, and with the equipment of real stations."""

from pathlib import Path

import pytest

from panel.exercises.attempt import Attempt
from panel.exercises.generation.exam import generate_exam
from panel.exercises.play import play_model
from panel.station.loading import load_station
from tests.support.attempts import findings, graded, small

SCENARIOS = Path(__file__).parents[2] / "scenarios"
EQUIPMENT, CROSSINGS, VARIANTS = (
    str(SCENARIOS / name)
    for name in ("equipment/station.toml", "equipment/crossings.toml", "z1/station.toml")
)


def case(name, setup, steps, expected, station="brezina"):
    found = dict(each.split() for each in expected.split(", ") if each)
    return pytest.param(station, setup, steps, found, id=name)


def calling_on(failed, securing):
    return (
        f"call maintainer failure {failed}; book failure {failed}; {securing}; wait 5s; "
        "push vnpn.west.exclude; push L.calling_on; wait 20s; release L.calling_on; wait 70s; "
        "pull vnpn.west.exclude; log counter L.calling_on; log counter vnpn.west.exclude"
    )


AT_L = "train Os1 at L kind=railcar track=1K"
PATH = "turn 1.switch plus; turn 2.switch plus; turn 5.switch plus"
LOCKING = "tap Se1.shunt; tap 1K.end"
OUT = "tap S1.train; tap TU1.end; wait 5s; tap TU1.departure"
GIVEN = "tap PSt1.offer; set PSt1.take_over on"
SHUNTING = f"train Posun at L2 kind=shunter; {GIVEN}; turn 10.local minus; wait 42s"
TAKING = "push PSt1.take_back; pull PSt1.offer; release PSt1.take_back; call maintainer seal PSt1.take_back"
PICK_UP = "train Mn1 at S3 kind=freight length=60 axles=4 shunts=5K dwell=1s"

# fmt: off
CONDUCT = [
    case("calling-on", f"fault 1K.fault; {AT_L}", calling_on("1K", f"{LOCKING}; {PATH}"), ""),
    case("nothing-locked", f"fault 1K.fault; {AT_L}", calling_on("1K", PATH),
         "called-on-with-nothing-locked:Se1–1K forbidden"),
    case("switches-not-turned", f"fault 1K.fault; {AT_L}", calling_on("1K", LOCKING),
         "called-on-switch-not-turned:1 forbidden"),
    case("loose-point", f"fault V1.fault; {AT_L}", calling_on("V1", "turn 1.switch plus"),
         "called-on-over-loose-point:4 unsafe"),
    case("key-given-out", "fault 3K.fault; train Os1 at L kind=railcar track=3K; tap EZ1.offer",
         calling_on("3K", PATH.replace("5.switch plus", "5.switch minus")),
         "called-on-over-loose-point:7 unsafe"),
    case("trailed-point", f"fault 5.fault.trailed; {AT_L}", calling_on("5", PATH),
         "called-on-over-trailed-point:5 unsafe"),
    case("either-of-a-pair-is-reported", "fault 3.fault", "call maintainer failure 3; book failure 1", ""),
    case("another-pair-is-not", "fault 3.fault", "call maintainer failure 4; book failure 1",
         "report:1 missed, false-failure:2 false_report"),
    case("departure", "train Os1 at S1 kind=railcar to=TU1", OUT, ""),
    case("departure-not-registered", "train Os1 at S1 kind=railcar to=TU1",
         "tap S1.train; tap TU1.end; finish", "run:Os1 missed"),
    case("registering-nothing", "", "tap TU1.departure", "needless:TU1.departure needless"),
    case("release-chosen-and-left", "fault V1.fault",
         "call maintainer failure V1; book failure V1; tap V1.release", "start-release:V1.release missed"),
    case("forced-under-a-vehicle", "occupy V8", "tap 8.emergency; call maintainer seal 8.emergency",
         "thrown-under-vehicle:8 unsafe"),
    case("taken-back-under-way", SHUNTING, f"{TAKING}; finish", "taken-back-while-shunting:PSt1 unsafe"),
    case("taken-back-uncalled", GIVEN, TAKING, "needless:PSt1.take_back needless"),
    case("taken-back-after-the-horn", GIVEN, f"tap PSt1.horn; wait 20s; {TAKING}", ""),
    case("a-tag-costs-nothing", "", "reminder 5.switch on; reminder 5.switch off", ""),
    case("key", PICK_UP, "wait 9s; tap EZ1.offer; wait 390s; pull EZ1.offer", ""),
    case("key-refused", PICK_UP, "wait 9s; finish", "consent:Mn1 missed"),
    case("consent-left", PICK_UP, "wait 9s; tap EZ1.offer", "end-consent:EZ1.offer missed"),
]
# fmt: on


@pytest.mark.parametrize(("station", "setup", "steps", "expected"), CONDUCT)
def test_conduct(station, setup, steps, expected):
    assert findings(graded(small(station=station, setup=setup, keys="work_lines = false"), steps)) == expected


def test_on_the_z1_desk_the_flank_is_held_too(tmp_path):
    path = tmp_path / "z1.toml"
    path.write_text(Path(EQUIPMENT).read_text().replace("[layout]", '[layout]\ndesk = "z1"'))
    exercise = small(station=str(path), setup="fault V1.fault; train Os1 at L kind=railcar track=2K")
    forced = "push 1.emergency; turn 1.switch minus; wait 5s; release 1.emergency"
    steps = f"{forced}; {{}}push L.calling_on; finish"
    assert "called-on-with-open-flank:Vk1" in findings(graded(exercise, steps.format("")))
    held = findings(graded(exercise, steps.format("turn Vk1.switch plus; ")))
    assert not [name for name in held if name.startswith("called-on")]


def wanted(section):
    return f'[[duty]]\nid = "in"\nreach = "train Os1 in {section}"\ntext = "In"\narticle = "[ours]"'


@pytest.mark.parametrize(
    ("station", "setup", "tables", "step"),
    [
        (EQUIPMENT, "train Os1 from TW kind=railcar track=2K to=TE", "", "tap 2K.train_right"),
        (
            EQUIPMENT,
            "fault SK.fault; train Os1 at 1K-right kind=railcar to=TE",
            wanted("TE"),
            "pull 1K.train_right",
        ),
        (EQUIPMENT, "train Os1 at 1K-right kind=railcar; driver Os1 start", "", "radio stop"),
        (EQUIPMENT, "fault Vk1.fault", "", "book failure Vk1"),
        (CROSSINGS, "train Os1 from TA kind=railcar track=2K to=TE", "", "tap L2.train"),
        (VARIANTS, "fault V7.fault; train Posun at L1 kind=shunter track=EK", "", "tap 5.minus_variant"),
        ("brezina", "train Os1 at Se2 kind=railcar track=2K", "", "radio Os1 shunt"),
    ],
)
def test_the_model_dispatcher_works_the_equipment(station, setup, tables, step):
    shown = play_model(Attempt(small(station=station, setup=setup, keys="judge = true", tables=tables)))
    assert findings(shown.attempt) == {}
    assert any(step in advice.steps for _, advice in shown.said)


def test_an_exam_may_have_a_goods_train_that_shunts():
    assert "shunts=5K" in generate_exam(load_station("brezina"), "brezina", 3, "traffic")
