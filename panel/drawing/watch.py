"""Follows a station file as it is edited, and serves its latest picture."""

from dataclasses import replace
from pathlib import Path
from secrets import token_hex
from typing import NamedTuple

from markupsafe import Markup
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from panel.drawing.picture import picture_of
from panel.drawing.review import Problem, Review, review_file
from panel.i18n.language import translator
from panel.i18n.templates import Templates
from panel.web.texts import language_of
from wiring.errors import BadInputError
from wiring.toml_file import SIZE_LIMIT

LOOK_SECONDS = 0.15
# An editor may empty or remove the file as it saves. That is believed only after this many looks.
LOOKS_UNTIL_GONE = 12
_TEMPLATES = Templates(Path(__file__).with_name("templates"))


class Edition(NamedTuple):
    tag: str  # unlike a count, it differs from those of an earlier run on the same port
    review: Review


class WatchedFile:
    """It compares what the file holds, so neither a replaced file nor a coarse clock hides a change."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._drawn = self._seen = self._content()
        self._looks = 0
        self.edition = Edition(token_hex(8), review_file(path))

    def look(self) -> bool:
        """Whether there is a new edition. A file that is still being written is left for the next look."""
        content = self._content()
        self._looks = self._looks + 1 if content == self._seen else 0
        self._seen = content
        if content == self._drawn or self._looks < (1 if content else LOOKS_UNTIL_GONE):
            return False
        try:
            review = review_file(self._path)
        except BadInputError as error:
            problem = Problem(None, (), error.cause, error.remedy)
            review = replace(self.edition.review, errors=[problem], warnings=[], station=None)
        if self._content() != content:
            return False
        self._drawn, self.edition = content, Edition(token_hex(8), review)
        return True

    def _content(self) -> bytes | None:
        try:
            with self._path.open("rb") as file:
                return file.read(SIZE_LIMIT + 1)
        except OSError:
            return None


def app_for(watched: WatchedFile, language: str = "") -> Starlette:
    """With no `language`, each browser gets its own."""

    def chosen(request: Request) -> str:
        return language if language and "lang" not in request.query_params else language_of(request)

    def page(request: Request) -> Response:
        tag, review = watched.edition
        picture = Markup(picture_of(review, translator(chosen(request))))
        return HTMLResponse(
            _TEMPLATES.render("watch.html", chosen(request), tag=tag, name=review.name, picture=picture)
        )

    def picture(request: Request) -> Response:
        tag, review = watched.edition
        drawn = picture_of(review, translator(chosen(request)))
        return Response(drawn, media_type="image/svg+xml", headers={"X-Edition": tag})

    return Starlette(
        routes=[
            Route("/", page),
            Route("/plan.svg", picture),
            Route("/edition", lambda _: PlainTextResponse(watched.edition.tag)),
            Mount("/static", StaticFiles(directory=Path(__file__).with_name("static"))),
        ]
    )
