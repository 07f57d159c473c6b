"""What all the routes share."""

import asyncio
from collections import Counter
from collections.abc import Callable, Coroutine, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response

from panel.classroom.access import Access
from panel.classroom.checking import new_checks
from panel.classroom.demonstrations.keeper import Demonstrations
from panel.classroom.job_queue import JobQueue
from panel.classroom.records import Json
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.room import Classroom
from panel.classroom.station_choices import StationChoice
from panel.web.limits import BEAT_SECONDS, SILENCE_SECONDS
from state_machines.texts import say

Result = TypeVar("Result")
Key = TypeVar("Key", bound=Hashable)
PRIVATE = {"Cache-Control": "no-store"}


@dataclass(frozen=True)
class Site:
    room: Classroom
    access: Access
    find_url: Callable[[], str]
    is_loopback: bool
    station: StationChoice | None = None  # the class's own
    # One thread for all debriefs and replays, so that they can take only so much from the running desks.
    worker: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1, "replay"))
    demonstrations: Demonstrations = field(default_factory=Demonstrations)
    checks: JobQueue = field(default_factory=new_checks)  # of the teacher's own exercises

    @property
    def browsers(self) -> Counter[int]:
        return self.room.browsers

    @property
    def url(self) -> str:
        """As students reach it now: the network may come up, or change, after the class has started."""
        return self.find_url()

    @property
    def join_url(self) -> str:
        return f"{self.url}join/{self.room.store.settings.join_code}"

    async def work(self, job: Callable[[], Result]) -> Result:
        return await asyncio.wrap_future(self.worker.submit(job))

    def exercises(self, language: str) -> list[Json]:
        offers = self.room.exercises.offers.values()
        return [offer.exercise.summary(language) | {"is_own": offer.is_own} for offer in offers]


@contextmanager
def counted(counter: Counter[Key], key: Key, limit: int) -> Iterator[None]:
    if counter[key] >= limit:
        text = say("This is already open in {limit} windows. Close one of them.")
        raise ClassRefusedError(text, HTTPStatus.TOO_MANY_REQUESTS, limit=limit)
    counter[key] += 1
    try:
        yield
    finally:
        counter[key] -= 1


async def while_permitted(serve: Coroutine[Any, Any, None], check: Callable[[], object]) -> None:
    """An exam may begin, or the records be deleted, while a socket is open. Then `check` raises."""
    serving = asyncio.create_task(serve)
    try:
        while not (await asyncio.wait([serving], timeout=BEAT_SECONDS))[0]:
            check()
        serving.result()
    finally:
        serving.cancel()


async def body_of(request: Request, limit: int) -> bytes:
    body, pieces = bytearray(), request.stream()
    try:
        while piece := await asyncio.wait_for(anext(pieces, b""), SILENCE_SECONDS):
            body += piece
            if len(body) > limit:
                text = say("That is larger than the limit of {size} KiB.")
                raise ClassRefusedError(text, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, size=limit // 1024)
    except (TimeoutError, ClientDisconnect):
        raise ClassRefusedError(
            say("It did not arrive whole. Try again."), HTTPStatus.REQUEST_TIMEOUT
        ) from None
    return bytes(body)


def private_json(content: object) -> Response:
    return JSONResponse(content, headers=PRIVATE)


def saved_as(name: str) -> dict[str, str]:
    """The name is never made of a user's text."""
    return PRIVATE | {"Content-Disposition": f'attachment; filename="{name}"'}
