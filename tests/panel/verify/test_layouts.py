"""`verify` at stations with a layout: it passes the real interlocking, and finds faults planted in it."""

import pickle
import random
import tomllib
from dataclasses import replace

import pytest

from panel.scenario.script import ExpectationError
from panel.scenario.steps import StepReader
from panel.station.file import StationFile
from panel.station.loading import bundled_stations, load_station
from panel.station.summary import summarise
from panel.verify.plan import ROUTES, TRAINS, parts_of
from panel.verify.report import summary
from panel.verify.routes.equipment import Equipment
from panel.verify.routes.passes import pair_passes
from panel.verify.subject import LayoutSubject
from panel.verify.traffic import sample
from panel.verify.watchers.invariants import INVARIANTS
from state_machines.elements import Kind
from state_machines.events import Restart, Set
from state_machines.station import Station
from tests.support.command import invoke
from tests.support.layouts import generate
from tests.support.planted import crossing, crossing_types, equipment, interlocking, line, vnpn
from tests.support.sources import ROOT
from tests.support.stations import powered, run

FAULTS = {fault.name: fault for fault in (*interlocking.FAULTS, *equipment.FAULTS)}
# Other faults show that a random run is cut down to a short scenario.
SLOW_TO_CUT_DOWN = (
    "a train that has reversed is taken to be going away",
    "a signal does not wait for the booms",
)
SAFETY = ROOT / "tests/scenarios/safety"
HALT = """
format = 1
name = "Halt"
[layout]
section = [
  { id = "TW", length = 1500, track = "0,0 4,0", line = "West" },
  { id = "LK", length = 100, track = "4,0 6,0" },
  { id = "1K", length = 300, track = "6,0 9,0" },
]
signal = [
  { id = "L", type = "entry", from = "TW", to = "LK" },
  { id = "S1", type = "exit", from = "1K", to = "LK" },
]
"""


def loaded(text):
    return StationFile.model_validate(tomllib.loads(text))


def first_finding(station, title="", parts=(ROUTES, TRAINS), **options):
    """A title such as "random, part 7.2" only says which part and which of its runs to try first."""
    title, _, first = title.partition(", part ")
    jobs = [
        job
        for part in parts_of(station, parts, is_whole=True, **options)
        for job in part.jobs
        if title in job.title
    ]
    assert jobs
    if first:
        part, run_number = map(int, first.split("."))
        if (result := jobs[part - 1].play(run_number - 1)).breach:
            return result
    return next((result for job in jobs if (result := job.run()).breach), None)


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_found_and_its_scenario_shows_it(monkeypatch, name):
    fault = FAULTS[name]
    with monkeypatch.context() as planted:
        fault.plant(planted)
        if name in SLOW_TO_CUT_DOWN:
            planted.setattr(sample, "_cut_down", lambda subject, run: run)
        found = first_finding(loaded(fault.station), fault.found_by)
        assert found and found.breach.check.invariant == fault.invariant
        assert found.steps and (len(found.steps) <= 25 or name in SLOW_TO_CUT_DOWN)
        scenario = "\n".join([*found.steps, found.breach.expectation])
        if found.breach.expectation:
            with pytest.raises(ExpectationError):
                run(powered(loaded(fault.station)), scenario)
        else:
            run(powered(loaded(fault.station)), scenario)


def test_there_are_two_planted_faults_for_each_invariant():
    numbers = [
        fault.invariant
        for module in (vnpn, crossing, crossing_types, interlocking, line)
        for fault in module.FAULTS
    ]
    numbers += [fault.invariant for fault in line.TWO_TRAINS]
    assert len(numbers) >= 30
    assert all(numbers.count(number) >= 2 for number in INVARIANTS)


@pytest.mark.parametrize("name", bundled_stations())
def test_no_bundled_station_gives_a_warning(name):
    assert summarise(load_station(name, must_be_safe=True)).warnings == []


@pytest.mark.parametrize(
    "station", ["lhota", "odbocka", *sorted(SAFETY.glob("[dfgp]*.toml")), SAFETY / "siding.toml"]
)
def test_random_operation_finds_nothing(station):
    assert first_finding(load_station(station), parts=[TRAINS], steps=1000) is None


@pytest.mark.parametrize("seed", range(100, 103))
def test_layouts_that_nobody_chose_hold_under_random_operation(seed):
    assert first_finding(loaded(generate(seed)), parts=[TRAINS], steps=1000) is None


@pytest.mark.parametrize("seed", [13])
def test_generated_equipment_holds_under_random_operation(seed):
    assert first_finding(loaded(generate(seed, "real-small")), parts=[TRAINS], steps=250) is None


def test_a_large_station_gets_every_route_and_a_share_of_each_kind_of_pass():
    station = load_station("brezina")
    alone, pairs = parts_of(station, [ROUTES])
    all_alone, all_pairs = parts_of(station, [ROUTES], is_whole=True)
    for share, whole in ((alone, all_alone), (pairs, all_pairs)):
        assert share.left_out and not whole.left_out and len(share.jobs) < len(whole.jobs)
        assert {job.plan.kind for job in share.jobs} == {job.plan.kind for job in whole.jobs}
    assert [job.plan.routes[0] for job in alone.jobs if job.plan.kind == "alone"] == list(station.plan.routes)
    assert [job.title for job in pairs.jobs] != [job.title for job in parts_of(station, [ROUTES], 1)[1].jobs]
    assert not any(part.left_out for part in parts_of(load_station("lhota"), [ROUTES]))


