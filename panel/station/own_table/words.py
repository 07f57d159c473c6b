"""The words of a locking table, in Czech and English: its headings, kinds of route and positions."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from state_machines.elements import MINUS, PLUS

_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—―−﹣－", "-") | {"＋": "+", "\u200b": None, "\xad": None, "’": "'"}
)
POSITIONS = {"+": PLUS, "plus": PLUS, "-": MINUS, "minus": MINUS}
POINT_WORD = r"vyh|vyhyb\w*|vymen\w*|vykolej\w*|points?|switch(?:es)?|turnouts?|derailers?"


class Role(Enum):
    """What a column holds."""

    OTHER = auto()
    ROUTE = auto()
    START = auto()
    END = auto()
    KIND = auto()
    POINTS = auto()
    FLANK = auto()


_FLANK = r"odvrat\w*|odvr|bocni|flanks?|trap"
_SIGNAL = r"navest\w*|nav|signals?"
# The first row that fits a heading decides.
_HEADINGS = (
    (Role.OTHER, r"vylou\w*|vyluk\w*|exclu\w*|conflict\w*|soucasn\w*|zakaz\w*|rychlost|speed|delka|length"),
    (Role.OTHER, r"pozn\w*|notes?|remarks?|pocet|tlacitk\w*|buttons?|zamky|zamek|overlap|tabulka|table"),
    (Role.OTHER, rf"^(?!.*\b({POINT_WORD})\b).*\b({_FLANK})\b.*\b({_SIGNAL}|usek\w*|sections?)"),
    (Role.FLANK, _FLANK),
    (Role.START, r"start(ing)? point"),
    (Role.END, r"end point"),
    (Role.POINTS, rf"{POINT_WORD}|poloh\w*|positions?"),
    (Role.KIND, r"druh|typ|kind|type|class|vc pc"),
    (Role.ROUTE, r"od do|odkud kam|from to"),
    (Role.START, r"od|odkud|^ze?|from|start\w*|zacat\w*|pocat\w*|vychozi|origin|^entry( signal)?$"),
    (Role.END, r"do|kam|^na|^ke?|to|end|cil\w*|konec|koncov\w*|dest\w*|^exit( signal)?$"),
    (Role.START, rf"^({_SIGNAL})$"),
    (Role.END, r"^(kolej|track)$"),
    (Role.OTHER, r"^c|cis|cislo|por|number|no|nr|usek\w*|sections?|prejezd\w*|crossings?"),
    (Role.ROUTE, r"cest[ay]|routes?|nazev|name|jizda|oznaceni"),
)
_KINDS = (
    ("shunt", r"^p$|pc|pos|posun\w*|shunt\w*"),
    (
        "train",
        r"^v$|vc|vlak\w*|vj|odj|vjezd\w*|odjezd\w*|prujezd\w*|trains?|main|arriv\w*|depart\w*|entry|exit",
    ),
)


def plain(cell: str) -> str:
    """With one kind of dash and of space, and without what keeps a spreadsheet from seeing a formula."""
    text = re.sub(r"[^\S\n]+", " ", cell.translate(_PLAIN)).strip()
    return re.sub(r'^="(.*)"$', r"\1", text).removeprefix("'").strip()


def folded(text: str) -> str:
    """In small letters with no accents."""
    letters = unicodedata.normalize("NFKD", plain(text).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _words(text: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", folded(text[:200])))


@lru_cache(4096)
def role_of(heading: str) -> Role:
    words = _words(heading)
    return next((role for role, pattern in _HEADINGS if re.search(rf"\b(?:{pattern})\b", words)), Role.OTHER)


def kind_in(text: str) -> str:
    """The kind of route that it speaks of, if it speaks of just one."""
    kinds = [kind for kind, pattern in _KINDS if re.search(rf"\b(?:{pattern})\b", _words(text))]
    return kinds[0] if len(kinds) == 1 else ""


def position_in(heading: str) -> str:
    """Of a column that lists all the points in one position, such as "Výhybky +"."""
    words = folded(heading[:200]).replace("normal", "plus").replace("reverse", "minus")
    found = {POSITIONS[each] for each in re.findall(r"\+|-(?=[\s)/]*(?:\+|$))|plus|minus", words)}
    return found.pop() if len(found) == 1 else ""
