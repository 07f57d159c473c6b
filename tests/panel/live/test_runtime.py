import pytest

from panel.i18n.text import Bilingual
from panel.live.clock import Clock
from panel.live.runtime import Problem, Runtime
from panel.scenario.steps import StepReader
from panel.station.builder import build_station
from panel.station.loading import load_station
from state_machines.events import Resource, Set
from state_machines.unit import StepError


class Desk:
    """A runtime turned by hand, on a clock moved by hand."""

    def __init__(self, found=()):
        self.seconds = 0
        self.station = build_station(load_station("trainer"))
        self.runtime = Runtime(self.station, Clock(monotonic=lambda: self.seconds), wired=dict(found))
        self.updates = []
        self.runtime.subscribe(self.updates.append)
        self.runtime.power_up({}, dict(found))

    def do(self, line):
        self.runtime.operate(StepReader(self.station).parse(line).events)
        return self.after(0)

    def after(self, seconds):
        self.seconds += seconds
        while self.runtime.turn():
            pass
        return self.station


def test_the_clock_pauses_and_runs_faster():
    desk = Desk()
    desk.do("axle L forward")
    desk.runtime.set_speed(0)
    assert desk.after(100)["vnpn.radio_stop"] == "on"
    assert desk.runtime.clock.seconds_until(3000) is None
    desk.runtime.set_speed(60)
    assert desk.runtime.clock.seconds_until(3000) == 0.05
    assert (desk.after(1).now, desk.station["vnpn.west.siren"]) == (60_000, "off")


def test_the_clock_is_fixed_by_a_wired_field_input_but_not_by_a_button():
    Desk({"P1.close": "released"}).runtime.set_speed(2)
    with pytest.raises(StepError, match="real time"):
        Desk({"L.route": "off"}).runtime.set_speed(2)


@pytest.mark.parametrize("line", ["push P1.close", "axle L forward", "together S.route=on P1.close=pushed"])
def test_a_wired_input_cannot_be_operated_from_outside(line):
    with pytest.raises(StepError, match="is wired"):
        Desk({"P1.close": "released", "L.sensor_b": "off"}).do(line)


def test_a_staged_occupancy_lies_on_top_of_the_wired_one():
    desk = Desk({"P1.1.a": "occupied"})
    assert desk.do("clear P1.1.a")["P1.1.a"] == "occupied"
    desk.do("occupy P1.1.a")
    desk.runtime.sense(Set("P1.1.a", "clear"))
    assert desk.after(0)["P1.1.a"] == "occupied"
    assert desk.do("clear P1.1.a")["P1.1.a"] == "clear"


def test_a_resource_is_lost_until_its_last_problem_is_over():
    desk = Desk()
    for chip in ("U1", "U2", "U2"):
        desk.runtime.set_problem(
            chip, Problem(Bilingual.of(f"{chip} is gone", f"{chip} chybí"), Resource.PINS)
        )
    desk.runtime.set_problem("U1", None)
    assert desk.after(0)["vnpn.ready"] == "off"
    desk.runtime.set_problem("U2", None)
    assert desk.after(0)["vnpn.ready"] == "on"
    said = [
        each.english for update in desk.updates for each in update.records if each.element == "panel.message"
    ]
    assert said == ["U1 is gone", "U2 is gone", "Over: U1 is gone", "Over: U2 is gone"]


def test_the_events_of_the_updates_replay_to_the_same_records():
    desk = Desk({"P2.1.a": "clear"})
    desk.do("occupy P2.1.a")
    desk.after(25)
    desk.do("axle S forward")
    desk.after(9)
    twin = build_station(load_station("trainer"))
    replayed = twin.power_up()
    for update in desk.updates:
        replayed += twin.advance(update.at)
        for event in update.events:
            replayed += twin.apply(event, update.at)
    assert replayed == [record for update in desk.updates for record in update.records]


def test_a_failing_read_reaches_its_caller_and_a_failing_thread_ends_the_loop():
    desk = Desk()
    answer = desk.runtime.call(lambda station: station["nothing"])
    desk.runtime.fail(OSError("gone"))
    with pytest.raises(OSError, match="gone"):
        desk.runtime.run()
    assert isinstance(answer.exception(), KeyError)
