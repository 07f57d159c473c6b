"""`verify` passes the real VNPN and crossings, and finds faults planted in them."""

import pickle
import tomllib
from collections import Counter

import pytest

from panel.station.file import StationFile
from panel.station.loading import load_station
from panel.verify.units.explorer import REST_REACHABLE, Explorer
from panel.verify.units.passes import Pass
from panel.verify.units.plan import PassJob, TourJob, unit_checks, unit_jobs
from panel.verify.units.subject import Subject
from panel.verify.units.tours import tour
from state_machines.crossing import charts as crossing_charts
from state_machines.elements import Kind
from state_machines.texts import NO_TEXT
from state_machines.vnpn import charts as vnpn_charts
from state_machines.vnpn import place
from tests.support.command import invoke
from tests.support.planted import crossing, crossing_types, vnpn
from tests.support.planted.fault import rerouted
from tests.support.stations import described, powered, run

FAULTS = {fault.name: fault for fault in (*vnpn.FAULTS, *crossing.FAULTS, *crossing_types.FAULTS)}
VNPN = '[[vnpn.throat]]\nid = "T"\nplaces = ["X"]\n'
AZD71 = '[[crossing]]\nid = "P"\ntype = "azd71"\n'
NEW = AZD71.replace("azd71", "new")


def jobs_of(station, kind=object):
    return [job for job in unit_jobs(station.vnpn, station.crossing, station.rules) if isinstance(job, kind)]


def first_finding(jobs):
    return next((result for job in jobs if (result := job.run()).breach), None)


def holds(station, result):
    """Whether the scenario's last line is true after its steps."""
    panel = powered(station)
    run(panel, "\n".join(result.steps))
    _, element, value = result.breach.expectation.split()
    return panel[element] == value


def throats(count, places):
    """Every other throat has a siren."""
    return "".join(
        f'[[vnpn.throat]]\nid = "T{t}"\nplaces = {[f"X{t}-{p}" for p in range(places)]}\n'
        f"siren = {'false' if t % 2 else 'true'}\n"
        for t in range(count)
    )


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_a_planted_fault_is_found_under_its_invariant_and_its_scenario_shows_it(fault):
    station = StationFile.model_validate(tomllib.loads(fault.station))
    is_for_the_walks = fault in (*vnpn.FOR_THE_WALKS, *crossing.FOR_THE_WALKS)
    with pytest.MonkeyPatch.context() as patch:
        fault.plant(patch)
        # A walk must not stand in for the search, which has to find the fault by itself.
        walked = first_finding(jobs_of(station, TourJob))
        searches = [job for job in jobs_of(station, PassJob) if fault.found_by in job.title]
        needed = walked if is_for_the_walks else first_finding(searches)
        assert needed
        findings = [needed, walked or needed]
        for result in findings:
            assert result.breach.check.invariant == fault.invariant
            assert result.breach.check in unit_checks(station.vnpn, station.crossing, station.rules)
            assert 1 <= len(result.steps) <= 8
            assert not (result.breach.expectation and holds(station, result))
    assert all(holds(station, result) for result in findings if result.breach.expectation)


def test_each_invariant_of_the_units_has_two_faults():
    count = Counter(fault.invariant for fault in FAULTS.values())
    assert all(count[invariant] >= 2 for invariant in range(4, 16))


@pytest.mark.parametrize(
    ("name", "scenario"),
    [
        ("the radio stop is never sent", "axle X forward; expect vnpn.radio_stop on"),
        ("the red lamp clears by itself", "axle X forward; wait 60s; expect vnpn.alarm on"),
        ("the booms never lower", "occupy P.1.a; wait 20s; expect P.road.booms lowering"),
        (
            "annulation begins early, before any train has reached the road",
            "occupy P.1.a; occupy P.1.c; clear P.1.a; expect P.road.red flashing",
        ),
        (
            "each change starts the pre-ringing again",
            "occupy P.1.a; wait 0.5s; occupy P.1.b; wait 19.5s; expect P.road.booms lowering",
        ),
        ("a route's demand is ignored", "# A route asks for the warning.; "),
    ],
)
def test_a_scenario_has_no_needless_step(monkeypatch, name, scenario):
    FAULTS[name].plant(monkeypatch)
    jobs = jobs_of(StationFile.model_validate(tomllib.loads(FAULTS[name].station)))
    result = first_finding(
        job for job in jobs if isinstance(job, TourJob) or FAULTS[name].found_by in job.title
    )
    assert "; ".join([*result.steps, result.breach.expectation]) == scenario


