"""Served desks, as a class needs them."""

import threading
from collections.abc import Hashable, Sequence
from typing import ClassVar

from hw.patterns import Patterns
from panel.classroom.viewers import EXAMINEE
from panel.exercises.replay import Replay
from panel.i18n.language import translate
from panel.live.journal.database import Row
from panel.live.runtime import Runtime, Update
from panel.web.description import Json
from panel.web.served_desk import ServedDesk
from panel.web.viewer import Viewer
from state_machines.events import Record
from state_machines.texts import say

_NO_EXPLANATION = say("There are no explanations in an exam.")
_DESCRIPTIONS_KEPT = 64


class ClassDesk(ServedDesk):
    """Desks of one station share a description: laying out thirty alike would keep a class waiting."""

    _shared: ClassVar[dict[Hashable, tuple[object, Json]]] = {}
    _describing = threading.Lock()

    def description(self, viewer: Viewer, language: str) -> Json:
        key = id(self.station_file), self.runtime.wired, viewer, language
        with self._describing:
            if key not in self._shared:
                if len(self._shared) >= _DESCRIPTIONS_KEPT:
                    self._shared.clear()
                whole = super().description(viewer, language)
                shown = _for_an_exam(whole, language) if viewer == EXAMINEE else whole
                # The station file is kept beside it, so that no other can take its id.
                self._shared[key] = self.station_file, shown
            return self._shared[key][1]


class ExerciseDesk(ClassDesk):
    """Its journal goes by the office's clock, as its books do, and starts with what was played so far."""

    def __init__(self, runtime: Runtime, replay: Replay, patterns: Patterns | None = None) -> None:
        attempt = replay.attempt
        self._name = attempt.station.name
        self._time_at_zero = round(attempt.office.time().timestamp() * 1000) - attempt.station.now
        super().__init__(runtime, attempt.exercise.station_file, self.dated(replay.records), patterns)

    def rows_of(self, update: Update) -> list[Row]:
        return self.dated(update.records)

    def dated(self, records: Sequence[Record]) -> list[Row]:
        return [
            Row(self._time_at_zero + at, at, self._name, name, value, english)
            for at, name, value, english in records
        ]


def _for_an_exam(description: Json, language: str) -> Json:
    """An explanation says what a lamp asks of the dispatcher, and that is a hint."""
    blank = {"explanation": translate(_NO_EXPLANATION, language), "article": ""}
    elements = {name: each | blank for name, each in description["elements"].items()}
    on_the_desk = {each["unit"] for each in elements.values()}
    units = [each for each in description["units"] if each["id"] in on_the_desk]
    return description | {"elements": elements, "units": units}
