"""Seeded runs with random operation, faults and trains. `Run` checks the interlocking after every event."""

import os
from collections import Counter
from pathlib import Path

import pytest

from panel.station.loading import load_station
from state_machines.elements import Kind
from state_machines.interlocking.detection import CounterSection
from state_machines.interlocking.elimination import Elimination
from state_machines.interlocking.point import PointUnit
from state_machines.interlocking.selector import Selector
from state_machines.interlocking.signal import SignalUnit
from tests.support.safety import Run

# More seeds search further: SEEDS=500 pytest tests/state_machines/interlocking/test_random_operation.py
SEEDS = range(int(os.environ.get("SEEDS", "6")))
SCENARIOS = Path(__file__).parents[2] / "scenarios"
STATIONS = ["lhota", "odbocka"]
LADDER, CROSSOVER = (
    pytest.param(SCENARIOS / name / "station.toml", id=name) for name in ("ladder", "crossover")
)


def anything(run):
    pick = run.random.choice
    name, section = run.any_train(), pick(list(run.plan.layout.sections))
    route = pick(run.plan.routes)
    start = f"{route.signal.id}.{route.kind}"
    order = pick(["stop", "resume", "reverse", "pass", "late", "start", "run_on", "obey", "advance 40"])
    areas = run.plan.layout.local_areas
    restorable = [group.id for group in run.station.catalogue.groups.values() if group.restorable]
    acts = {
        run.set_any_route: 8,
        run.wait_a_while: 8,
        run.toggle_any: 5,
        lambda: run.toggle_any(where=lambda element: element.role.startswith("point.")): 2,
        run.tidy_up: 0.6,
        lambda: run.add_any_train(["obey", "obey", "late", "start", "run_on"]): 2,
        lambda: [run.do(f"set {area.id}.take_over {pick(['on', 'off'])}") for area in areas]: 1,
        lambda: run.do(f"pull {start}", f"release {start}"): 2,
        lambda: run.do(f"driver {name} {order}"): 2,
        lambda: run.do("driver all resume", "tap vnpn.acknowledge"): 1,
        lambda: run.do(f"remove {name}", f"restore {pick(restorable)}"): 1,
        lambda: run.do(f"occupy {section}", "wait 1s", f"clear {section}"): 0.5,
        lambda: run.do("tap routes.emergency"): 0.5,
        lambda: run.do("restart"): 0.5,
    }
    run.random.choices(list(acts), list(acts.values()))[0]()


@pytest.mark.parametrize("name", [*STATIONS, LADDER])
def test_the_interlocking_holds_whatever_anyone_does(name):
    station_file, seen = load_station(name), Counter()
    for seed in SEEDS:
        run = Run(station_file, seed)
        for _ in range(300):
            anything(run)
        seen += run.seen
        run.tidy_up()
    assert min(seen[what] for what in ("routes together", "throws", "proceed", "overrun axles")) >= 20, seen


@pytest.mark.parametrize(
    ("unit", "method", "planted", "complaint"),
    [
        (Selector, "_obstacle", lambda self, route: None, "two routes|both ways"),
        (
            PointUnit,
            "_asked_position",
            lambda self, *_: self.port.values[f"{self.name}.switch"],
            "locked point",
        ),
        (
            SignalUnit,
            "aspect",
            property(lambda self: "proceed" if self.signal.is_main and self.has("train_stands") else "stop"),
            "conditions",
        ),
        (CounterSection, "_axles_present", lambda self: 0, "reads clear under a vehicle"),
        (Elimination, "outputs", lambda self: {f"{self.name}.route": "on"}, "no NPN"),
    ],
)
def test_the_rules_notice_a_planted_fault(monkeypatch, unit, method, planted, complaint):
    monkeypatch.setattr(unit, method, planted)
    station_file = load_station("lhota")
    with pytest.raises(AssertionError, match=complaint):
        for seed in range(10):
            run = Run(station_file, seed)
            for _ in range(300):
                anything(run)


def harmless(element):
    """Faults and buttons that neither withdraw a signal nor override a crossing."""
    return element.role in {
        "point.switch",
        "section.possession",
        "section.fault.missed_axle",
        "crossing.close",
        "crossing.fault.minor",
        "crossing.fault.mains",
        "crossing.fault.indication",
    }


