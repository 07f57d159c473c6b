"""An attempt played again on the desk. Each browser has a station of its own, and moves its clock at will."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Executor, Future

from starlette.websockets import WebSocket

from panel.classroom.desks import ExerciseDesk
from panel.classroom.records import Json, Sitting
from panel.classroom.results import outcome
from panel.classroom.viewers import ONLOOKER
from panel.exercises.reading.library import Exercise
from panel.exercises.replay import Replay
from panel.live.clock import MAX_SPEED, Clock
from panel.live.runtime import Result, Runtime
from panel.web import limits
from panel.web.office import OfficeConnection
from panel.web.viewer import RefusedError
from state_machines.station import Station
from state_machines.texts import say

_FRAME_SECONDS = 0.1


class Player(Runtime):
    """It needs no thread of its own: whoever reads it first brings it to the clock's time."""

    def __init__(self, exercise: Exercise, recording: Json, worker: Executor) -> None:
        self.replay = Replay(exercise, recording)
        super().__init__(self.replay.attempt.station)
        self._worker = worker
        self.go_to(0, speed=0)

    def go_to(self, moment: int, speed: float) -> None:
        clock = Clock(moment)
        clock.set_speed(speed)
        self.clock = clock

    def call(self, read: Callable[[Station], Result]) -> Future[Result]:
        def job() -> Result:
            if self.clock.now() >= self.replay.duration:
                self.go_to(self.replay.duration, speed=0)
            self.station = self.replay.seek(self.clock.now())
            return read(self.station)

        return self._worker.submit(job)


class ReplayConnection(OfficeConnection):
    """Its first state has `replay`. One with `is_rewound` starts the journal afresh."""

    def __init__(self, player: Player, sitting: Sitting, socket: WebSocket) -> None:
        desk = ExerciseDesk(player, player.replay)
        super().__init__(desk, ONLOOKER, socket)
        self._dated = desk.dated
        self.handlers["play"] = self._on_play
        self._player = player
        self._sitting = sitting
        self._station: Station | None = None
        self._values: dict[str, str] = {}
        self._records_told = 0
        self._next_frame: asyncio.TimerHandle | None = None

    def read_state(self, station: Station) -> Json:
        state = super().read_state(station)
        if self._station is None:
            state["replay"] = outcome(self._sitting, self.language) | {"marks": self._marks()}
        if station is not self._station:
            self._station, self._records_told, state["is_rewound"] = station, 0, True
        before, self._values = self._values, station.snapshot()
        state["values"] = {name: value for name, value in self._values.items() if before.get(name) != value}
        return state | {"journal": self._new_rows()}

    async def send(self, message: Json) -> None:
        await super().send(message)
        if message.get("speed"):
            if self._next_frame:
                self._next_frame.cancel()
            self._next_frame = self._loop.call_later(_FRAME_SECONDS, self.wake)

    def _new_rows(self) -> list[list[object]]:
        records = self._player.replay.records
        new, self._records_told = records[self._records_told :], len(records)
        return self.rows_shown(self._dated(new[-limits.JOURNAL_ROWS :]))

    def _marks(self) -> list[Json]:
        """The moments worth jumping to."""
        duties = self._sitting.result["duties"] if self._sitting.result else []
        done = [
            {"at": each["done"], "kind": "done", "text": each["text"][self.language]}
            for each in duties
            if each["verdict"] == "done"
        ]
        found = [
            {"at": each["at"], "kind": "finding", "text": f"{each['what']} {each['right']}"}
            for each in outcome(self._sitting, self.language)["findings"]
        ]
        return sorted([*done, *found], key=lambda mark: mark["at"])

    async def _on_play(self, message: Json) -> None:
        moment, speed = message.get("at", self._player.clock.now()), message.get("speed")
        if type(moment) is not int or type(speed) is not int or not 0 <= speed <= MAX_SPEED:
            raise RefusedError(say("A replay needs a time in milliseconds, and a speed from 0 to 60."))
        self._player.go_to(min(max(moment, 0), self._player.replay.duration), speed)
        self.wake()
