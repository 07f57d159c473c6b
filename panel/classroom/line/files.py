"""Each station's copy of the chosen station file, and each shift's exercise. Both are ordinary files."""

import tomllib
from collections.abc import Iterator, Mapping, Set
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

import tomlkit

from panel.classroom.exams.files import read_station
from panel.classroom.line.courses import Courses
from panel.classroom.line.timetable import NEIGHBOURS_NOTICE, plan_trains
from panel.classroom.line_records import Call, LinePlan, PlannedTrain, Working
from panel.classroom.uploads import packed, text_of
from panel.exercises.generation.draft import Draft, Happening
from panel.exercises.reading.library import Exercise, exercise_of_text
from panel.office.calendar import SIMULATED_START
from panel.office.line.dealings import AGREED, NAMED, RUNNING, Dealings
from panel.office.line.inheriting import Inherit
from panel.office.line.steps import LINES
from state_machines.interlocking.track import LEFT, RIGHT
from state_machines.texts import Text, joined, say
from state_machines.timers import MINUTE, SECOND

STATION_FILE = "line-station-{}.toml"
GRACE = 10  # minutes after the timetable, for trains that are late
_CLOCK = 8 * 60
_DWELL = "30s"
# Invented. Their initials differ, which helps on the telephone.
_NAMES = (
    "Adamovice", "Bělá Hůrka", "Cetkovice", "Dubinka", "Habřina", "Chlumek", "Jasenná", "Klenová", "Lipina",
    "Mokřiny", "Nivka", "Ostrůvek", "Pasečná", "Rokytná", "Smrčina", "Topolná",
)  # fmt: skip
_BRIEFING = say(
    "You are the dispatcher at {station}, between {left} and {right}. Run the trains of your timetable, and "
    "agree each of them with your neighbours. You are judged only on your own acts: a train that a "
    "neighbour holds up costs you nothing."
)
_AGREED = {
    (True, NAMED): say("Train {train} has been named to {neighbour}, which has not yet answered."),
    (True, AGREED): say("Train {train} to {neighbour} has been agreed."),
    (True, RUNNING): say("Train {train} has left for {neighbour}, and is not yet reported."),
    (False, NAMED): say("{neighbour} waits for your answer about train {train}."),
    (False, AGREED): say("Train {train} from {neighbour} has been agreed."),
    (False, RUNNING): say("Train {train} is on its way from {neighbour}."),
}


class Progress(NamedTuple):
    """How far the timetable has got at a station when a shift begins there."""

    since: int = 0
    gone: Set[str] = frozenset()
    standing: Mapping[str, str] = {}  # by train, the step that puts it there
    dealings: Mapping[str, Dealings] = {}  # by line


@lru_cache(8)
def courses_of(station: str) -> Courses | None:
    """`station` is its file, in base64. None if trains cannot run through it both ways."""
    plan = read_station(station)[0].plan
    return (Courses(plan) or None) if plan else None


def plan_line(courses: Courses, workings: list[Working], minutes: int, density: int, seed: int) -> LinePlan:
    size, taken = len(workings) - 1, {line.neighbour for line in courses.layout.lines.values()}
    names = sorted(_NAMES, key=lambda name: name in taken)[: size + 2]
    trains = plan_trains(courses, size, minutes, density, seed)
    minutes = max([minutes, *(each.leaves or each.calls[-1].arrives or 0 for each in trains)])
    return LinePlan(names=names, workings=workings, clock=_CLOCK, minutes=minutes, trains=trains)


