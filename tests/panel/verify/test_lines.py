"""`verify` on worked lines: it passes the real blocks, and finds faults planted in them."""

import pickle
import tomllib

import pytest

from panel.scenario.script import ExpectationError
from panel.station.file import StationFile
from panel.verify.lines import search
from panel.verify.plan import LINES, ROUTES, TRAINS, parts_of
from panel.verify.watchers.line import checks
from panel.verify.watchers.line.admission import AdmissionWatcher
from panel.verify.watchers.line.watcher import LineWatch
from state_machines.block.unit import Block
from state_machines.elements import Kind
from tests.support.command import invoke
from tests.support.planted import line
from tests.support.stations import powered, run


def loaded(text):
    return StationFile.model_validate(tomllib.loads(text))


def jobs_of(text, title, parts=(LINES, TRAINS), **options):
    jobs = [job for part in parts_of(loaded(text), parts, **options) for job in part.jobs]
    # A title that ends so is meant before one that goes on.
    return [job for job in jobs if job.title.endswith(title)] or [job for job in jobs if title in job.title]


def finding(fault):
    """With a scenario that fails at its last line, and no sooner."""
    found = jobs_of(fault.station, fault.found_by)[0].run()
    assert found.breach and found.steps[0] == "neighbour W manual"
    station = powered(loaded(fault.station))
    run(station, "\n".join(found.steps))
    with pytest.raises(ExpectationError):
        run(station, found.breach.expectation)
    return found


def silence_the_account(patch):
    patch.setattr(LineWatch, "_judge_block", lambda watch, moment: None)
    patch.setattr(LineWatch, "allows_departure", lambda watch: False)


@pytest.mark.parametrize("fault", line.FAULTS, ids=lambda fault: fault.name)
def test_a_planted_fault_is_found_and_its_scenario_shows_it(monkeypatch, fault):
    fault.plant(monkeypatch)
    found = finding(fault)
    assert found.breach.check.invariant == fault.invariant
    assert found.breach.check in checks.checks_of(loaded(fault.station).plan.layout)
    assert len(found.steps) <= 40


@pytest.mark.parametrize("fault", line.TWO_TRAINS, ids=lambda fault: fault.name)
def test_two_trains_on_a_line_are_found_from_the_vehicles_alone(monkeypatch, fault):
    fault.plant(monkeypatch)
    silence_the_account(monkeypatch)
    assert finding(fault).breach.check == checks.TWO_TRAINS


def test_a_block_with_no_way_back_is_found_from_the_states_alone(monkeypatch):
    line.NO_PROMPT(monkeypatch)
    silence_the_account(monkeypatch)
    found = jobs_of(line.RPB, line.BOTH_WAYS)[0].run()
    assert (found.breach.check, found.steps[-2:]) == (checks.WAY_BACK, ["set W.far.departure on", "wait 3s"])


@pytest.mark.parametrize(
    ("text", "title"),
    [(line.RPB, line.CLASH), (line.AH83, line.CLASH), (line.AH88, line.BOTH_WAYS)],
    ids=["rpb", "ah83", "ah88"],
)
def test_the_real_block_passes_and_every_state_of_its_chart_is_visited(monkeypatch, text, title):
    visited, real = set(), Block.outputs
    monkeypatch.setattr(Block, "outputs", lambda block: visited.add(block.state.phase) or real(block))
    (job,) = jobs_of(text, title)
    assert job.run().breach is None
    assert visited == set(job.subject.plan.layout.workings["W"].block.chart.states)


def test_each_line_gets_a_pass_for_every_fault_and_departure_and_its_watchers_see_no_link():
    jobs = pickle.loads(pickle.dumps(jobs_of(line.AH88_FITTED, "", [LINES])))
    catalogue = powered(loaded(line.AH88_FITTED)).catalogue
    faults = {each.id for each in catalogue.of_kind(Kind.FAULT) if each.role.startswith("line.")}
    assert {name for job in jobs for name in job.plan.faults} == {*faults, "W.fault", "V1.fault"}
    assert [job.plan.departure.name for job in jobs if job.plan.is_short] == ["S1–W", "S2–W"]
    job = jobs[-1]
    seen = search.Search(job.subject, search.Rig(job.subject.signalling()), job.plan)._scene.values
    assert "W.far.exit" in seen and set(seen) <= set(catalogue)


@pytest.mark.parametrize("text", [line.TELEPHONE, line.RPB, line.AH83_FITTED], ids=["telephone", "rpb", "z1"])
def test_the_search_of_routes_still_clears_a_departure_and_runs_over_it(text):
    (job,) = jobs_of(text, "S1–W: one movement", [ROUTES])
    (unworked,) = jobs_of(line.halt("none"), "S1–W: one movement", [ROUTES])
    result = job.run()
    assert result.breach is None and result.states >= unworked.run().states


def test_random_trains_run_both_ways_by_the_block(monkeypatch):
    headings, real = set(), AdmissionWatcher.observe

    def observe(watcher, moment):
        scene = watcher._scene
        headings.update(each.direction for each in scene.vehicles if ("let onto", each.name) in scene.notes)
        return real(watcher, moment)

    monkeypatch.setattr(AdmissionWatcher, "observe", observe)
    assert jobs_of(line.AH88_FITTED, "random", steps=500)[0].run().breach is None
    assert len(headings) == 2


def test_the_command_reports_a_line_and_writes_a_finding_that_replays(tmp_path, monkeypatch):
    path, scenario = tmp_path / "station.toml", tmp_path / "found.scenario"
    path.write_text(line.TELEPHONE)
    report = invoke("verify", path, "--part", "lines", "--jobs", "1").stdout
    assert "both ends of each worked line: " in report and "16. Not checked here: " in report
    path.write_text(line.RPB)
    line.FORGETFUL(monkeypatch)
    result = invoke(
        "verify", path, "--part", "lines", "--jobs", "1", "--output", scenario, "--language", "cs"
    )
    assert (result.exit_code, invoke("simulate", path, scenario).exit_code) == (1, 1)
    assert "17: Souhlas má nejvýše jedna stanice" in scenario.read_text()
