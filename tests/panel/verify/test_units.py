"""`verify` passes the real machines, and finds faults planted in them."""

import pytest

from panel.verify.units.explorer import REST_REACHABLE, Explorer
from panel.verify.units.plan import unit_jobs
from panel.verify.units.subject import Subject
from panel.verify.watchers import crossing as crossing_rules
from panel.verify.watchers import vnpn as vnpn_rules
from state_machines.chart import TIMEOUT, Chart
from state_machines.crossing import indications, road, track
from state_machines.crossing.unit import Crossing
from state_machines.vnpn import charts, place
from state_machines.vnpn.unit import Vnpn
from tests.support.command import invoke
from tests.support.stations import described

VNPN = '[[vnpn.throat]]\nid = "T"\nplaces = ["X"]\n'
CROSSING = '[[crossing]]\nid = "P"\ntype = "azd71"\nbarriers = true\n'


def rerouted(module, name, source, trigger, target):
    chart = getattr(module, name)
    rows = [row for row in chart.rows if row[:2] != (source, trigger)]
    return module, name, Chart(chart.title, chart.states, rows + [(source, trigger, target)] * bool(target))


def rewired(owner, name, change):
    real = getattr(owner, name)
    return owner, name, lambda unit: real(unit) | change(unit)


def station_file(tmp_path, toml):
    path = tmp_path / "station.toml"
    path.write_text(f'format = 1\nname = "Test"\n{toml}')
    return path


PLANTED = {
    "a wheel that rocks back still counts": (
        VNPN,
        rerouted(place, "WHEEL_SENSOR", "free", "b", "forward.only_b"),
        vnpn_rules.NO_FALSE_NPN,
        ["set X.sensor_b on", "set X.sensor_b off"],
    ),
    "a standing alarm hides the next train": (
        VNPN,
        rerouted(place, "PLACE", "alarm.standing", "overrun", None),
        vnpn_rules.NONE_MISSED,
        None,
    ),
    "green ignores the exclusion": (
        VNPN,
        rewired(
            Vnpn,
            "outputs",
            lambda unit: {"vnpn.ready": "on"} if unit.port.is_active("vnpn.T.exclude") else {},
        ),
        vnpn_rules.HONEST_GREEN,
        ["push vnpn.T.exclude"],
    ),
    "two transmissions run together": (
        VNPN,
        rerouted(charts, "RADIO", "sending.more", TIMEOUT, "sending.last"),
        vnpn_rules.SHORT_RADIO,
        None,
    ),
    "the siren runs a millisecond too long": (
        VNPN,
        (charts, "SIREN_LIMIT", 60_002),
        vnpn_rules.SHORT_SIREN,
        None,
    ),
    "green stays lit beside red": (
        CROSSING,
        rewired(indications, "box", lambda unit: {"ready": "on"}),
        crossing_rules.HONEST_GREEN,
        ["push P.open"],
    ),
    "white shows during annulation": (
        CROSSING,
        rewired(indications, "road", lambda unit: {} if unit.road.is_warning else {"road.white": "flashing"}),
        crossing_rules.HONEST_WHITE,
        None,
    ),
    "a vehicle appearing at the road is ignored": (
        CROSSING,
        rerouted(track, "TRACK", "idle", "other", None),
        crossing_rules.TRAINS_WARN,
        ["occupy P.1.b"],
    ),
    "pre-ringing is skipped": (
        CROSSING,
        rerouted(road, "CYCLE", "rest", "demand", "demand.closing"),
        crossing_rules.PRE_RINGING,
        ["occupy P.1.a"],
    ),
    "the booms never come up": (
        CROSSING,
        rerouted(road, "BOOMS", "raising", TIMEOUT, "raising"),
        REST_REACHABLE,
        ["occupy P.1.a", "wait 20s"],
    ),
}


@pytest.mark.parametrize(("toml", "fault", "rule", "shortest"), PLANTED.values(), ids=PLANTED)
def test_a_planted_fault_is_found_and_its_scenario_shows_it(
    tmp_path, monkeypatch, toml, fault, rule, shortest
):
    station, scenario = station_file(tmp_path, toml), tmp_path / "found.scenario"
    with monkeypatch.context() as planted:
        planted.setattr(*fault)
        result = invoke("verify", station, "--output", scenario)
        assert (result.exit_code, f"VIOLATED: {rule.text}." in result.stdout) == (1, True), result.stdout
        _, *steps, last = scenario.read_text().splitlines()
        assert steps == (shortest or steps)
        assert invoke("simulate", station, scenario).exit_code == (0 if last == "show" else 1)
    assert invoke("simulate", station, scenario).exit_code == 0


def test_a_violation_never_overwrites_a_file_unasked(tmp_path, monkeypatch):
    toml, fault, *_ = PLANTED["pre-ringing is skipped"]
    monkeypatch.setattr(*fault)
    station = station_file(tmp_path, toml)
    before = station.read_text()
    result = invoke("verify", station, "--output", station)
    assert (result.exit_code, "VIOLATED" in result.stdout, station.read_text()) == (2, True, before)


def test_a_violation_is_reported_in_czech_and_its_scenario_still_plays(tmp_path, monkeypatch):
    toml, fault, *_ = PLANTED["green ignores the exclusion"]
    monkeypatch.setattr(*fault)
    station, scenario = station_file(tmp_path, toml), tmp_path / "found.scenario"
    report = invoke("verify", station, "--output", scenario, "--language", "cs").stdout
    assert "X: snímač, poruchy, Výluka a tlačítka: " in report
    assert "\nPORUŠENO: " in report
    assert scenario.read_text().startswith("# Porušené pravidlo: ")
    assert invoke("simulate", station, scenario).exit_code == 1


def test_the_real_machines_pass_and_the_report_says_what_was_done(tmp_path):
    result = invoke("verify", station_file(tmp_path, VNPN + CROSSING.replace("true", "false")))
    assert result.exit_code == 0
    for promised in (
        *vnpn_rules.VnpnWatcher.rules,
        *crossing_rules.CrossingWatcher.rules,
        "Abstracted:",
        "[1/8]",
    ):
        assert getattr(promised, "text", promised) in result.stdout
    assert int(result.stdout.split("No violation in ")[1].split()[0]) > 1000


@pytest.mark.parametrize(
    ("toml", "title"),
    [
        ("rules = 2024\n[vnpn]\nlatch_faults = true\n" + VNPN, "X: lost pins and journal"),
        ("rules = 2024\n" + VNPN, "X: pulses and held buttons"),
        ('[[crossing]]\nid = "P"\ntype = "new"\ntracks = 2\nquiet_per_track = true', "tracks 1 and 2"),
    ],
)
def test_other_options_pass(toml, title):
    station = described(toml)
    jobs = {job.plan.title: job for job in unit_jobs(station.vnpn, station.crossing, station.rules)}
    result = jobs[title].run()
    assert result.breach is None
    assert result.states > 50


def test_every_state_of_every_crossing_chart_is_visited():
    station = described(CROSSING + "long_warning_limit = 60")
    visited, declared = set(), set()
    for job in unit_jobs(None, station.crossing, station.rules):
        subject, plan = Subject(Crossing(job.options, job.rules)), job.plan
        declared |= {state for machine in subject.unit.port.machines for state in machine.chart.states}
        if "failed sections" not in plan.title:
            Explorer(subject, plan, lambda s=subject: visited.update(s.save().states)).run()
    assert declared - visited == {"switched_off"}  # an AŽD 71 box has no such button