def test_a_state_that_no_output_shows_must_also_lead_back_to_rest(monkeypatch):
    options = described(VNPN).vnpn
    plan = Pass(NO_TEXT, options, ("X.sensor_b", "restart"))
    assert PassJob(plan, 2014).run().breach is None
    rerouted(place, "WHEEL_SENSOR", "dropped", "neither", None)(monkeypatch)
    result = PassJob(plan, 2014).run()
    assert (result.breach.check, result.steps) == (REST_REACHABLE, ["set X.sensor_b on"])


@pytest.mark.parametrize(
    ("toml", "titles"),
    [
        ("rules = 2024\n[vnpn]\nlatch_faults = true\n" + VNPN, ("lost pins", "pulses")),
        ('[vnpn]\nradio = "none"\n' + throats(2, 1), ("X0-0 with X1-0",)),
        (NEW + "tracks = 2\nquiet_per_track = true", ("a route's demand",)),
        (NEW + "minor_lamp = false\nexclusion_lamp = false\npower_lamp = false", ("bells", "a route's")),
        (AZD71 + "barriers = true\npre_ringing = 0\nlowering = 0\nraising = 0", ("a route's demand",)),
        (AZD71 + 'annulation_lamp = "flashing"\nclosing_time = 120', ("switch-off",)),
    ],
)
def test_other_options_pass(toml, titles):
    station = described(toml)
    for title in ("walks", *titles):
        result = next(job for job in jobs_of(station) if title in job.title).run()
        assert (result.breach, result.states > 10) == (None, True)


def states_visited(job):
    subject, visited = Subject(job.plan.options, job.rules), set()

    def save(real=subject.save):
        visited.update((each.chart.title, each.state) for each in subject.unit.port.machines)
        return real()

    subject.save = save
    assert Explorer(subject, job.plan).run().breach is None
    return visited


BOXES = {each.type: each for each in load_station("boxes").crossing}
LATCHING = described("rules = 2024\n[vnpn]\nlatch_faults = true\n" + VNPN)


def alone(kind):
    return load_station("boxes").model_copy(update={"crossing": [BOXES[kind]]})


@pytest.mark.parametrize(
    ("passes", "charts"),
    [
        ([(LATCHING, "pulses", "wheels", "lost pins")], vnpn_charts),
        (
            [
                (
                    described(NEW + "barriers = true\nclosing_time = 20\nlong_warning_limit = 60"),
                    "switch-off",
                ),
                (alone("vud"), "bells", "held", "exclusions together"),
                (alone("sssr"), "bells", "held", "booms and"),
                (alone("azd71"), "booms and", "box at the road", "exclusion by"),
                (alone("new"), "driver's signal"),
            ],
            crossing_charts,
        ),
    ],
    ids=["vnpn", "crossing"],
)
def test_every_state_of_every_chart_is_visited(passes, charts):
    visited = set()
    for station, *titles in passes:
        assert first_finding(jobs_of(station, TourJob)) is None
        for title in titles:
            jobs = [job for job in jobs_of(station, PassJob) if title in job.title]
            assert jobs
            for job in jobs:
                visited |= states_visited(job)
    declared = [each for each in vars(charts).values() if isinstance(each, charts.Chart)]
    assert visited == {(chart.title, state) for chart in declared for state in chart.states}


@pytest.mark.parametrize("toml", [VNPN, NEW + "barriers = true", NEW.replace("new", "vud")])
def test_a_watcher_reads_no_link(toml):
    (job,) = jobs_of(described(toml), TourJob)
    subject, read = Subject(job.options, job.rules), set()
    board = subject.station.board

    class Noting:
        def __getitem__(self, name):
            return self.get(name)

        def __contains__(self, name):
            return self.get(name) is not None

        def get(self, name, default=None):
            read.add(name)
            return board.values.get(name, default)

        def items(self):
            """None, so that every output is asked for by name."""
            return {}.items()

    subject.watcher.values = Noting()
    assert tour(subject, job.options).breach is None
    kinds = {board.elements[name].kind for name in read if name in board.values}
    assert Kind.LAMP in kinds
    assert Kind.LINK not in kinds


