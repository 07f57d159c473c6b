"""A text whose wording is fixed in both languages: a teacher's own, or one that is stored for years."""

from collections.abc import Callable
from typing import Any, Self

from panel.i18n.language import LANGUAGES, translate
from state_machines.texts import Text, Translator

Json = dict[str, Any]


class Bilingual(Text):
    _czech: str

    @classmethod
    def of(cls, english: str, czech: str) -> Self:
        text = cls(english)
        text._czech = czech
        return text

    def _worded(self, translator: Translator) -> str:
        return self._czech if translator.language == "cs" else str(self)


def in_both(text: str) -> dict[str, str]:
    """By language, ready to be stored."""
    return {language: translate(text, language) for language in LANGUAGES}


def reworded(text: str, change: Callable[[str], str]) -> Bilingual:
    return Bilingual.of(*map(change, in_both(text).values()))


def capitalised(text: str) -> Bilingual:
    return reworded(text, lambda wording: wording[:1].upper() + wording[1:])
