"""What an idle unit ignores could change nothing in it: a station that wakes them all does the same."""

from pathlib import Path
from random import Random

import pytest

from panel.station.builder import build_station, equipment_of
from panel.station.loading import load_station
from state_machines.elements import Kind
from state_machines.events import Restart, Set
from state_machines.interlocking.point import PointUnit
from state_machines.station import Station

SCENARIOS = Path(__file__).parents[2] / "scenarios"


def acts(plan, catalogue, seed, count):
    """Mostly routes, and movements along them. A number is a wait."""
    random = Random(seed)
    inputs = [each for each in catalogue.values() if each.is_input and each.kind is not Kind.SENSOR]
    for _ in range(count):
        route = random.choice(plan.routes)
        for button in (route.button, f"{route.destination}.end"):
            yield from (Set(button, "pushed"), Set(button, "released"))
        track = [route.signal.before.section, *route.sections][: random.randint(0, 9)]
        for behind, ahead in zip([None, *track], [*track, None], strict=True):
            yield random.choice([0, 4000, 9000])
            yield from [Set(ahead, "occupied")] if ahead else []
            yield from [Set(behind, "clear")] if behind else []
            if random.random() < 0.3:
                element = random.choice(inputs)
                yield from (
                    Set(element.id, random.choice(element.values)),
                    500,
                    Set(element.id, element.rest),
                )
        yield from (Set(route.button, "pulled"), Set(route.button, "released"))
        yield Restart() if random.random() < 0.1 else random.choice([6000, 200_000])


def differs(name, count=25):
    station_file = load_station(name)
    sleepless = list(equipment_of(station_file))
    for unit in sleepless:
        unit.ignores_when_idle = ()
    stations = Station("", list(equipment_of(station_file))), Station("", sleepless)
    for station in stations:
        station.power_up()
    for act in acts(station_file.plan, stations[0].catalogue, 1, count):
        one, other = (
            (
                each.advance(each.now + act) if isinstance(act, int) else each.apply(act, each.now),
                each.board.values,
            )
            for each in stations
        )
        if one != other:
            return True
    return False


@pytest.mark.parametrize("name", ["lhota", "brezina", SCENARIOS / "equipment" / "station.toml"])
def test_waking_every_unit_changes_nothing(name):
    assert not differs(name)


def test_a_unit_that_ignores_too_much_is_noticed(monkeypatch):
    real = PointUnit.__init__

    def deaf(unit, *arguments):
        real(unit, *arguments)
        unit.ignores_when_idle = unit.watches

    monkeypatch.setattr(PointUnit, "__init__", deaf)
    assert differs("lhota")


def test_occupancy_wakes_only_the_route_that_is_set(monkeypatch):
    station = build_station(load_station("brezina"))
    station.power_up()
    for button in ("L.train", "1K.end"):
        station.apply(Set(button, "pushed"), 0)
        station.apply(Set(button, "released"), 0)
    woken = set()
    for unit in station.units:
        if unit.group.kind == "route":
            monkeypatch.setattr(unit, "react", lambda changed, unit=unit: woken.add(unit.group.id))
    station.apply(Set("V1", "occupied"), 0)
    assert woken == {"routes.train.L.1K"}
