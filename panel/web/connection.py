"""One browser's socket to one desk. docs/socket-protocol.md lists the messages.

Every state that is sent, the heartbeat too, is read on the core's thread. So a core that hangs looks like a
lost connection, and never like a quiet desk.
"""

import asyncio
import json
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from contextlib import suppress
from typing import Any

from starlette.websockets import WebSocket, WebSocketDisconnect, WebSocketState

from panel.i18n.language import translate
from panel.live.clock import MAX_SPEED
from panel.live.journal.database import Row
from panel.trains.view import field_view
from panel.web import limits
from panel.web.description import Json
from panel.web.outbox import Outbox
from panel.web.reasons import Reasons
from panel.web.served_desk import ServedDesk
from panel.web.texts import language_of
from panel.web.viewer import RefusedError, Viewer
from state_machines.station import Station
from state_machines.texts import Text, say
from state_machines.unit import StepError

# Lets one message take a whole burst of changes, and leaves the core's thread to the lamps.
_GATHER_SECONDS = 0.015
_OUTCOMES = 3
_POLICY_VIOLATION, _TRY_AGAIN_LATER = 1008, 1013


class DeskConnection:
    frame_seconds = 0.085  # between two pictures of a moving train

    def __init__(self, desk: ServedDesk, viewer: Viewer, socket: WebSocket) -> None:
        self.desk = desk
        self.viewer = viewer
        self.language = language_of(socket)
        self.handlers: dict[str, Callable[[Json], Awaitable[None]]] = {
            "beat": self._on_beat,
            "steps": self._on_steps,
            "speed": self._on_speed,
            "why": self._on_why,
        }
        self._socket = socket
        self._loop = asyncio.get_running_loop()
        self._has_news = asyncio.Event()
        self._outbox = Outbox(self.wake)
        self._reasons = Reasons(desk, viewer, self.language)

    async def serve(self) -> None:
        """Returns when the browser has gone, has fallen silent or has broken a limit."""
        await self._socket.accept()
        if self.desk.browsers >= limits.BROWSERS_PER_DESK:
            await self._close(_TRY_AGAIN_LATER, say("Too many browsers show this desk."))
            return
        self.desk.browsers += 1
        try:
            await until_either_ends(self._tell(), self._listen())
        finally:
            self.desk.browsers -= 1
            self.desk.browser_input.let_go(self)
            self.desk.runtime.call(lambda _: self.desk.detach(self._outbox))

    def wake(self) -> None:
        """Has the state sent now. Any thread may call it."""
        with suppress(RuntimeError):  # the server has stopped
            self._loop.call_soon_threadsafe(self._has_news.set)

    async def send(self, message: Json) -> None:
        if self._socket.application_state is not WebSocketState.CONNECTED:
            raise WebSocketDisconnect
        async with asyncio.timeout(limits.SILENCE_SECONDS):
            await self._socket.send_json(message)

    def read_state(self, station: Station) -> Json:
        """Runs on the core's thread. Values and journal rows are those since the last call."""
        runtime = self.desk.runtime
        values, rows = self._outbox.take()
        return {
            "type": "state",
            "values": {name: value for name, value in values.items() if self._sees(name)},
            "journal": self.rows_shown(rows),
            "problems": [translate(each.text, self.language) for each in runtime.problems.values()],
            "now": station.now,
            "speed": runtime.clock.speed,
            "field": self._read_field(station),
            **self._reasons.news(),
        }

    def rows_shown(self, rows: Iterable[Row]) -> list[list[object]]:
        return [
            [row.time, row.element, row.value if self.language == "cs" else row.english or row.value]
            for row in rows
            if self._sees(row.element)
        ]

    def _read_field(self, station: Station) -> Json | None:
        view = field_view(station) if self.viewer.sees_field else None
        if view is None:
            return None
        return {
            "trains": view["trains"],
            "outcomes": latest_outcomes(view, self.language),
        }

    def _sees(self, element_id: str) -> bool:
        return self.viewer.sees(element_id, self.desk.catalogue)

    async def _tell(self) -> None:
        description = await asyncio.to_thread(self.desk.description, self.viewer, self.language)
        await self.send({"type": "desk", **description})
        self.desk.runtime.call(lambda _: self.desk.attach(self._outbox))
        while True:
            self._has_news.clear()
            state = await asyncio.wrap_future(self.desk.runtime.call(self.read_state))
            await self.send(state)
            await asyncio.sleep(_GATHER_SECONDS)
            with suppress(TimeoutError):
                async with asyncio.timeout(
                    self.frame_seconds if _shows_motion(state) else limits.BEAT_SECONDS
                ):
                    await self._has_news.wait()

    async def _listen(self) -> None:
        rate = limits.RateLimit()
        while True:
            async with asyncio.timeout(limits.SILENCE_SECONDS):
                received = await self._socket.receive()
            if received["type"] == "websocket.disconnect":
                return
            if not rate.allows():
                await self._close(_POLICY_VIOLATION, say("This browser sent too many messages."))
                return
            try:
                await self._dispatch(received.get("text") or "")
            except (RefusedError, StepError) as refusal:
                await self.send({"type": "refused", "text": self._explain(refusal)})

    def _explain(self, refusal: RefusedError | StepError) -> str:
        if isinstance(refusal, StepError) and not self.viewer.sees_field:
            # Its "did you mean" would name elements that this viewer is not shown.
            return translate(say("You may not do that at this desk."), self.language)
        return translate(refusal.text, self.language)

    async def _dispatch(self, text: str) -> None:
        try:
            message = json.loads(text)
            handler = self.handlers[message["type"]]
        except (ValueError, LookupError, TypeError, RecursionError):
            raise RefusedError(say("A message must be a JSON object with a known type.")) from None
        await handler(message)

    async def _on_beat(self, message: Json) -> None:
        """Its arrival is all that counts."""

    async def _on_steps(self, message: Json) -> None:
        lines = message.get("steps")
        if not isinstance(lines, list) or not all(isinstance(line, str) and is_text(line) for line in lines):
            raise RefusedError(say("The steps must be a list of scenario lines."))
        if len(lines) > limits.STEPS_PER_MESSAGE:
            raise RefusedError(say("The message has too many steps."))
        steps = [step for step in map(self.desk.reader.parse, lines) if step]
        await self.desk.browser_input.perform(steps, self, self.viewer)

    async def _on_speed(self, message: Json) -> None:
        speed = message.get("speed")
        if not self.viewer.may_stage:
            raise RefusedError(say("You may not do that at this desk."))
        if self.desk.runtime.has_fixed_clock:
            raise RefusedError(self.desk.runtime.why_clock_is_fixed)
        if type(speed) is not int or not 0 <= speed <= MAX_SPEED:
            raise RefusedError(say("The speed must be a whole number from 0 to 60."))
        self.desk.runtime.set_speed(speed)

    async def _on_why(self, message: Json) -> None:
        self._reasons.ask(message)
        self.wake()

    async def _close(self, code: int, reason: Text) -> None:
        async with asyncio.timeout(limits.SILENCE_SECONDS):
            await self._socket.close(code, translate(reason, self.language))


def latest_outcomes(field: Json, language: str) -> list[str]:
    """Those that a desk shows, in words."""
    return [translate(each["text"], language) for each in field["outcomes"][-_OUTCOMES:]]


async def until_either_ends(*directions: Coroutine[Any, Any, None]) -> None:
    """Runs a socket's sending and listening. A browser that has gone or fallen silent is no error."""
    tasks = list(map(asyncio.create_task, directions))
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        with suppress(WebSocketDisconnect, TimeoutError):
            await asyncio.gather(*done)
    finally:
        for task in tasks:
            task.cancel()


def _shows_motion(state: Json) -> bool:
    """A train moves on between events, and no record says so."""
    return bool(
        state["speed"] and state["field"] and any(train["speed"] for train in state["field"]["trains"])
    )


def is_text(line: str) -> bool:
    """JSON can carry control characters and half a surrogate pair; the journal cannot."""
    return " ".join(line.split()).isprintable()
