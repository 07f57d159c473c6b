"""Plays an attempt, and records all that its replay shows. `film` describes the result."""

from collections.abc import Iterator, Sequence
from typing import Any

from panel.classroom.desks import ExerciseDesk
from panel.classroom.records import Json
from panel.classroom.viewers import ONLOOKER
from panel.exercises.replay import Replay
from panel.live.runtime import Runtime
from panel.office.view import describe_forms, office_view
from panel.trains.view import field_view
from panel.web.connection import latest_outcomes
from state_machines.timers import SECOND

_FRAME = SECOND  # playback draws a train between two frames


def desk_of(replay: Replay, language: str) -> Json:
    """What a browser needs to draw the desk and the office."""
    station = replay.attempt.station
    description = ExerciseDesk(Runtime(station), replay).description(ONLOOKER, language)
    return {"description": description, "forms": describe_forms(station, language)}


def film_of(replay: Replay, languages: Sequence[str]) -> Json:
    """Takes a replay that is still at its start."""
    station, office = replay.attempt.station, replay.attempt.office
    film = {"values": station.snapshot(), "time_at_zero": office.time().isoformat(), "frame": _FRAME}
    changes = {language: _Changes() for language in languages}
    frames: list[tuple[int, list[Json]]] = []
    revision = None
    for moment in _moments(replay):
        field = field_view(replay.seek(moment))
        if field:
            _add_frame(frames, moment, field["trains"], moment % _FRAME == 0 or moment == replay.duration)
        for language, told in changes.items():
            told.note(moment, "clock", office.time().time().isoformat("minutes"))
            told.note(moment, "outcomes", latest_outcomes(field, language) if field else [])
            if revision != office.revision:
                for name, value in office_view(station, language).items():
                    told.note(moment, f"view.{name}", value)
        revision = office.revision
    return film | {
        "duration": replay.duration,
        "rows": [list(record) for record in replay.records],
        "trains": frames or None,
        "office": {language: told.changes for language, told in changes.items()},
    }


def _moments(replay: Replay) -> Iterator[int]:
    """Each at which anything can change: a step, a timer or a frame."""
    steps = iter(sorted({at for at, _ in replay.recording["steps"]}))
    moment = next_step = 0
    while moment < replay.duration:
        yield moment
        while next_step <= moment:
            next_step = next(steps, replay.duration)
        wake = replay.attempt.station.next_wake() or replay.duration
        moment = min(next_step, max(wake, moment + 1), moment - moment % _FRAME + _FRAME, replay.duration)
    yield replay.duration


def _add_frame(frames: list[tuple[int, list[Json]]], moment: int, trains: list[Json], is_due: bool) -> None:
    def without(keys: Sequence[str], frame: list[Json]) -> list[Json]:
        return [{key: value for key, value in train.items() if key not in keys} for train in frame]

    trains = without(("head", "tail"), trains)
    can_wait = () if is_due else ("path", "speed")
    if not frames or without(can_wait, trains) != without(can_wait, frames[-1][1]):
        frames.append((moment, trains))


class _Changes:
    """Calls and books grow at one end, so only what is new in a list is kept."""

    def __init__(self) -> None:
        self.changes: list[list[object]] = []
        self._latest: Json = {}

    def note(self, moment: int, name: str, value: Any) -> None:
        old = self._latest.get(name)
        if name in self._latest and value == old:
            return
        self._latest[name] = value
        if isinstance(value, list) and isinstance(old, list):
            dropped = next(n for n in range(len(old) + 1) if old[n:] == value[: len(old) - n])
            self.changes.append([moment, name, value[len(old) - dropped :], dropped])
        else:
            self.changes.append([moment, name, value])
