"""Puts the routes together, and answers each refusal in the form that its asker can show."""

from collections.abc import Sequence
from typing import Any

from starlette.applications import Starlette
from starlette.requests import HTTPConnection, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import BaseRoute, Route
from starlette.websockets import WebSocket, WebSocketState

from panel.classroom.records import Student
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.routes.attempts import AttemptRoutes
from panel.classroom.routes.console import ConsoleRoutes
from panel.classroom.routes.drill import drill_routes
from panel.classroom.routes.lines import LineRoutes
from panel.classroom.routes.site import Site
from panel.classroom.routes.students import DeskRoutes, JoinRoutes
from panel.i18n.language import translate
from panel.web.pages import page, static_files
from panel.web.texts import language_of

_POLICY_VIOLATION = 1008
_LONGEST_REASON = 123  # bytes: all that a closing frame can carry


def class_app(site: Site) -> Starlette:
    return _app(site, [*JoinRoutes(site).routes(), *ConsoleRoutes(site).routes(), *LineRoutes(site).routes()])


def learner_app(site: Site, learner: Student) -> Starlette:
    """One desk and no console. As under `run`, it asks for its token only beyond loopback."""

    async def front_door(request: Request) -> Response:
        if not site.is_loopback:
            site.access.require_student(request, learner.number)
        return site.access.admit_student(request, learner)

    return _app(site, [Route("/", front_door)])


def _app(site: Site, own_routes: Sequence[BaseRoute]) -> Starlette:
    routes = [*own_routes, *DeskRoutes(site).routes(), *AttemptRoutes(site).routes()]
    routes += [*drill_routes(site), static_files()]
    return Starlette(routes=routes, exception_handlers={ClassRefusedError: _refuse})


async def _refuse(asker: HTTPConnection, refusal: Exception) -> Any:
    """Starlette calls it for pages and sockets alike, and takes a response only for a page."""
    assert isinstance(refusal, ClassRefusedError)
    text = translate(refusal.text, language_of(asker))
    if isinstance(asker, WebSocket):
        # A browser is told the reason only for a socket that it has seen open.
        if asker.application_state is WebSocketState.CONNECTING:
            await asker.accept()
        await asker.close(_POLICY_VIOLATION, text.encode()[:_LONGEST_REASON].decode(errors="ignore"))
        return None
    if not (isinstance(asker, Request) and "text/html" in asker.headers.get("accept", "")):
        return PlainTextResponse(text, refusal.status)
    response = page(asker, "classroom_refusal.html", refusal=text)
    response.status_code = refusal.status
    return response
