"""Follows a movement through a route. The tables in `route_rules.py` free the sections behind it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from state_machines.interlocking.routes import Route


class Passage:
    def __init__(self, route: Route, is_active: Callable[[str], bool], held: Iterable[str]) -> None:
        self.route = route
        self.is_active = is_active
        self.held = list(held)
        self.visited: set[str] = set()  # entered since it was locked
        self.tail_is_in = False  # the whole movement has passed the signal
        self.needs_tail = False  # the second section was occupied beforehand, so it proves no passage
        self._rear = route.signal.before.section
        self._watched = (self._rear, *route.sections)
        self.occupied = self._read()
        self._following = dict(zip(route.sections, (*route.sections[1:], route.next_section), strict=True))

    @property
    def is_whole(self) -> bool:
        return len(self.held) == len(self.route.sections)

    @property
    def is_vacated(self) -> bool:
        """Whatever came in has gone, and freed nothing: it backed out, or was a passing fault."""
        return self.is_whole and self.occupied.isdisjoint(self.visited)

    @property
    def has_left_all_held(self) -> bool:
        return self.occupied.isdisjoint(self.visited.intersection(self.held))

    def observe(self) -> tuple[set[str], set[str]]:
        """The held sections that have become occupied, and clear, since the last call."""
        before, self.occupied = self.occupied, self._read()
        entered, left = self.occupied - before, before - self.occupied
        self.visited |= entered.intersection(self.held)
        first = self.route.sections[0]
        if first in entered:
            self.needs_tail = self.next_is_occupied(first)
        if self._rear in left and first in self.visited & self.occupied:
            self.tail_is_in = True
        return entered.intersection(self.held), left.intersection(self.held)

    def forget(self) -> None:
        self.visited.clear()
        self.tail_is_in = self.needs_tail = False

    def next_is_occupied(self, section: str) -> bool:
        following = self._following[section]
        return following is not None and self.is_active(f"{following}.reading")

    def _read(self) -> set[str]:
        return {section for section in self._watched if self.is_active(f"{section}.reading")}


class HeldSection(NamedTuple):
    """One section that a route still holds. A `step` of -1 means the section before it."""

    passage: Passage
    name: str

    @property
    def is_first(self) -> bool:
        return self.name == self.passage.route.sections[0]

    @property
    def is_arrived_in(self) -> bool:
        return self.name == self.passage.route.destination and self.name in self.passage.occupied

    def is_left_behind(self, step: int = 0) -> bool:
        name = self._beside(step)
        return name in self.passage.visited and name not in self.passage.occupied

    def is_taken(self, step: int) -> bool:
        """Occupied, and held by some route."""
        name = self._beside(step)
        return name in self.passage.occupied and self.passage.is_active(f"{name}.claimed")

    def _beside(self, step: int) -> str:
        sections = self.passage.route.sections
        return sections[sections.index(self.name) + step]
