"""A text in both languages at once, so that a book or a result can be read in either, years later."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from panel.i18n.language import translate

Json = dict[str, Any]


class Text(NamedTuple):
    en: str
    cs: str

    @classmethod
    def same(cls, text: str) -> "Text":
        """An id, a legend or a user's own words."""
        return cls(text, text)

    def to(self, language: str) -> str:
        return self.cs if language == "cs" else self.en

    def as_json(self) -> dict[str, str]:
        return self._asdict()


def say(template: str, **values: Text | str | int) -> Text:
    def filled(language: str) -> str:
        words = {name: each.to(language) if isinstance(each, Text) else each for name, each in values.items()}
        return translate(template, language).format(**words)

    return Text(filled("en"), filled("cs"))


def joined(texts: Iterable[Text], separator: str = " ") -> Text:
    parts = list(texts)
    return Text(separator.join(part.en for part in parts), separator.join(part.cs for part in parts))


def capitalised(text: Text) -> Text:
    return Text(*(each[:1].upper() + each[1:] for each in text))
