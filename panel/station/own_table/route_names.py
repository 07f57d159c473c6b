"""The names by which a table may call the two ends of a route."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from panel.station.own_table.words import folded, kind_in, plain
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route

_BETWEEN = re.compile(r"\s*(?:-+>?|=?>|[→⇒⟶➔]|\s(?:to|na|do|ke?)\s)\s*|\s+|/", re.IGNORECASE)
_KIND = re.compile(
    r"^(?:vc|pc|vlak\w*|posun\w*|vjezd\w*|odjezd\w*|train|shunt)(?: (?:cesta|route))?[ :]+", re.IGNORECASE
)
_VARIANT = re.compile(
    r"\s*(?:/\s*\w{1,3}|\(.*\)|\*+|[\s,](?:var\w*|v\.|via\b|p[řr]es\b).*|\s(?:I+|[a-c]))$", re.IGNORECASE
)
_FILLER = re.compile(
    r"\b(?:od|ze?|na|do|ke?|from|to|smer|kolej[ei]?|kol|track|line|trat[ie]?|navestidl[oau]|nav|signal|c|zst)\b"
)


class Ends(NamedTuple):
    start: str
    end: str


class RouteNames:
    def __init__(self, plan: Plan) -> None:
        layout = plan.layout
        self._from: dict[str, dict[Route, int]] = {}
        self._to: dict[str, dict[Route, int]] = {}
        for route in plan.ways:
            for table, names in ((self._from, _starts(layout, route)), (self._to, _ends(layout, route))):
                for name, looseness in names:
                    for key, more in _keys(name):
                        known = table.setdefault(key, {})
                        known[route] = min(known.get(route, 99), looseness + more)
        labels = (*(each.label for each in layout.signals.values()), *map(layout.label, layout.sections))
        every = (*layout.signals, *layout.sections, *labels, *self._from, *self._to)
        self._all = {key for name in every for key, _ in _keys(name)} - {""}

    def is_known(self, name: str) -> bool:
        return any(key in self._all for key, _ in _keys(name))

    def starts_only_shunts(self, name: str) -> bool:
        routes = _looked_up(self._from, name)
        return bool(routes) and all(route.signal.type == "shunt" for route in routes)

    def routes_between(self, ends: Ends) -> dict[Route, int]:
        """Each with how loosely the names fit it."""
        starting = _looked_up(self._from, ends.start)
        ending = _looked_up(self._to, ends.end) or _looked_up(self._to, _VARIANT.sub("", ends.end))
        return {route: starting[route] + ending[route] for route in starting if route in ending}

    def ends_in(self, name: str) -> Ends | None:
        """An id may hold a hyphen too, so the name is cut wherever it can be, and the best cut is taken."""
        name = " ".join(name[:200].split())
        texts = dict.fromkeys((name, _KIND.sub("", name)))
        cuts = [
            (Ends(text[: gap.start()], text[gap.end() :]), bool(gap[0].strip(" /")))
            for text in texts
            for gap in _BETWEEN.finditer(text)
            if gap.start() and gap.end() < len(text)
        ]
        ranked = [(self._fit(ends), is_dash, ends) for ends, is_dash in cuts]
        best = max(ranked, key=lambda each: each[:2], default=None)
        return best[2] if best and (best[1] or best[0][1] == 2) else None

    def _fit(self, ends: Ends) -> tuple[int, int]:
        known = self.is_known(ends.start) + self.is_known(without_variant(ends.end))
        return -min(self.routes_between(ends).values(), default=99), known


def without_variant(name: str) -> str:
    return _VARIANT.sub("", name) or name


def kind_before(name: str) -> str:
    prefix = _KIND.match(name)
    return kind_in(prefix[0]) if prefix else ""


def _keys(name: str) -> Iterator[tuple[str, int]]:
    """As written; whatever its case and spaces; and with no word such as "kolej"."""
    yield plain(name), 0
    yield re.sub(r"[\s.]", "", folded(name)), 1
    if bare := re.sub(r"[\s.]", "", _FILLER.sub("", folded(name))):
        yield bare, 2
    if number := re.fullmatch(r"(\d+[a-j]?)s?k", bare):
        yield number[1], 3


def _looked_up(table: dict[str, dict[Route, int]], name: str) -> dict[Route, int]:
    found: dict[Route, int] = {}
    for key, more in reversed(list(_keys(name))):
        found |= {route: looseness + more for route, looseness in table.get(key, {}).items()}
    return found


def _section_names(layout: Layout, name: str, looseness: int) -> Iterator[tuple[str, int]]:
    section = layout.sections[name]
    yield name, looseness
    yield from ((each, looseness + 1) for each in (section.label, section.line) if each)


def _starts(layout: Layout, route: Route) -> Iterator[tuple[str, int]]:
    yield from ((route.signal.name, 0), (route.signal.label, 1))
    if route.group_signal:
        yield from ((route.group_signal.id, 2), (route.group_signal.label, 3))
    yield from _section_names(layout, route.signal.before.section, 8)


def _ends(layout: Layout, route: Route) -> Iterator[tuple[str, int]]:
    yield from _section_names(layout, route.destination, 0)
    signals = [route.end_signal] if route.end_signal else []
    if route.end_signal and route.end_signal.is_track_end:
        groups = (each for each in layout.signals.values() if route.end_signal.name in each.tracks)
        signals = [each for each in groups if each.direction == route.signal.direction]
    if route.line:
        # A departure is often named after the entry signal that it passes from behind.
        signals += (each for each in layout.signals.values() if each.before.section == route.line)
    for signal in signals:
        yield from ((signal.id, 2), (signal.label, 3))
