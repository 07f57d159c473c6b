import pytest

from panel.station.builder import build_as, build_station
from panel.station.loading import load_station
from state_machines.elements import Element, Group, Kind, on_if
from state_machines.events import Record, Set
from state_machines.station import Station
from state_machines.unit import Unit
from tests.support.stations import messages, powered, run


def trainer_with(extra_unit):
    return build_as(
        lambda name, units, czech: Station(name, [*units, extra_unit], czech), load_station("trainer")
    )


class Follower(Unit):
    """Holds `target` while `source` is active, or while it is not."""

    def __init__(self, name, source, target, inverts=False):
        self.group = Group(name, "test", name)
        self.elements = [Element(f"{name}.contact", Kind.INPUT)]
        self.watches, self.drives, self.inverts = [source], [target], inverts

    def outputs(self):
        return {self.drives[0]: on_if(self.port.is_active(self.watches[0]) != self.inverts)}


def restarted(station, found=None):
    """Another process, with nothing but the stored memory."""
    fresh = build_station(load_station("trainer"))
    fresh.power_up(station.now, station.memory, found or {})
    return fresh


def test_an_event_gives_exactly_what_changed():
    station = powered("trainer")
    assert station.apply(Set("P2.quiet", "pushed"), 5) == [
        Record(5, "P2.quiet", "pushed"),
        Record(5, "P2.quiet.count", "1"),
        Record(5, "P2.1.no_exclusion", "off"),
        Record(5, "P2.road.white", "off"),
        Record(5, "P2.measures", "on"),
    ]
    assert station.apply(Set("P2.quiet", "pushed"), 6) == []


def test_a_timer_is_recorded_at_its_own_time():
    station = powered("trainer")
    assert station.next_wake() is None
    run(station, "wait 1s; axle L forward")
    assert station.next_wake() == 4000
    assert station.advance(30_000) == [Record(4000, "vnpn.radio_stop", "off")]
    assert station.advance(10) == []
    assert station.now == 30_000


@pytest.mark.parametrize("change", [Set("vnpn.ready", "off"), Set("vnpn.acknowledge", "pushed")])
def test_only_an_input_can_be_set_and_only_to_its_own_values(change):
    with pytest.raises(ValueError, match="cannot be set"):
        powered("trainer").apply(change, 0)


def test_an_input_is_active_while_any_source_holds_it():
    station = trainer_with(Follower("relay", "relay.contact", "L.route"))
    station.power_up()
    assert (station.catalogue["L.route"].derived, station.catalogue["S.route"].derived) == (True, False)
    run(station, "set relay.contact on; set L.route on; set L.route off; expect L.route on")
    run(
        station,
        "set L.route on; set relay.contact off; expect L.route on; set L.route off; expect L.route off",
    )


def test_a_route_closes_a_crossing_under_dknp_but_not_against_opening():
    station = trainer_with(Follower("relay", "relay.contact", "P2.route_demand"))
    station.power_up()
    run(
        station,
        "push P2.quiet; set relay.contact on; wait 29s; expect P2.failure none; fault P2.fault.indication",
    )
    assert (station["P2.is_closed"], station["P2.is_unsafe"]) == ("off", "off")
    run(station, "wait 1s")
    assert station["P2.is_closed"] == "on"
    run(station, "push P2.open")
    assert (station["P2.is_closed"], station["P2.is_unsafe"]) == ("off", "on")
    assert "P2.is_closed" not in station.snapshot()


def test_units_that_contradict_each_other_are_reported():
    station = Station("Loop", [Follower("buzzer", "buzzer.contact", "buzzer.contact", inverts=True)])
    with pytest.raises(RuntimeError, match="buzzer does not settle"):
        station.power_up()


def test_a_unit_cannot_watch_what_does_not_exist():
    with pytest.raises(ValueError, match="watches nowhere"):
        Station("Typo", [Follower("relay", "nowhere", "relay.contact")])


