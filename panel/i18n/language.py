"""The translators. Source texts are English; `make texts` compiles the catalogues under `locale`."""

from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

from state_machines.texts import ENGLISH, Translator

LANGUAGES = ("en", "cs")
LOCALE = Path(__file__).with_name("locale")
_DECIMAL_MARKS = {"cs": ","}


@cache
def translator(language: str) -> Translator:
    """All areas' catalogues in one. English serves for a language that we lack."""
    if language not in _DECIMAL_MARKS:
        return ENGLISH
    catalogue = NullTranslations()
    for path in sorted(_folder(language).glob("*.mo")):
        catalogue.add_fallback(_read(path))
    return Translator(language, catalogue, _DECIMAL_MARKS[language])


def translate(text: str, language: str) -> str:
    return translator(language)(text)


@cache
def translations_of(area: str, language: str) -> dict[str, str]:
    """One area's texts, from English to that language."""
    if language not in _DECIMAL_MARKS:
        return {}
    # gettext has no public way to list a catalogue. The entry with no id is its header.
    entries = vars(_read(_folder(language) / f"{area}.mo"))["_catalog"]
    return {english: wording for english, wording in entries.items() if english}


def _folder(language: str) -> Path:
    return LOCALE / language / "LC_MESSAGES"


def _read(path: Path) -> GNUTranslations:
    with path.open("rb") as file:
        return GNUTranslations(file)
