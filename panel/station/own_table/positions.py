"""Reads the points of a route from a cell: `1+, 2/3−`, `+1 -2`, or a lone sign under a point's own column."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from panel.station.own_table.words import POINT_WORD, POSITIONS, folded
from state_machines.elements import PLUS
from state_machines.interlocking.layout import Layout
from state_machines.options import OptionError
from state_machines.texts import say
from wiring.errors import quoted

NOTHING = ("", "0", ".", "·", "x", "none", "zadne", "zadna", "nic")
_LONGEST_CELL = 2000
_BEFORE_A_NUMBER = re.compile(rf"\b(?:(?:{POINT_WORD}|c|no)\b\.? ?)+(?=[+-]?\w)")


class Listed(NamedTuple):
    """One point of a row, or a lock that stands for its points."""

    name: str  # the id; or what the table says, if the station has no such thing
    position: str
    is_flank: bool = False


class PointReader:
    """Raises `OptionError`."""

    def __init__(self, layout: Layout) -> None:
        points, locks = layout.track.points, layout.pointwork.locks
        self._ids, self._locks = set(points), set(locks)
        self._signals = {folded(name) for each in layout.signals.values() for name in (each.id, each.label)}
        self._named: dict[str, tuple[str, ...]] = {}
        # Later entries win: an id goes before a label.
        for name in points:
            self._named |= {f"v{name}": (name,)} if name[0].isdigit() else {}
            self._named |= {name[1:]: (name,)} if re.fullmatch(r"[VvPpWw]\d+[ab]?", name) else {}
        for slip in layout.options.slip:
            for name in (slip.label or slip.id, slip.id):
                self._named |= dict.fromkeys(
                    (folded(name), folded(f"{name}ab")), (f"{slip.id}a", f"{slip.id}b")
                )
        self._named |= {folded(lock.label): (lock.id,) for lock in locks.values()}
        self._named |= {folded(point.label): (point.id,) for point in points.values()}
        self._named |= {folded(name): (name,) for name in (*locks, *points)}
        known = sorted(self._named.keys() | self._signals, key=len, reverse=True)
        # "Vk 1" is Vk1.
        spelt = (re.sub(r"(?<=[a-z]{2})(?=\d)", " ?", re.escape(name)) for name in known)
        self._token = re.compile(rf"(?:{'|'.join([*spelt, 'plus'])})(?!\w)|\w+|\S")

    def is_known(self, heading: str) -> bool:
        names = self.headed(heading)
        return bool(names) and self._ids.union(self._locks).issuperset(names)

    def headed(self, heading: str) -> list[str]:
        """The points that a column of signs is for."""
        tokens = [each for each in self._tokens(heading[:100]) if each[0].isalnum() or each in self._named]
        return self._resolved(tokens)

    def in_own_column(self, cell: str, heading: str, *, is_flank: bool) -> list[Listed]:
        if folded(cell) in NOTHING[:4]:
            return []
        signs, names = signs_in(cell), self.headed(heading)
        if len(signs) not in (1, len(names)):
            cause = say("{found} is no position of point {point}.", found=quoted(cell), point=heading)
            raise OptionError(cause, say("Write + or -, or leave the cell empty."))
        is_flank = is_flank or cell.endswith((")", "]"))
        return [Listed(name, signs[index % len(signs)], is_flank) for index, name in enumerate(names)]

    def in_list(self, cell: str, position: str = "", *, is_flank: bool) -> list[Listed]:
        """`position` is that of the whole column, if it has one. Brackets mark flank points."""
        if folded(cell) in (*NOTHING, "-", "--") and folded(cell) not in self._named:
            return []
        if len(cell) > _LONGEST_CELL:
            cause = say("{found} is no point with its position.", found=quoted(cell))
            raise OptionError(cause, say("Split or shorten it."))
        found: list[Listed] = []
        for index, stretch in enumerate(re.split(r"[(\[]([^()\[\]\w]*+\w[^()\[\]]*+)[)\]]", cell)):
            for chunk in re.split(r"[,;\n|]", re.sub(r"[()\[\]]", "", stretch)):
                found += (
                    Listed(*each, is_flank or index % 2 == 1) for each in self._in_chunk(chunk, position)
                )
        return found

    def _in_chunk(self, chunk: str, usual: str) -> Iterator[tuple[str, str]]:
        chunk = chunk.strip()
        if chunk[:-1] in self._ids and chunk[-1] in POSITIONS:
            yield chunk[:-1], POSITIONS[chunk[-1]]
            return
        words = chunk.split()
        if len(words) > 1 and all(re.fullmatch(r"[+-]\w[\w/]*|\w[\w/]*[+-]", word) for word in words):
            yield from (each for word in words for each in self._in_chunk(word, usual))
            return
        for names, position in _grouped(self._tokens(chunk)):
            for name in self._resolved(names):
                if position or name in self._locks or (usual and name.isprintable() and name[0].isalnum()):
                    yield name, position or (PLUS if name in self._locks else usual)
                elif name in self._ids or name not in self._signals:
                    raise OptionError(
                        say("{found} is no point with its position.", found=quoted(chunk)),
                        say("Write 2+ or 2-. If the spreadsheet drops the sign, format the column as text."),
                    )
            if not names or not all(name[0].isalnum() or name in self._named for name in names):
                cause = say("{found} is no point with its position.", found=quoted(chunk))
                raise OptionError(cause, say("Write 2+ or 2-, with commas between the points."))

    def _tokens(self, text: str) -> list[str]:
        text = folded(text)
        text = text if text in self._named else _BEFORE_A_NUMBER.sub("", text)
        tokens = (
            each if each in self._named else each.replace(" ", "") for each in self._token.findall(text)
        )
        return [
            each for each in tokens if each in self._named or each not in ("/", ":", "=", ".", "a", "and")
        ]

    def _resolved(self, tokens: list[str]) -> list[str]:
        """In `11a/b`, the b is 11b."""
        halves = zip(["", *tokens], tokens, strict=False)
        names = (
            f"{before[:-1]}b" if name == "b" and before.endswith("a") else name for before, name in halves
        )
        return [each for name in names for each in self._named.get(name, (name,))]


def signs_in(cell: str) -> list[str]:
    """The positions in a cell that holds nothing else."""
    text = folded(cell[:40])
    if not re.fullmatch(r"(?:[+-]|plus|minus|[()\[\]/ ])+", text):
        return []
    return [POSITIONS[each] for each in re.findall(r"[+-]|plus|minus", text)]


def _grouped(tokens: list[str]) -> Iterator[tuple[list[str], str]]:
    """Each sign with its points. They follow it if the text begins with a sign."""
    is_sign_first = bool(tokens) and tokens[0] in POSITIONS
    names: list[str] = []
    position = ""
    for token in tokens:
        if token not in POSITIONS:
            names.append(token)
        elif is_sign_first:
            if position:
                yield names, position
            names, position = [], POSITIONS[token]
        else:
            yield names, POSITIONS[token]
            names = []
    if names or position:
        yield names, position