class LineFiles:
    def __init__(self, station: str, plan: LinePlan) -> None:
        courses = courses_of(station)
        assert courses
        self.plan, self.courses = plan, courses
        self.stations = [self._station(station, place) for place in range(plan.size)]  # in base64
        self._read = [read_station(each) for each in self.stations]

    def linked(self, place: int) -> dict[str, tuple[int, str]]:
        """For each of its lines to another desk: that station, and its own name for the line."""
        lines_towards = self.courses.lines_towards
        return {
            own: (place + side, other)
            for side in (LEFT, RIGHT)
            if 0 <= place + side < self.plan.size
            for own, other in zip(lines_towards(side), lines_towards(-side), strict=True)
        }

    def exercise(self, place: int, text: str, name: str) -> Exercise:
        return exercise_of_text(text, name, *self._read[place])

    def exercise_text(self, place: int, progress: Progress, stays_open: bool) -> str:
        """One that `stays_open` does not end when its work is done."""
        plan, since = self.plan, progress.since // SECOND
        limit = max((plan.minutes + GRACE) * 60 - since, 1)
        draft = Draft(setup=list(progress.standing.values()))
        draft.setup += (
            Inherit(LINES, name, each.stored()).as_step() for name, each in progress.dealings.items()
        )
        for train in plan.trains:
            call = train.call_at(place)
            if not call or train.name in progress.gone or train.name in progress.standing:
                continue
            if call.arrives is None:
                stop = self.courses.of[train.direction].exit.id
                draft.setup.append(self.standing_step(train, call, stop, progress.since))
            else:
                # As soon as it is anywhere on the line, because a neighbour may send it early.
                second = max(((train.enters or 0) - NEIGHBOURS_NOTICE) * 60, since)
                draft.events.append(Happening(second - since, (self._coming_step(train, call, second),)))
        if stays_open:
            draft.events.append(Happening(limit))
        left, name, right = (plan.name_of(place + side) for side in (LEFT, 0, RIGHT))
        keys = {
            "format": 1,
            "station": STATION_FILE.format(place + 1),
            "title": say("On the line: {station}", station=name),
            "briefing": joined(
                [_BRIEFING.filled(station=name, left=left, right=right), *self._agreed(place, progress)]
            ),
            "level": 2,
            "limit": f"{limit}s",
        }
        clock = datetime.combine(SIMULATED_START, datetime.min.time()) + timedelta(
            minutes=plan.clock, seconds=since
        )
        head = tomlkit.dumps({"clock": clock.time(), "linked": list(self.linked(place))})
        return head + draft.text(keys)  # type: ignore[arg-type]

    def _agreed(self, place: int, progress: Progress) -> Iterator[Text]:
        for name, dealings in progress.dealings.items():
            neighbour = self.plan.name_of(self.linked(place)[name][0])
            for run in dealings.runs:
                yield _AGREED[run.is_ours, run.stage].filled(train=run.train, neighbour=neighbour)

    def standing_step(self, train: PlannedTrain, call: Call, stop: str, since: int) -> str:
        words = ["train", train.name, "at", stop, train.keys, *self._onward(train, call, since // SECOND)]
        return " ".join(filter(None, words))

    def _coming_step(self, train: PlannedTrain, call: Call, second: int) -> str:
        assert call.arrives is not None
        stops = call.arrives != call.departs
        words = [
            *("train", train.name, "from", self.courses.of[train.direction].line_in, train.keys),
            f"track={call.track}" if call.track else "",
            f"arrives={max(call.arrives * 60 - second, 0)}s" if stops else "",
            f"dwell={_DWELL}" if stops and call.track and train.name.startswith("Os") else "",
            *self._onward(train, call, second),
        ]
        return " ".join(filter(None, words))

    def _onward(self, train: PlannedTrain, call: Call, second: int) -> Iterator[str]:
        if call.departs is not None:
            yield f"to={self.courses.of[train.direction].line_out}"
            yield f"departs={max(call.departs * MINUTE // SECOND - second, 0)}s"

    def _station(self, station: str, place: int) -> str:
        plan, courses = self.plan, self.courses
        data = tomllib.loads(text_of({"station.toml": station}, "station.toml"))
        data["name"] = plan.name_of(place)
        data.pop("timetable", None)
        sections = dict(zip(courses.layout.sections, data["layout"]["section"], strict=True))
        for side in (LEFT, RIGHT):
            working = plan.workings[place + (side == RIGHT)]
            for name in courses.lines_towards(side):
                section, is_out = sections[name], name == courses.of[side].line_out
                if str(section.get("working", "")).lower() != working:
                    section.pop("fittings", None)
                for key in ("one_way", "reclear"):
                    section.pop(key, None)
                if str(section.get("detection", "")).lower() == "none":
                    del section["detection"]
                section |= {"line": plan.name_of(place + side), "working": working}
                section["priority"] = is_out if courses.is_double else side == RIGHT
                if courses.is_double:
                    section["one_way"] = "out" if is_out else "in"
        return packed(tomlkit.dumps(data).encode())
