"""Which language a browser gets, and the texts that its scripts need."""

import re
from pathlib import Path

from starlette.requests import HTTPConnection

from panel.i18n.language import LANGUAGES, translations_of

STATIC = Path(__file__).with_name("static")
_PREFERENCE = re.compile(r"\s*([a-z]+)[\w-]*\s*(?:;\s*q=([01](?:\.[0-9]*)?))?\s*")


def language_of(connection: HTTPConnection) -> str:
    """`?lang=` decides, else the browser's own order of preference."""
    if (chosen := connection.query_params.get("lang", "")) in LANGUAGES:
        return chosen
    entries = connection.headers.get("accept-language", "").lower().split(",")
    weighted = [(each[1], float(each[2] or 1)) for each in map(_PREFERENCE.fullmatch, entries) if each]
    known = [(language, weight) for language, weight in weighted if language in LANGUAGES and weight]
    return max(known, key=lambda entry: entry[1], default=(LANGUAGES[0], 1))[0]


def script_texts(language: str) -> dict[str, str]:
    """For each `t("…")` in the scripts. The rest of the translations is none of a browser's business."""
    return translations_of("browser", language)
