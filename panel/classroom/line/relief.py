"""What a shift leaves to the next one, which gets a new station.

The old station may be wrecked, crashed or in any disorder, so only its trains and its word to the
neighbours are carried over. No train is lost: one that was leaving goes on to the neighbour, one that was
coming in starts its way in again, and any other stands at its exit signal.
"""

from collections.abc import Set
from dataclasses import dataclass, field

from panel.classroom.line.files import LineFiles, Progress
from panel.classroom.line.post import Post
from panel.office.line.dealings import RUNNING, Dealings
from panel.office.line.letters import Handover
from panel.trains.train import Train
from state_machines.interlocking.layout import Signal

_STOCK = {"kind", "length", "axles", "speed", "acceleration", "braking", "radio"}
_MOST_RUNS = 8  # on one line; they must fit into a step
_SPEED = 20.0  # m/s; the next station lowers it to what its line allows


@dataclass
class Remains:
    gone: set[str]
    standing: dict[str, str] = field(default_factory=dict)
    leaving: dict[str, list[Handover]] = field(default_factory=dict)  # by line, like the next three
    coming: dict[str, list[Handover]] = field(default_factory=dict)
    unreported: dict[str, list[str]] = field(default_factory=dict)
    dealings: dict[str, Dealings] = field(default_factory=dict)

    def progress(self, since: int) -> Progress:
        return Progress(since, self.gone, self.standing, self.dealings)


def is_quiet(post: Post) -> bool:
    """No train moves here or awaits its odhláška from here, so a person can take over."""
    world, lines, plan = post.attempt.office.world, post.lines, post.attempt.office.directory.plan
    if plan and any(post.station[route.id] != "idle" for route in plan.routes):
        return False
    if any(train.is_moving or train.section in lines.worked for train in world.trains.values()):
        return False
    for name, line in lines.worked.items():
        dealings = line.dealings
        has_gone_over = line.block and dealings.is_by_telephone
        is_blocked_for_nothing = line.block and post.station[f"{name}.block"] != "free" and not dealings.runs
        owes_word = any(
            not run.is_departure_told and (dealings.is_by_telephone or run.left != run.time)
            if run.is_ours
            else run.train in lines.movements.latest
            for run in dealings.at(RUNNING)
        )
        if has_gone_over or is_blocked_for_nothing or owes_word:
            return False
    return True


def remains_of(post: Post, files: LineFiles, place: int, seen: Set[str], now: int) -> Remains:
    """`seen` are the trains that have ever been at that station."""
    linked, trains = files.linked(place), post.attempt.office.world.trains
    remains = Remains({*seen, *trains})
    stops: set[Signal] = set()
    for train in sorted(trains.values(), key=lambda each: each.section in files.courses.layout.lines):
        visit = post.lines.movements.visits.get(train)
        line_out = train.leaves_by or (visit.leaves_by if visit else "")
        if line_out in linked:
            remains.leaving.setdefault(line_out, []).append(_handover(train))
        elif line_out:
            continue
        elif train.section not in files.courses.layout.lines and (
            step := _standing(train, files, place, stops, now)
        ):
            remains.standing[train.name] = step
        elif train.request.where == "from":
            remains.gone.discard(train.name)
            if train.request.place in linked:
                remains.coming.setdefault(train.request.place, []).append(_handover(train))
    for name in linked:
        dealings = post.lines.worked[name].dealings
        remains.dealings[name] = copy = Dealings(dealings.working, dealings.stored())
        copy.runs = copy.runs[-_MOST_RUNS:]
        owed = [run for run in copy.at(RUNNING, is_ours=False) if run.train in remains.gone]
        if copy.is_by_telephone:
            last = copy.last if copy.last and not (copy.last.is_ours or copy.last.is_reported) else None
            remains.unreported[name] = [run.train for run in owed or filter(None, [last])]
        elif owed == copy.at(RUNNING):  # the block is about to be freed, which stands for the odhláška
            copy.clear_back(post.lines.worked[name].minute)
    return remains


def _handover(train: Train) -> Handover:
    return Handover(train.name, train.options.model_dump(include=_STOCK, exclude_defaults=True), _SPEED)


def _standing(train: Train, files: LineFiles, place: int, stops: set[Signal], now: int) -> str | None:
    """On its own track, or else on any other that is free. None for one that the timetable does not know."""
    planned = next((each for each in files.plan.trains if each.name == train.name), None)
    if not (planned and (call := planned.call_at(place))):
        return None
    courses = files.courses
    own, other = courses.of[planned.direction], courses.of[-planned.direction]
    ways = [own, *(each for each in courses.ways[planned.direction] if each.line_out == own.line_out)]
    taken = {each.before.section for each in stops}
    free = [each for each in ways if each.track and each.track not in taken]
    if not (way := min(free, key=lambda each: each.track == other.track != own.track, default=None)):
        return None
    stops.add(way.exit)
    return files.standing_step(planned, call, way.exit.id, now)
