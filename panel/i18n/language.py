"""The translators. Source texts are English; `make texts` compiles the catalogues under `locale`."""

from functools import cache, cached_property
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

from state_machines.texts import ENGLISH, Translator

LANGUAGES = ("en", "cs")
LOCALE = Path(__file__).with_name("locale")
_DECIMAL_MARKS = {"cs": ","}
_NEEDED_FIRST = ("live", "equipment")  # the messages of a station as it starts


class _Area(NullTranslations):
    """Read only when a text is looked up in it, because all the areas together would slow every start."""

    def __init__(self, path: Path, others: NullTranslations) -> None:
        super().__init__()
        self._path, self._others = path, others

    @cached_property
    def _catalogue(self) -> GNUTranslations:
        catalogue = _read(self._path)
        catalogue.add_fallback(self._others)
        return catalogue

    def gettext(self, message: str) -> str:
        return self._catalogue.gettext(message)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self._catalogue.ngettext(msgid1, msgid2, n)


@cache
def translator(language: str) -> Translator:
    """All areas' catalogues in one. English serves for a language that we lack."""
    if language not in _DECIMAL_MARKS:
        return ENGLISH
    catalogue = NullTranslations()
    for path in sorted(_folder(language).glob("*.mo"), key=lambda path: (path.stem in _NEEDED_FIRST, path)):
        catalogue = _Area(path, catalogue)
    return Translator(language, catalogue, _DECIMAL_MARKS[language])


def read_catalogues() -> None:
    """So that no later message waits for the disk. A text that no area has is looked up in them all."""
    for language in LANGUAGES:
        translator(language).catalogue.gettext("\0")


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