def cancel_where_every_train_can_stop(run):
    route = run.random.choice(run.plan.routes)
    trains = run.field.trains.values()
    is_passing = any(leg.piece is route.signal.beyond for train in trains for leg in train.body.legs[1:])
    if not is_passing and not any(train.is_moving for train in trains):
        run.do(f"pull {route.signal.id}.{route.kind}", f"release {route.signal.id}.{route.kind}")


def reverse_a_train_before_a_signal(run):
    for train in run.field.trains.values():
        signal = run.plan.layout.signal_after(train.body.legs[0].piece, -train.body.direction)
        if not train.is_moving and len(train.body.legs) == 1 and signal:
            run.do(f"driver {train.name} reverse")
            return


def call_on_over_an_emergency_route(run):
    waiting = [train.next_signal for train in run.field.trains.values() if train.next_signal]
    routes = [route for route in run.plan.routes if route.kind == "train" and route.signal in waiting]
    if not routes or any(train.is_moving for train in run.field.trains.values()):
        return
    route = run.random.choice(routes)
    signal = route.signal
    run.do("tap routes.emergency", f"tap {signal.id}.train", f"tap {route.destination}.end", "wait 5s")
    if run.station[route.id] == "locked" and run.is_on(f"{signal.id}.route"):
        common = f"routes.{signal.throat}.calling_on" if signal.type == "exit" else f"{signal.id}.calling_on"
        closing = [f"{road.crossing}.close" for road in run.plan.roads]
        run.do(*(f"push {button}" for button in closing), "wait 30s")
        run.do(f"push {common}", *([f"pull {signal.id}.train"] if signal.type == "exit" else []))
        for _ in range(60):  # as the rules have it: held until the train has passed, and no longer
            if run.station[route.id] == "locked" and run.is_on(f"{signal.id}.route"):
                run.do("wait 3s")
        run.do(f"release {signal.id}.train", f"release {common}", "wait 2min")
        run.do(*(f"pull {button}" for button in closing))


def orderly(run):
    section = run.random.choice(list(run.plan.layout.sections))
    acts = {
        run.set_any_route: 10,
        run.tidy_up: 0.3,
        run.wait_a_while: 8,
        lambda: len(run.field.trains) + len(run.field.waiting) < 3 and run.add_any_train(): 3,
        lambda: run.toggle_any(where=harmless): 1.5,
        lambda: cancel_where_every_train_can_stop(run): 4,
        lambda: reverse_a_train_before_a_signal(run): 1,
        lambda: call_on_over_an_emergency_route(run): 0.5,
        lambda: run.plan.layout.has_counter(section) and run.do(f"restore {section}"): 2,
    }
    run.random.choices(list(acts), list(acts.values()))[0]()


@pytest.mark.parametrize("name", [*STATIONS, CROSSOVER])
def test_a_driver_who_obeys_comes_to_no_harm(name):
    station_file, passed = load_station(name), 0
    for seed in SEEDS:
        run = Run(station_file, seed)
        for _ in range(300):
            orderly(run)
            incidents = [each.text for each in run.field.outcomes if each.kind != "stopped"]
            assert (run.alarms, incidents) == ([], []), "\n".join(run.script)
        passed += run.seen["proceed"]
    assert passed >= 30


def fail_for_a_while(run):
    """Any one fault, but for a crossing's own and a lost shunt, which hides a train altogether."""
    faults = [
        each.id
        for each in run.station.catalogue.of_kind(Kind.FAULT)
        if not (each.derived or each.id.endswith(".shunt") or each.role.startswith("crossing."))
    ]
    fault = run.random.choice(faults)
    run.do(f"fault {fault}")
    run.wait_a_while()
    run.do(f"repair {fault}")


@pytest.mark.parametrize("name", ["lhota", CROSSOVER])
def test_no_single_fault_gives_a_driver_who_obeys_an_npn_or_an_open_crossing(name):
    """He may well pass a signal that drops in his face: its route is still his authority."""
    station_file, passed = load_station(name), 0
    for seed in SEEDS:
        run = Run(station_file, seed)
        for _ in range(200):
            run.random.choice([orderly, orderly, orderly, fail_for_a_while])(run)
            run.do("driver all resume")
            harm = [each.text for each in run.field.outcomes if each.kind not in ("stopped", "overrun")]
            assert (run.alarms, harm) == ([], []), "\n".join(run.script)
        passed += run.seen["proceed"]
    assert passed >= 20
