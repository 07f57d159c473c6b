"""The dispatcher's office beside a served desk."""

import asyncio

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.websockets import WebSocket

from panel.i18n.language import translate
from panel.office.unit import Office, office_of
from panel.office.view import describe_forms, office_view, worked_lines
from panel.scenario.steps import Act
from panel.web.connection import DeskConnection, is_text
from panel.web.description import Json
from panel.web.served_desk import ServedDesk
from panel.web.texts import language_of
from panel.web.viewer import RefusedError, Viewer
from state_machines.station import Station
from state_machines.texts import Text, say
from state_machines.unit import StepError

# A page that is also saved as one file carries its styles inside, and may run nothing.
PRINTABLE = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
}


class OfficeConnection(DeskConnection):
    """Adds `office` to each state: the wall clock always, the forms once, and the view when it changes."""

    def __init__(self, desk: ServedDesk, viewer: Viewer, socket: WebSocket) -> None:
        super().__init__(desk, viewer, socket)
        self._told: tuple[Office, int] | None = None
        self.handlers["wording"] = self._on_wording

    def read_state(self, station: Station) -> Json:
        state = super().read_state(station)
        office = office_of(station)
        state["office"] = news = Json(clock=office.time().time().isoformat("minutes"))
        if self._told is None:
            news["forms"] = describe_forms(station, self.language)
        if self._told != (office, office.revision):
            self._told = office, office.revision
            news["view"] = office_view(station, self.language)
            if self.viewer.may_play_neighbour and (lines := worked_lines(station)):
                news["manual"] = [name for name, each in lines.neighbours.items() if each.is_manual]
        return state

    async def _on_wording(self, message: Json) -> None:
        """Answers with the sentence that a step would speak now, and does nothing."""
        line = message.get("step")
        if not isinstance(line, str) or not is_text(line):
            raise RefusedError(say("The steps must be a list of scenario lines."))
        try:
            answer = {"text": translate(await self._wording_of(line), self.language)}
        except (RefusedError, StepError) as refusal:
            answer = {"error": self._explain(refusal)}
        await self.send({"type": "wording", "step": line, **answer})

    async def _wording_of(self, line: str) -> Text:
        station, no_message = self.desk.runtime.station, say("That step is no message to a neighbour.")
        lines = worked_lines(station)
        # Other steps are not even read: an exam's `exercise` would confirm a guess by its error.
        verb = "".join(line.lower().split()[:1])
        step = self.desk.reader.parse(line) if lines and (verb in lines.steps or verb == "call") else None
        if not (lines and isinstance(step, Act) and step.events):
            raise RefusedError(no_message)
        from panel.office.line.composing import wording

        event = step.events[0]
        self.viewer.check(event, self.desk.catalogue)
        worded = self.desk.runtime.call(lambda _: wording(event, office_of(station), lines))
        if text := await asyncio.wrap_future(worded):
            return text
        raise RefusedError(no_message)


async def books_response(request: Request, desk: ServedDesk) -> Response:
    from panel.office.books_page import books_page, register_of

    def write(station: Station) -> str:
        return books_page(station.name, office_of(station).books, language_of(request), register_of(station))

    books = await asyncio.wrap_future(desk.runtime.call(write))
    return HTMLResponse(books, headers=PRINTABLE)
