"""A line of desks: its state for the console, and its page with the time-distance graph."""

import asyncio
from http import HTTPStatus

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from panel.classroom import limits
from panel.classroom.line import view
from panel.classroom.line.files import courses_of
from panel.classroom.line.keeper import NO_LINE
from panel.classroom.line_records import Line
from panel.classroom.records import Json
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.room import is_sitting_exam
from panel.classroom.routes.site import Site, private_json
from panel.classroom.routes.students import IN_EXAM
from panel.web.pages import page
from state_machines.interlocking.track import RIGHT


class LineRoutes:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._room = site.room

    def routes(self) -> list[BaseRoute]:
        return [
            Route("/lines/choices", self._choices),
            Route("/lines/{number:int}/", self._page),
            Route("/lines/{number:int}/state", self._state),
        ]

    def _permitted(self, request: Request) -> Line:
        """For the instructor, and for those who have worked it."""
        access, store = self._site.access, self._room.store
        line = store.lines.get(request.path_params["number"])
        if not access.is_instructor(request):
            own = {each.student for each in store.sittings.all() if line and each.line == line.number}
            students = access.students_of(request)
            student = access.require_student(
                request, next((it.number for it in students if it.number in own), None)
            )
            if any(is_sitting_exam(self._room.run_of(each.number)) for each in students):
                raise ClassRefusedError(IN_EXAM, HTTPStatus.FORBIDDEN)
            access.ration(student)
        if line is None:
            raise ClassRefusedError(NO_LINE, HTTPStatus.NOT_FOUND)
        return line

    async def _page(self, request: Request) -> Response:
        self._permitted(request)
        return page(request, "classroom_line.html")

    async def _state(self, request: Request) -> Response:
        number = self._permitted(request).number
        running = next((each for each in self._room.lines.running if each.number == number), None)
        live = await asyncio.to_thread(running.described) if running else {}
        if not (line := self._room.store.lines.get(number)):
            raise ClassRefusedError(NO_LINE, HTTPStatus.NOT_FOUND)
        return private_json(view.stored(line, self._room.store) | live)

    async def _choices(self, request: Request) -> Response:
        self._site.access.require_instructor(request)
        stations = await self._site.work(self._stations)
        return private_json({"stations": stations, "most_stations": limits.LINE_STATIONS})

    def _stations(self) -> list[Json]:
        def working(station: str) -> str:
            courses = courses_of(station)
            own = courses.layout.workings.get(courses.of[RIGHT].line_out) if courses else None
            return own.name if own else "telephone"

        return [
            {
                "id": station.id,
                "name": station.file.name,
                "file": station.key if station.files else None,
                "working": working(station.content),
                "has_crossings": courses.holds_trains or courses.is_double,
            }
            for station in self._room.exam_stations.all().values()
            if station.file.plan and (courses := courses_of(station.content))
        ]
