"""The desk's page and its files. Every address in the page is relative, so it can be mounted anywhere."""

from pathlib import Path

from starlette.requests import Request
from starlette.responses import HTMLResponse
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

from panel.i18n.templates import Templates
from panel.web.texts import STATIC, language_of, script_texts

TEMPLATES = Path(__file__).with_name("templates")
_TEMPLATES = Templates(TEMPLATES, trims_blocks=False)


def page(request: Request, template: str, **context: object) -> HTMLResponse:
    language = language_of(request)
    html = _TEMPLATES.render(template, language, texts=script_texts(language), **context)
    return HTMLResponse(html, headers={"Vary": "Accept-Language"})


def static_files() -> Mount:
    return Mount("/static", StaticFiles(directory=STATIC))