def test_a_search_that_is_cut_short_says_so_and_still_goes_deep(monkeypatch):
    part = parts_of(loaded(HALT), [ROUTES])[0]
    job = replace(next(job for job in part.jobs if "two movements" in job.title), most_states=20)
    result = job.run()
    assert (result.states, result.is_cut, result.breach) == (20, True, None)
    exhaustive, _, sampled = summary([(part, [result])]).partition("Sampled:")
    assert "Exhaustive:" not in exhaustive and "cut short: 1; left out: 0" in sampled and "--whole" in sampled

    fault = FAULTS["a group signal stays clear behind its train"]
    fault.plant(monkeypatch)
    jobs = parts_of(loaded(fault.station), [ROUTES])[0].jobs
    assert replace(next(job for job in jobs if "1K–TE: two" in job.title), most_states=100).run().breach


def test_the_pairs_are_those_that_share_anything():
    pairs = {
        frozenset(route.name for route in each.routes) for each in pair_passes(load_station("lhota").plan)
    }
    shares = {"section": "S1–TU1", "track": "L1–TU2", "flank": "Se2–LK"}
    assert all(frozenset(("L–1K", other)) in pairs for other in shares.values())
    assert frozenset(("L–1K", "Se3–V2")) not in pairs


@pytest.mark.parametrize("name", ["lhota", "odbocka", SAFETY / "fast.toml", "podlesi"])
def test_the_recorded_equipment_does_what_a_station_does(name):
    station_file, chance = load_station(name), random.Random(1)
    subject = LayoutSubject(station_file, station_file.plan)
    station, equipment = Station("", subject.signalling()), Equipment(subject.signalling())
    station.power_up()
    reader, routes, due = StepReader(station), station_file.plan.routes, {}
    inputs = [
        each
        for each in station.catalogue.of_kind(Kind.SECTION, Kind.BUTTON)
        if "." not in each.id or "release" in each.id
    ]
    shown = [each.id for each in station.catalogue.values() if each.kind not in (Kind.COUNTER, Kind.SEAL)]
    phases = set()
    for _ in range(400):
        route, toggled = chance.choice(routes), chance.choice(inputs)
        start = f"{route.signal.id}.{route.kind}"
        lines = chance.choice(
            [[f"tap {start}", f"tap {route.destination}.end"]] * 3 + [[f"pull {start}", f"release {start}"]]
        )
        events = [event for line in lines for event in reader.parse(line).events]
        pulse = [Set(toggled.id, toggled.values[1]), Set(toggled.id, toggled.rest)]
        for event in chance.choice(
            [events, events, pulse, pulse[:1], pulse[1:], pulse[1:], [Restart()], [], []]
        ):
            station.apply(event, station.now)
            equipment.apply(event)
        for _ in range(2):
            started, equipment.timers = equipment.timers, {}
            due = {timer: time for timer, time in due.items() if timer not in started}
            due |= {timer: station.now + time for timer, time in started.items() if time is not None}
            assert sorted(due.values()) == sorted(station.timers.running.values())
            assert [equipment.values[each] for each in shown] == [station[each] for each in shown]
            if due and chance.random() < 0.3:
                station.advance(min(due.values()))
                for timer in [each for each, time in due.items() if time == station.now]:
                    del due[timer]
                    if timer not in equipment.timers:
                        equipment.end_timer(timer)
        phases.update(station[each.id] for each in routes)
    assert phases == {"idle", "setting", "locked", "in_use", "cancelling"}


def test_the_report_says_what_is_exhaustive_and_what_is_sampled(tmp_path):
    path = tmp_path / "halt.toml"
    path.write_text(HALT)
    result = invoke("verify", path, "--steps", "300", "--jobs", "2")
    exhaustive, _, sampled = result.stdout.partition("\nExhaustive:\n")[2].partition("\nSampled:\n")
    assert result.exit_code == 0
    assert "each route alone: " in exhaustive and "each pair of routes" in exhaustive
    assert sampled.startswith("  random operation with real trains, seed 0: 3")
    assert "4. Not checked here: " in result.stdout
    assert result.stdout == invoke("verify", path, "--steps", "300", "--jobs", "1").stdout


def test_a_finding_is_written_as_a_scenario_that_fails(tmp_path, monkeypatch):
    fault = FAULTS["every cancellation takes 5 s"]
    fault.plant(monkeypatch)
    station, scenario = tmp_path / "station.toml", tmp_path / "found.scenario"
    station.write_text(fault.station)
    result = invoke("verify", station, "--part", "routes", "--jobs", "1", "--output", scenario)
    assert (result.exit_code, invoke("simulate", station, scenario).exit_code) == (1, 1)
    assert "# Invariant 2: " in scenario.read_text()
    assert "# Point 1 moves, though A can no longer stop short of it.\n" in scenario.read_text()


def test_jobs_can_be_sent_to_a_process_that_was_not_forked():
    jobs = [part.jobs[0] for part in parts_of(loaded(HALT), steps=50)]
    assert [job.run().moves for job in pickle.loads(pickle.dumps(jobs))] == [job.run().moves for job in jobs]


@pytest.mark.parametrize("command", ["check", "verify"])
def test_a_way_that_enters_a_section_twice_is_refused(command):
    result = invoke(command, SAFETY / "section-entered-twice.toml")
    assert result.exit_code == 2
    assert (
        ".toml:11: " in result.stderr and "Divide V1 in two with a joint at about column 10" in result.stderr
    )


def test_a_part_with_nothing_to_verify_is_bad_input():
    result = invoke("verify", "trainer", "--part", "routes")
    assert (result.exit_code, "Leave out --part." in result.stderr) == (2, True)
