"""The parts of a station's verification, each a list of jobs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from panel.station.file import StationFile
from panel.verify.job import Job
from panel.verify.units.plan import ABSTRACTIONS, TourJob, unit_checks, unit_jobs
from panel.verify.watchers.invariants import Check
from state_machines.texts import Text, say

UNITS, LINES, ROUTES, TRAINS = "units", "lines", "routes", "trains"
PARTS = (UNITS, LINES, ROUTES, TRAINS)
STEPS = 8000
_TAGGED_STEPS = 400
_OF_ROUTES = (
    say(
        "Routes are taken one and two at a time, with up to two movements. A movement has any length and any "
        "pace, and is placed only by the sections that it occupies."
    ),
    say(
        "Any timer may end next, unless one that started no later is no longer. A train that has seen a "
        "signal clear may still pass it for 3 min, and a shunt for 1 min."
    ),
    say(
        "Faults and early emergency releases are tried only with a route alone, and restarts with a "
        "run-through too. A section fails once, under one movement that covers at most two sections."
    ),
    say("Random trains brake at 0.6 m/s² or better, and reverse only where they then face a signal."),
)


class Part(NamedTuple):
    title: Text
    is_exhaustive: bool
    jobs: Sequence[Job]
    checks: Sequence[Check]
    abstractions: Sequence[Text] = ()
    left_out: int = 0  # jobs that a large station does not get


def parts_of(
    station: StationFile,
    chosen: Sequence[str] = PARTS,
    seed: int = 0,
    steps: int = STEPS,
    is_whole: bool = False,
) -> list[Part]:
    parts = [
        *(_of_units(station) if UNITS in chosen else ()),
        *(_of_lines(station) if LINES in chosen else ()),
        *_of_layout(station, chosen, seed, steps, is_whole),
    ]
    return [part for part in parts if part.jobs]


def _of_units(station: StationFile) -> Iterator[Part]:
    jobs = unit_jobs(station.vnpn, station.fitted_crossings, station.rules)
    checks = unit_checks(station.vnpn, station.fitted_crossings, station.rules)
    walks = [job for job in jobs if isinstance(job, TourJob)]
    passes = [job for job in jobs if not isinstance(job, TourJob)]
    yield Part(say("fixed walks at each detection place and crossing"), False, walks, checks)
    yield Part(say("the VNPN and each kind of crossing"), True, passes, checks, ABSTRACTIONS)


def _of_lines(station: StationFile) -> Iterator[Part]:
    if not (station.plan and station.plan.layout.workings):
        return
    from panel.verify.lines import passes, search
    from panel.verify.subject import LayoutSubject
    from panel.verify.watchers.line.checks import checks_of

    subject = LayoutSubject(station, station.plan)
    jobs = [search.LineJob(subject, each) for each in passes.line_passes(station.plan, subject.element_ids())]
    title = say("both ends of each worked line")
    yield Part(title, True, jobs, checks_of(station.plan.layout), passes.ABSTRACTIONS)


def _of_layout(
    station: StationFile, chosen: Sequence[str], seed: int, steps: int, is_whole: bool
) -> Iterator[Part]:
    if not station.plan:
        return
    # Imported only for a station with a layout: start-up time counts.
    from panel.verify.routes import search
    from panel.verify.routes.bounds import shares_of
    from panel.verify.subject import LayoutSubject
    from panel.verify.traffic import run, sample, tags
    from panel.verify.watchers.layout_watch import checks_of

    subject = LayoutSubject(station, station.plan)
    if ROUTES in chosen:
        checks = [*checks_of(station.plan.layout, has_real_trains=False), *search.CHECKS]
        shares = shares_of(station.plan, subject.element_ids(), seed, is_whole)
        titles = (say("each route alone"), say("each pair of routes that share anything"))
        for title, share, notes in zip(titles, shares, (_OF_ROUTES[:3], ()), strict=True):
            searches = [search.RouteJob(subject, each, share.most_states) for each in share.passes]
            yield Part(title, True, searches, checks, notes, share.left_out)
    if TRAINS in chosen:
        checks = [*checks_of(station.plan.layout, has_real_trains=True), run.REST]
        title = say("random operation with real trains, seed {seed}", seed=seed)
        jobs: list[Job] = [*sample.sample_jobs(subject, seed, steps)]
        if jobs and station.plan.layout.is_z1:
            jobs.append(tags.TagJob(subject, seed, min(steps, _TAGGED_STEPS)))
            checks.append(tags.LOCKS_NOTHING)
        yield Part(title, False, jobs, checks, _OF_ROUTES[3:])
