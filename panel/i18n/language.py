"""Czech and English. Source texts are English; every .po file under `locale/cs` adds to one catalogue."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "cs")
_LOCALE = Path(__file__).with_name("locale")


@cache
def translations(language: str) -> Mapping[str, str]:
    from babel.messages.pofile import read_po

    found: dict[str, str] = {}
    if language in LANGUAGES:
        for path in sorted((_LOCALE / language / "LC_MESSAGES").glob("*.po")):
            with path.open("rb") as file:
                found |= {str(each.id): str(each.string) for each in read_po(file) if each.id and each.string}
    return found


def translate(text: str, language: str) -> str:
    return translations(language).get(text, text)


def marked(text: str) -> str:
    """Marks a text that is translated later, so that a test can find it."""
    return text


_CZECH_CITATION = {"art. ": "čl. ", "annex ": "příloha ", "[ours]": "[pravidlo trenažéru]"}


def citation(article: str, language: str) -> str:
    for english, czech in _CZECH_CITATION.items() if language == "cs" else ():
        article = article.replace(english, czech)
    return article
