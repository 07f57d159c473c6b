"""A line, as the pages show it. Times are the line's milliseconds, except a timetable's own minutes."""

from collections.abc import Mapping

from panel.classroom.line.files import courses_of
from panel.classroom.line.post import Post
from panel.classroom.line.railway import Railway
from panel.classroom.line.tracing import borders
from panel.classroom.line_records import Line, LinePlan, PlannedTrain, Point
from panel.classroom.records import Json
from panel.classroom.store import Store
from panel.office.message import DAY, clock
from state_machines.interlocking.track import LEFT, RIGHT
from state_machines.timers import MINUTE

_HOLDERS = {"us": 1, "them": -1, "none": 0}


def summary(line: Line) -> Json:
    return {
        "number": line.number,
        "title": line.title,
        "names": line.plan.names,
        "mode": line.mode,
        "began": line.began,
        "is_over": line.is_over,
    }


def stored(line: Line, store: Store) -> Json:
    plan = line.plan
    return summary(line) | {
        "phase": "ended",
        "workings": plan.workings,
        "clock": plan.clock,
        "minutes": plan.minutes,
        "now": line.now,
        "edges": [line.edges[0], plan.size - 1 + line.edges[1]],
        "planned": [_planned(each, line) for each in plan.trains],
        "runs": line.runs,
        "worked_by": [list(dict.fromkeys(_names(store, each))) for each in line.worked_by],
    }


def edges_of(station: str) -> tuple[float, float]:
    courses = courses_of(station)
    assert courses
    return borders(courses)[LEFT], borders(courses)[RIGHT]


def live(railway: Railway, seated: Mapping[int, Json], waiting: Mapping[int, Json]) -> Json:
    posts, tracing = railway.posts, railway.tracing
    trains = [
        {
            "name": name,
            "at": round(tracing.position(train, place), 4),
            "direction": train.body.direction,
            "is_moving": train.is_moving,
        }
        for place, post in enumerate(posts)
        for name, train in post.attempt.office.world.trains.items()
    ]
    stations = [
        {"student": seated.get(place), "waiting": waiting.get(place), "has_failed": bool(post.error)}
        for place, post in enumerate(posts)
    ]
    lines_towards = railway.files.courses.lines_towards
    stretches = [
        [_track(post, name, side) for name in lines_towards(side)]
        for post, side in ((posts[0], LEFT), *((post, RIGHT) for post in posts))
    ]
    runs = {name: list(points) for name, points in tracing.runs.items()}
    return {"now": railway.now, "runs": runs, "trains": trains, "stations": stations, "stretches": stretches}


def for_a_desk(number: int, plan: LinePlan, place: int, seated: Mapping[int, Json]) -> Json:
    def time(minute: int | None) -> str | None:
        return None if minute is None else clock((plan.clock + minute) % DAY)

    calls = [(train, call) for train in plan.trains if (call := train.call_at(place))]
    return {
        "number": number,
        "station": plan.name_of(place),
        "neighbours": [
            {
                "station": plan.name_of(place + side),
                "student": seated.get(place + side, {}).get("name"),
                "working": plan.workings[place + (side == RIGHT)],
            }
            for side in (LEFT, RIGHT)
        ],
        "timetable": [
            {
                "train": train.name,
                "from": None if call.arrives is None else plan.name_of(place - train.direction),
                "to": None if call.departs is None else plan.name_of(place + train.direction),
                "arrives": time(call.arrives),
                "departs": time(call.departs),
                "track": call.track,
            }
            for train, call in sorted(calls, key=lambda each: each[1].arrives or 0)
        ],
    }


def _names(store: Store, sittings: list[int]) -> list[str]:
    """A removed student's name is nowhere."""
    kept = filter(None, map(store.sittings.get, sittings))
    return [student.name for each in kept if (student := store.students.get(each.student))]


def _planned(train: PlannedTrain, line: Line) -> Json:
    first, last = (line.edges[0], line.plan.size - 1 + line.edges[1])[:: train.direction]
    minutes = [
        (train.enters, first),
        *((minute, call.place) for call in train.calls for minute in (call.arrives, call.departs)),
        (train.leaves, last),
    ]
    points: list[Point] = [(minute * MINUTE, at) for minute, at in minutes if minute is not None]
    calls = [each.model_dump() for each in train.calls]
    return {"name": train.name, "direction": train.direction, "points": points, "calls": calls}


def _track(post: Post, name: str, side: int) -> Json:
    """One track of a stretch, from the station that has it on that `side`. A direction of 0 is none."""
    worked, station = post.lines.worked[name], post.station
    return {
        "is_by_telephone": worked.dealings.is_by_telephone,
        "block": station[f"{name}.block"] if worked.block else None,
        "consent": _HOLDERS[station[f"{name}.holder"]] * side if worked.block else 0,
        "runs": [
            {
                "train": run.train,
                "direction": side if run.is_ours else -side,
                "stage": run.stage,
                "is_offer": run.is_offer,
            }
            for run in worked.dealings.runs
        ],
    }
