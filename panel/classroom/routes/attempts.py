"""A finished attempt: its debrief, its replay and its scenario. For its student and the instructor."""

from collections import Counter
from collections.abc import Callable
from http import HTTPStatus

from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute, Mount, Route, WebSocketRoute
from starlette.websockets import WebSocket

from panel.classroom import limits
from panel.classroom.exams.files import download_of
from panel.classroom.records import Sitting
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.replay import ReplayConnection, about_attempt
from panel.classroom.results import outcome
from panel.classroom.room import is_sitting_exam
from panel.classroom.routes.demonstrations import DemonstrationRoutes
from panel.classroom.routes.site import Result, Site, counted, private_json, saved_as, while_permitted
from panel.classroom.routes.students import IN_EXAM
from panel.exercises.replay import as_scenario
from panel.exercises.report import minutes_and_seconds
from panel.web.office import PRINTABLE
from panel.web.pages import page, static_files
from panel.web.texts import language_of
from state_machines.texts import say


class AttemptRoutes:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._room = site.room
        self._replays: Counter[int | None] = Counter()  # by student; None is the instructor

    def routes(self) -> list[BaseRoute]:
        inside = [
            Route("/", self._replay_page),
            Route("/debrief", self._debrief),
            Route("/scenario", self._scenario),
            Route("/exam", self._exam_file),
            WebSocketRoute("/socket", self._replay),
            static_files(),
        ]
        return [
            Mount("/attempts/{number:int}", routes=inside),
            Route("/exam-stations", self._exam_stations),
            *DemonstrationRoutes(self._site).routes(),
        ]

    def _permitted(self, asker: HTTPConnection) -> Sitting:
        """A student learns nothing of another's attempt, not even that it exists."""
        access, sitting = self._site.access, self._room.store.sittings.get(asker.path_params["number"])
        if not access.is_instructor(asker):
            student = access.require_student(asker, sitting.student if sitting else None)
            if (desk_run := self._room.desk_runs.get(student.number)) and is_sitting_exam(desk_run):
                raise ClassRefusedError(IN_EXAM, HTTPStatus.FORBIDDEN)
        if not (sitting and sitting.is_over):
            raise ClassRefusedError(say("There is no such finished attempt."), HTTPStatus.NOT_FOUND)
        return sitting

    def _opened(self, asker: HTTPConnection) -> Sitting:
        sitting = self._permitted(asker)
        if not self._site.access.is_instructor(asker):
            self._site.access.ration(self._room.store.students[sitting.student])
        return sitting

    async def _read(
        self, part: Callable[[Sitting, str], Result], sitting: Sitting, asker: HTTPConnection
    ) -> Result:
        try:
            return await self._site.work(lambda: part(sitting, language_of(asker)))
        finally:
            self._permitted(asker)  # an exam may have begun, or the records be deleted, while it waited

    async def _debrief(self, request: Request) -> Response:
        sitting = self._opened(request)
        if sitting.has_crashed:
            raise ClassRefusedError(
                say("The desk crashed, so this attempt has no grade."), HTTPStatus.NOT_FOUND
            )
        html = await self._read(self._room.reviews.debrief, sitting, request)
        to_file = saved_as(f"debrief-{sitting.number}.html") if "save" in request.query_params else {}
        return HTMLResponse(html, headers=PRINTABLE | to_file)

    async def _scenario(self, request: Request) -> Response:
        sitting = self._opened(request)
        return PlainTextResponse(
            as_scenario(sitting.recording), headers=saved_as(f"attempt-{sitting.number}.scenario")
        )

    async def _exam_file(self, request: Request) -> Response:
        """For the instructor, or for a learner who has none."""
        if self._site.access.has_console:
            self._site.access.require_instructor(request)
        sitting = self._opened(request)
        if not (sitting.generated or sitting.line):
            raise ClassRefusedError(say("This attempt was not at a generated exam."), HTTPStatus.NOT_FOUND)
        name, media_type, content = download_of(self._room.store.sources[sitting.source])
        return Response(content, media_type=media_type, headers=saved_as(name))

    async def _exam_stations(self, request: Request) -> Response:
        self._site.access.require_instructor(request)
        describe = self._room.exam_stations.described
        return private_json(await self._site.work(lambda: describe(language_of(request))))

    async def _replay_page(self, request: Request) -> Response:
        sitting = self._opened(request)
        student = self._room.store.students[sitting.student].name
        shown = await self._read(self._room.reviews.replay, sitting, request)
        back = "/console/" if self._site.access.is_instructor(request) else f"/desk/{sitting.student}/"
        facts = {"student": student, "back": back}
        if shown.desk:
            name = shown.desk["description"]["name"]
            return page(request, "classroom_desk.html", name=name, script="replay", facts=facts)
        return page(
            request,
            "classroom_steps.html",
            facts=facts,
            notes=shown.notes,
            outcome=outcome(sitting, language_of(request)),
            steps=sitting.recording["steps"],
            clock=minutes_and_seconds,
        )

    async def _replay(self, socket: WebSocket) -> None:
        sitting = self._opened(socket)
        viewer = None if self._site.access.is_instructor(socket) else sitting.student
        with counted(self._replays, viewer, limits.REPLAYS_PER_PERSON):
            shown = await self._read(self._room.reviews.replay, sitting, socket)
            if not (shown.film and shown.desk):
                raise ClassRefusedError(say("This version cannot play this attempt."), HTTPStatus.CONFLICT)
            about = about_attempt(sitting, shown.notes, language_of(socket))
            connection = ReplayConnection(about, shown.film, shown.desk, socket)
            await while_permitted(connection.serve(), lambda: self._permitted(socket))
