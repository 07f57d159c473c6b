"""The model dispatcher at the desk. A demonstration is an exercise's answer, so not everybody may see it."""

from collections import Counter
from http import HTTPStatus

from starlette.requests import HTTPConnection, Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route, WebSocketRoute
from starlette.websockets import WebSocket

from panel.classroom import limits
from panel.classroom.demonstrations.keeper import source_of
from panel.classroom.demonstrations.permission import may_watch
from panel.classroom.records import Json, Sitting, Source, Student
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.replay import ReplayConnection
from panel.classroom.room import is_sitting_exam
from panel.classroom.routes.site import Site, counted, while_permitted
from panel.web.pages import page, static_files
from panel.web.texts import language_of
from state_machines.texts import say

_IN_EXAM = say("There are no demonstrations during an exam.")
_NOT_SHOWN = say("The teacher has not opened this demonstration to you.")
_NO_SUCH = say("There is no such demonstration. Open it again from its exercise.")


class DemonstrationRoutes:
    """Its `kind` is `exercise` with an id, `attempt` with a number, or `draft` with a key of `url_of`."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._room = site.room
        self._open: Counter[int | None] = Counter()  # by student; None is the instructor

    def routes(self) -> list[BaseRoute]:
        inside = [Route("/", self._page), WebSocketRoute("/socket", self._socket), static_files()]
        return [Mount("/demonstrations/{kind}/{name}", routes=inside)]

    async def _page(self, request: Request) -> Response:
        student = self._viewer(request)
        shown = await self._shown(request, student)
        return page(
            request,
            "classroom_desk.html",
            name=shown["desk"]["description"]["name"],
            script="replay",
            facts={"back": f"/desk/{student.number}/" if student else "/console/"},
        )

    async def _socket(self, socket: WebSocket) -> None:
        student = self._viewer(socket)
        with counted(self._open, student.number if student else None, limits.REPLAYS_PER_PERSON):
            shown = await self._shown(socket, student)
            about = shown["about"] | {"marks": [], "notes": []}
            connection = ReplayConnection(about, shown["film"], shown["desk"], socket)
            # The instructor's stays open even if its exercise is replaced meanwhile.
            await while_permitted(connection.serve(), lambda: student and self._permitted(socket))

    async def _shown(self, asker: HTTPConnection, student: Student | None) -> Json:
        source, seed = self._permitted(asker)
        if student:
            self._site.access.ration(student)
        shown = await self._site.demonstrations.shown(source, seed, language_of(asker))
        self._permitted(asker)  # an exam may have begun while it was made
        return shown

    def _viewer(self, asker: HTTPConnection) -> Student | None:
        """None is the instructor."""
        access = self._site.access
        if access.is_instructor(asker):
            return None
        students = access.students_of(asker)
        # A second name in the same browser must not watch for the one who sits the exam.
        desk_runs = [self._room.desk_runs.get(each.number) for each in students]
        if any(desk_run and is_sitting_exam(desk_run) for desk_run in desk_runs):
            raise ClassRefusedError(_IN_EXAM, HTTPStatus.FORBIDDEN)
        if asker.path_params["kind"] == "attempt":
            sitting = self._sitting(asker)
            return access.require_student(asker, sitting.student if sitting else None)
        return access.require_student(asker, students[0].number if students else None)

    def _permitted(self, asker: HTTPConnection) -> tuple[Source, int]:
        """The exercise, and the seed to play it at."""
        room, is_student = self._room, self._viewer(asker) is not None
        kind, name = asker.path_params["kind"], asker.path_params["name"]
        if kind == "attempt" and (sitting := self._sitting(asker)) and not sitting.line:
            if is_student and not may_watch(room.store, sitting):
                raise ClassRefusedError(_NOT_SHOWN, HTTPStatus.FORBIDDEN)
            return room.store.sources[sitting.source], sitting.recording["seed"]
        if is_student and not (kind == "exercise" and room.store.settings.may_choose):
            raise ClassRefusedError(_NOT_SHOWN, HTTPStatus.FORBIDDEN)
        if kind == "exercise" and (offer := room.exercises.offers.get(name)):
            return source_of(offer), 0
        if kind == "draft" and (draft := self._site.demonstrations.draft(name)):
            return draft
        raise ClassRefusedError(_NO_SUCH, HTTPStatus.NOT_FOUND)

    def _sitting(self, asker: HTTPConnection) -> Sitting | None:
        name = asker.path_params["name"]
        return self._room.store.sittings.get(int(name)) if name.isdecimal() and len(name) < 10 else None
