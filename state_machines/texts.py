"""Texts for people. The code only marks them; whoever shows one passes a translator in.

- `say("Point {name} is locked.", name="3")` marks a text. Its first argument is a literal, so that
  `make texts` can find it.
- A `Text` is a string that reads as English, and remembers how to be said in another language. Joining it
  with `+` or an f-string makes a plain string, so use a blank or `joined` instead.
- A plain string is never translated. Ids, legends and users' own words therefore stay as they are.
- A translation picks the grammatical case of a `Noun` in its blank: "porucha {subject:genitive}".
"""

import re
from abc import abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from gettext import NullTranslations
from typing import Self


@dataclass(frozen=True)
class Translator:
    language: str
    catalogue: NullTranslations
    decimal_mark: str = "."

    def __call__(self, text: str) -> str:
        return text.translated(self) if isinstance(text, Text) else text


ENGLISH = Translator("en", NullTranslations())
CASES = ("genitive", "accusative")


class Text(str):
    _latest: tuple[str, str] = ("", "")  # a language and the wording in it: a text may be shown often

    def translated(self, translator: Translator) -> str:
        latest = self._latest
        if latest[0] != translator.language:
            latest = self._latest = translator.language, self._worded(translator)
        return latest[1]

    @abstractmethod
    def _worded(self, translator: Translator) -> str: ...


class Phrase(Text):
    """A gettext message, with the values of its blanks. With a `plural`, the blank `count` picks the form."""

    template: str
    blanks: Mapping[str, object]
    plural: str

    @classmethod
    def of(cls, template: str, blanks: Mapping[str, object], plural: str = "") -> Self:
        english = plural if plural and blanks["count"] != 1 else template
        phrase = cls(english.format_map(blanks) if blanks else english)
        phrase.template, phrase.blanks, phrase.plural = template, blanks, plural
        return phrase

    def filled(self, **blanks: object) -> "Phrase":
        """For a phrase that stands in a table, with its blanks still open."""
        return self.of(self.template, {**self.blanks, **blanks}, self.plural)

    def _worded(self, translator: Translator) -> str:
        if isinstance(count := self.blanks.get("count"), int) and self.plural:
            wording = translator.catalogue.ngettext(self.template, self.plural, count)
        else:
            wording = translator.catalogue.gettext(self.template)
        if not self.blanks:
            return wording
        return wording.format_map({name: _Blank(each, translator) for name, each in self.blanks.items()})


class Noun(Text):
    """A name with its other cases, by language and then by case."""

    nominative: Text
    forms: Mapping[str, Mapping[str, str]]

    @classmethod
    def of(cls, nominative: Text, forms: Mapping[str, Mapping[str, str]]) -> Self:
        noun = cls(nominative)
        noun.nominative, noun.forms = nominative, forms
        return noun

    def _worded(self, translator: Translator) -> str:
        return translator(self.nominative)


@dataclass(frozen=True)
class _Blank:
    value: object
    translator: Translator

    def __format__(self, style: str) -> str:
        value, translator = self.value, self.translator
        if style in CASES:
            return value.forms[translator.language][style] if isinstance(value, Noun) else format(self)
        shown = format(translator(value) if isinstance(value, str) else value, style)
        if isinstance(value, int | float) and translator.decimal_mark != ".":
            return shown.replace(",", "\N{NO-BREAK SPACE}").replace(".", translator.decimal_mark)
        return shown


class _Joined(Text):
    parts: tuple[str, ...]
    separator: str

    def _worded(self, translator: Translator) -> str:
        return translator(self.separator).join(map(translator, self.parts))


def say(template: str, /, **blanks: object) -> Phrase:
    """With no blanks given, braces stay as they are."""
    return Phrase.of(template, blanks)


def say_counted(singular: str, plural: str, count: int, /, **blanks: object) -> Phrase:
    """`say_counted("{count} track", "{count} tracks", 2)`. Czech has three forms."""
    return Phrase.of(singular, blanks | {"count": count}, plural)


def joined(parts: Iterable[str], separator: str = " ") -> Text:
    kept = tuple(parts)
    text = _Joined(separator.join(kept))
    text.parts, text.separator = kept, separator
    return text


NO_TEXT = joined([])
OURS = "[ours]"  # in place of an article, where the sources are silent
_CITATION_WORDS = {
    "art. ": say("art. "),
    "annex ": say("annex "),
    "table ": say("table "),
    OURS: say("[ours]"),
}
_CITATION_WORD = re.compile(f"({'|'.join(map(re.escape, _CITATION_WORDS))})")


@lru_cache(1024)
def citation(article: str) -> Text:
    """An article such as "Z2/4 art. 11", in which only the words are translated."""
    return joined((_CITATION_WORDS.get(part, part) for part in _CITATION_WORD.split(article)), "")
