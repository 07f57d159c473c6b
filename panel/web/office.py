"""The dispatcher's office beside a served desk."""

import asyncio

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.websockets import WebSocket

from panel.office.unit import Office, office_of
from panel.office.view import describe_forms, office_view
from panel.web.connection import DeskConnection
from panel.web.description import Json
from panel.web.served_desk import ServedDesk
from panel.web.texts import language_of
from panel.web.viewer import Viewer
from state_machines.station import Station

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

    def read_state(self, station: Station) -> Json:
        state = super().read_state(station)
        office = office_of(station)
        state["office"] = news = Json(clock=office.time().time().isoformat("minutes"))
        if self._told is None:
            news["forms"] = describe_forms(station, self.language)
        if self._told != (office, office.revision):
            self._told = office, office.revision
            news["view"] = office_view(station, self.language)
        return state


async def books_response(request: Request, desk: ServedDesk) -> Response:
    from panel.office.books_page import books_page

    def write(station: Station) -> str:
        return books_page(station.name, office_of(station).books, language_of(request))

    books = await asyncio.wrap_future(desk.runtime.call(write))
    return HTMLResponse(books, headers=PRINTABLE)
