"""Fills a page's template. Every value is escaped, so users' text stays text."""

from functools import partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from panel.i18n.language import translate
from state_machines.texts import Phrase, Text


def _translated(language: str, text: str, /, **blanks: object) -> str:
    return translate(text if isinstance(text, Text) else Phrase.of(text, blanks), language)


class Templates:
    """In a template, `t("…", name=…)` marks a text and gives it in the page's language.

    It also takes a text that Python has marked.
    """

    def __init__(self, *folders: Path, trims_blocks: bool = True) -> None:
        self._environment = Environment(
            loader=FileSystemLoader(folders),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=trims_blocks,
            lstrip_blocks=trims_blocks,
        )

    def render(self, template: str, language: str, **context: object) -> str:
        t = partial(_translated, language)
        return self._environment.get_template(template).render(language=language, t=t, **context)