def test_memory_alone_brings_back_what_must_survive():
    station = powered("trainer")
    run(station, "tap vnpn.acknowledge; axle S forward; push P2.quiet; tap P2.switch_off; push P1.open")
    run(
        restarted(station),
        "expect vnpn.acknowledge.count 1; expect vnpn.east.alarm on; expect vnpn.sounder on;"
        "expect vnpn.east.siren off; expect P2.quiet pushed; expect P2.quiet.count 1; expect P2.major on;"
        "expect P1.open released; expect P1.open.seal broken",
    )


def test_the_stored_keys_are_the_released_ones():
    station = powered("trainer")
    run(station, "wait 2s; axle S forward; axle L forward; fault S1.fault; fault P1.fault.mains; tap P1.open")
    run(station, "tap P2.switch_off; lose journal")
    assert station.take_unsaved() == station.memory
    assert station.take_unsaved() == {}
    assert station.memory == {
        "vnpn.stored.alarms": "L S",
        "vnpn.stored.office": "alert.sounding",
        "vnpn.stored.faults": "panel.journal_lost S1.fault",
        "P1.stored.service": "in_service",
        "P1.stored.booms": "up",
        "P1.stored.mains_lost_at": "2000",
        "P1.open": "released",
        "P1.open.seal": "broken",
        "P2.stored.service": "switched_off",
        "P2.stored.booms": "up",
        "P2.stored.mains_lost_at": "",
        "P2.switch_off": "released",
        "P2.switch_off.count": "1",
    }


def test_what_is_found_at_power_up_is_evidence_but_no_edge():
    station = powered("trainer")
    run(station, "pull vnpn.acknowledge; axle L forward")
    found = {"vnpn.acknowledge": "pulled", "S.passed": "on", "P2.switch_off": "pushed"}
    run(
        restarted(station, found),
        "expect vnpn.acknowledge.count 1; expect vnpn.west.alarm on; expect vnpn.east.alarm off;"
        "expect P2.switch_off.count 1; expect P2.ready on",
    )


def test_a_screen_button_let_go_by_a_restart_counts_when_next_found_held():
    station = powered("trainer")
    run(station, "push P2.open")
    assert restarted(restarted(station), {"P2.open": "pushed"})["P2.open.count"] == "2"


def test_booms_stored_down_rise_when_the_train_has_gone():
    station = powered("trainer")
    run(station, "occupy P2.1.a; wait 30s")
    run(restarted(station), "expect P2.road.booms raising; wait 10s; expect P2.road.red off")


def test_memory_of_elements_no_longer_fitted_is_kept():
    station = build_station(load_station("vnpn-box"))
    station.power_up(0, {"P9.open.count": "7", "vnpn.stored.alarms": "Gone"})
    assert station.memory["P9.open.count"] == "7"


def test_restart_and_restore_are_journalled():
    records = run(powered("trainer"), "restore P2; tap P2.switch_off; restart; restore P2")
    assert [record for record in records if record.is_message] == [
        Record(0, "panel.message", "Obnovení napájení.", "Power returned."),
        Record(0, "P2.message", "PZS P2 zapnuto do činnosti.", "Crossing P2 restored to service."),
    ]
    assert messages(run(powered("trainer"), "restore vnpn")) == []


class Maintainer(Unit):
    group = Group("maintainer", "test", "maintainer")
    elements = (Element("maintainer.called", Kind.INPUT),)

    def react(self, changed):
        if changed:
            for value in ("pulled", "released"):
                self.port.send(Set("vnpn.acknowledge", value))
            for fault in ("L.fault", "S.fault"):
                self.port.send(Set(fault, "off"))


def test_events_that_a_unit_sends_are_taken_one_by_one_and_clear_no_wired_fault():
    station = trainer_with(Maintainer())
    station.power_up(found={"L.fault": "on"})
    run(station, "axle S forward; fault S.fault; set maintainer.called on")
    assert [station[each] for each in ("vnpn.alarm", "L.fault", "S.fault")] == ["off", "on", "off"]
