"""Fills a page's template. Every value is escaped, so users' text stays text."""

from functools import partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from panel.i18n.language import translate


class Templates:
    """In a template, `t("…")` marks a text and gives it in the page's language."""

    def __init__(self, *folders: Path, trims_blocks: bool = True) -> None:
        self._environment = Environment(
            loader=FileSystemLoader(folders),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=trims_blocks,
            lstrip_blocks=trims_blocks,
        )

    def render(self, template: str, language: str, **context: object) -> str:
        t = partial(translate, language=language)
        return self._environment.get_template(template).render(language=language, t=t, **context)
