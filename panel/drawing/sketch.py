"""What a station file says of its track, taken at its word: nothing here refuses anything."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise, product
from math import dist
from typing import Any, NamedTuple

from state_machines.interlocking.options import Node

TABLES = (
    "section", "point", "slip", "diamond", "derailer", "signal", "place", "crossing", "lock", "local_box",
    "circuit",
)  # fmt: skip
_MOST_PARTS, _MOST_TILES = 2500, 60_000  # more than any layout may have


@dataclass(frozen=True, eq=False)
class Part:
    """One entry of a list in `[layout]`."""

    table: str
    values: Mapping[str, Any]
    line: int | None

    @property
    def id(self) -> str:
        return self.text("id")

    def text(self, key: str) -> str:
        value = self.values.get(key)
        return str(value).strip() if type(value) in (str, int, float) else ""

    def names(self, key: str) -> list[str]:
        value = self.values.get(key)
        items = value if isinstance(value, list) else [value]
        return [str(each).strip() for each in items if type(each) in (str, int, float)]

    @cached_property
    def strokes(self) -> list[list[Node]]:
        return [nodes for text in self.names("track") if (nodes := places_in(text))]

    @cached_property
    def places(self) -> list[Node]:
        """Also where the author wrote `at = [8, 1]`."""
        return places_in(" ".join(self.names("at")))[:16]


class Post(NamedTuple):
    """Where a signal stands, and the way that it faces."""

    at: Node
    direction: int


def places_in(text: str) -> list[Node]:
    pairs = re.findall(r"(\d+)\s*[,.;: ]\s*(\d+)", text[:2000], re.ASCII)
    return [(min(int(x[:4]), 999), min(int(y[:4]), 999)) for x, y in pairs]


def fits_mosaic(start: Node, end: Node) -> bool:
    columns, rows = abs(end[0] - start[0]), abs(end[1] - start[1])
    return bool(columns) and rows in (0, columns)


def steps_of(part: Part) -> Iterator[tuple[Node, Node]]:
    """Tile by tile, left end first. A stretch that does not fit the mosaic is one step."""
    for start, end in (sorted(pair) for stroke in part.strokes for pair in pairwise(stroke)):
        if fits_mosaic(start, end):
            slope = (end[1] - start[1]) // (end[0] - start[0])
            yield from pairwise((x, start[1] + (x - start[0]) * slope) for x in range(start[0], end[0] + 1))
        else:
            yield start, end


def places_meant(section: Part) -> Iterator[Node]:
    """Where its track runs; and all around a stretch that does not fit, which may be meant otherwise."""
    yield from (node for stroke in section.strokes for node in stroke)
    for start, end in steps_of(section):
        top, bottom = sorted((start[1], end[1]))
        is_tile = fits_mosaic(start, end)
        yield from (start, end) if is_tile else product(range(start[0], end[0] + 1), range(top, bottom + 1))


class Sketch:
    def __init__(self, parts: Iterable[Part]) -> None:
        self.parts = list(parts)[:_MOST_PARTS]
        self.steps: dict[Part, list[tuple[Node, Node]]] = {}
        self.legs: dict[Node, list[tuple[Node, Part]]] = defaultdict(list)  # the next place, and its section
        self._named: dict[str, list[Part]] = defaultdict(list)
        room = _MOST_TILES
        for part in self.parts:
            self._named[part.id].append(part)
        for section in self.of("section"):
            self.steps[section] = [step for step, _ in zip(steps_of(section), range(room), strict=False)]
            room -= len(self.steps[section])
            for start, end in self.steps[section]:
                self.legs[start].append((end, section))
                self.legs[end].append((start, section))

    def of(self, *tables: str) -> list[Part]:
        return [part for part in self.parts if part.table in tables]

    def named(self, name: str, *tables: str) -> Part | None:
        """A half of a slip stands for the slip."""
        slips = [part for part in self._named.get(name[:-1], []) if part.table == "slip" and name[-1] in "ab"]
        found = (*self._named.get(name, []), *slips) if name else ()
        return next((part for part in found if not tables or part.table in tables), None)

    def ends_of(self, section: Part) -> list[Post]:
        """Each faces out of the section."""
        steps = self.steps[section]
        lefts, rights = {start for start, _ in steps}, {end for _, end in steps}
        return [
            *(Post(at, -1) for at in sorted(lefts - rights)),
            *(Post(at, 1) for at in sorted(rights - lefts)),
        ]

    def post_of(self, signal: Part) -> Post | None:
        """At the joint of its sections; or else as near to where that would be as can be told."""
        before, beyond = (self.named(signal.text(key), "section") for key in ("from", "to"))
        leaving = self.ends_of(before) if before else []
        entering = [Post(at, -side) for at, side in self.ends_of(beyond)] if beyond else []
        if leaving and entering:
            pairs = product(leaving[:50], entering[:50])
            return min(pairs, key=lambda pair: dist(pair[0].at, pair[1].at))[0]
        meant = signal.text("to" if leaving else "from")
        return max(leaving or entering, key=lambda post: self._likeness(post.at, meant), default=None)

    def _likeness(self, node: Node, name: str) -> float:
        ids = (section.id for _, section in self.legs[node])
        return max(SequenceMatcher(None, each.casefold(), name.casefold()[:40]).ratio() for each in ids)

    def middle_of(self, section: Part) -> tuple[float, float] | None:
        """Of its longest level stretch."""
        pairs = [pair for stroke in section.strokes for pair in pairwise([*stroke, stroke[-1]])]
        if not pairs:
            return None
        (x, y), (end_x, end_y) = max(pairs, key=lambda pair: dist(*pair) * (1 + (pair[0][1] == pair[1][1])))
        return (x + end_x) / 2, (y + end_y) / 2

    def members_of(self, part: Part) -> list[Part]:
        """The points of a lock, or the sections of a local box or a circuit."""
        found = [
            *(self.named(name, "point", "derailer", "slip") for name in part.names("points")),
            *(self.named(name, "section") for name in part.names("sections")),
        ]
        return [each for each in found if each]

    def place_of(self, part: Part) -> tuple[float, float] | None:
        if part.table == "section":
            return self.middle_of(part)
        if part.table in ("signal", "place"):
            post = self.post_of(part)
            return post.at if post else None
        if part.table in ("lock", "local_box", "circuit"):
            return next(filter(None, map(self.place_of, self.members_of(part))), None)
        return part.places[0] if part.places else None
