"""Which language a browser gets, and the texts that its scripts need."""

import json
import re
from functools import cache
from pathlib import Path

from starlette.requests import HTTPConnection

from panel.i18n.language import LANGUAGES, translate

STATIC = Path(__file__).with_name("static")
_SCRIPT_TEXT = re.compile(r'\bt\(\s*("(?:[^"\\]|\\.)*")')
_PREFERENCE = re.compile(r"\s*([a-z]+)[\w-]*\s*(?:;\s*q=([01](?:\.[0-9]*)?))?\s*")


def language_of(connection: HTTPConnection) -> str:
    """`?lang=` decides, else the browser's own order of preference."""
    if (chosen := connection.query_params.get("lang", "")) in LANGUAGES:
        return chosen
    entries = connection.headers.get("accept-language", "").lower().split(",")
    weighted = [(each[1], float(each[2] or 1)) for each in map(_PREFERENCE.fullmatch, entries) if each]
    known = [(language, weight) for language, weight in weighted if language in LANGUAGES and weight]
    return max(known, key=lambda entry: entry[1], default=(LANGUAGES[0], 1))[0]


@cache
def script_texts(language: str, folder: Path = STATIC) -> dict[str, str]:
    """Each `t("…")` in the folder's scripts. The rest of the translations is none of a browser's business."""
    sources = (path.read_text(encoding="utf-8") for path in sorted(folder.rglob("*.js")))
    texts = (json.loads(literal) for source in sources for literal in _SCRIPT_TEXT.findall(source))
    return {text: translate(text, language) for text in texts}