def test_what_is_alike_is_explored_once():
    def explored(toml):
        return [job.title for job in jobs_of(described(toml), PassJob)]

    assert explored(throats(31, 2)) == explored(throats(4, 2))
    assert [title.partition(":")[0] for title in explored(throats(4, 2)) if " with " in title] == [
        f"vnpn, {one} with {other}"
        for one, other in (
            *(("X0-0", "X0-1"), ("X1-0", "X1-1")),
            *(("X0-0", "X1-0"), ("X0-0", "X2-0"), ("X1-0", "X3-0")),
        )
    ]
    second = AZD71.replace('"P"', '"Q"')
    assert explored(AZD71 + second + "km = 3\nred_rate = 50") == explored(AZD71)
    assert len(explored(AZD71 + second + "annulation_limit = 5")) == 2 * len(explored(AZD71))
    timed = explored(AZD71 + second + "closing_time = 5")
    assert "Q, trains and switch-off" in timed and "Q, trains and failed sections" not in timed
    assert sorted(explored(AZD71 + "tracks = 16")) == sorted([*explored(AZD71), "P, tracks 1 and 2"])


def test_a_job_and_its_finding_can_be_sent_to_another_process(monkeypatch):
    FAULTS["the booms never lower"].plant(monkeypatch)
    jobs = jobs_of(described(VNPN + AZD71 + "barriers = true"))
    copies = pickle.loads(pickle.dumps(jobs))
    assert copies == jobs
    result = first_finding(copies)
    assert pickle.loads(pickle.dumps(result)).breach.detail == "P.road.booms is up, and must be lowering."


def test_only_the_checks_of_what_is_fitted_are_listed():
    def invariants(toml):
        station = described(toml)
        return Counter(
            check.invariant for check in unit_checks(station.vnpn, station.crossing, station.rules)
        )

    assert unit_checks(None, [], 2014) == []
    assert (invariants(VNPN)[7], invariants('[vnpn]\nradio = "none"\n' + VNPN)[7]) == (2, 1)
    assert set(invariants(AZD71)).isdisjoint(range(10, 14))
    assert {check.invariant for check in unit_checks(None, list(BOXES.values()), 2024)} > set(range(7, 16))
    assert (invariants(AZD71 + "barriers = true")[7], invariants(AZD71)[7]) == (1, 0)


def planted_station(tmp_path, monkeypatch, name):
    FAULTS[name].plant(monkeypatch)
    path = tmp_path / "station.toml"
    path.write_text(FAULTS[name].station)
    return path


def test_a_violation_never_overwrites_a_file_unasked(tmp_path, monkeypatch):
    station = planted_station(tmp_path, monkeypatch, "pre-ringing is skipped")
    before = station.read_text()
    result = invoke("verify", station, "--output", station)
    assert (result.exit_code, "VIOLATED" in result.stdout, station.read_text()) == (2, True, before)


def test_a_violation_is_reported_in_czech_and_its_scenario_still_plays(tmp_path, monkeypatch):
    station = planted_station(tmp_path, monkeypatch, "green ignores the exclusion")
    scenario = tmp_path / "found.scenario"
    report = invoke("verify", station, "--output", scenario, "--language", "cs").stdout
    assert "vnpn, zkušební jízdy na každém místě: " in report
    assert "\nPORUŠENO: " in report
    assert scenario.read_text().startswith("# Porušené pravidlo: ")
    assert invoke("simulate", station, scenario).exit_code == 1


def test_the_real_machines_pass_and_the_report_says_what_was_done(tmp_path):
    path = tmp_path / "station.toml"
    path.write_text(crossing.LIGHTS)
    result = invoke("verify", path)
    assert result.exit_code == 0
    for promised in (
        *(check.text for check in unit_checks(None, described(AZD71).crossing, 2014)),
        "Abstracted:",
    ):
        assert promised in result.stdout
    assert int(result.stdout.split("No violation in ")[1].split()[0]) > 1000
