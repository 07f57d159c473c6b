"""Follows a movement through a route. The tables in `route_rules.py` free the sections behind it."""

from collections.abc import Callable, Iterable, Set
from typing import NamedTuple

from state_machines.interlocking.routes import Route


class Passage:
    """`circuits` are the sections that a track circuit watches alone. Nothing watches the `undetected`."""

    def __init__(
        self,
        route: Route,
        is_active: Callable[[str], bool],
        held: Iterable[str],
        circuits: Set[str] = frozenset(),
        undetected: Set[str] = frozenset(),
    ) -> None:
        self.route = route
        self.is_active = is_active
        self.held = list(held)
        self.visited: set[str] = set()  # entered since it was locked
        self.tail_is_in = False  # the whole movement has passed the signal
        self.needs_tail = False  # the second section was occupied beforehand, so it proves no passage
        self.passed: set[str] = set()  # it became clear with the next section occupied
        self._circuits = circuits
        self.undetected = undetected
        # Where a movement is first seen.
        self.first = next((name for name in route.sections if name not in undetected), route.sections[0])
        self._rear = route.signal.before.section
        self._watched = (self._rear, *route.sections)
        self.occupied = self._read() if self.held else set()
        # A shunt's last section that was occupied beforehand, and has been ever since.
        self._beforehand = self.occupied.intersection(route.sections).difference(route.must_be_clear)
        self._following = dict(zip(route.sections, (*route.sections[1:], route.next_section), strict=True))

    @property
    def is_whole(self) -> bool:
        return len(self.held) == len(self.route.sections)

    @property
    def is_vacated(self) -> bool:
        """Whatever came in has gone, and freed nothing: it backed out, or was a passing fault."""
        return self.is_whole and all(map(self.is_free, self.visited))

    @property
    def has_left_all_held(self) -> bool:
        return all(map(self.is_free, self.visited.intersection(self.held)))

    @property
    def obstruction(self) -> str | None:
        """A held section that has become occupied."""
        return next(
            (name for name in self.held if not (self.is_free(name) or name in self._beforehand)), None
        )

    def is_free(self, section: str) -> bool:
        """It reads clear, and not merely because a wheel has lost the rails."""
        if section in self._circuits:
            return not self.is_active(f"{section}.lately_occupied")
        return section not in self.occupied

    def observe(self) -> tuple[set[str], set[str]]:
        """The held sections that have become occupied, and clear, since the last call."""
        before, self.occupied = self.occupied, self._read()
        entered, left = self.occupied - before, before - self.occupied
        # Where no section of the route is detected, a movement shows only by leaving the one before it.
        if self.first in self.undetected and self._rear in left:
            entered.add(self.first)
        self.visited |= entered.intersection(self.held)
        first = self.first
        if first in entered:
            self.needs_tail = self.next_is_occupied(first) and not self._starts_unseen
        self.passed -= entered
        self.passed.update(name for name in left & self.visited if self.next_is_occupied(name))
        if self._rear in left and first in self.visited & self.occupied:
            self.passed.add(self._rear)
        self.tail_is_in |= self._rear in self.passed and self.is_free(self._rear)
        self.tail_is_in |= self._starts_unseen and first == self.route.destination and first in self.visited
        self._beforehand = {name for name in self._beforehand if not self.is_free(name)}
        return entered.intersection(self.held), left.intersection(self.held)

    def forget(self) -> None:
        self.visited.clear()
        self.passed.clear()
        self.tail_is_in = self.needs_tail = False

    def next_is_occupied(self, section: str) -> bool:
        """One with no detection may be."""
        following = self._following[section]
        return following is not None and (
            following in self.undetected or self.is_active(f"{following}.reading")
        )

    @property
    def _starts_unseen(self) -> bool:
        return self._rear in self.undetected or self.first != self.route.sections[0]

    def _read(self) -> set[str]:
        return {section for section in self._watched if self.is_active(f"{section}.reading")}


class HeldSection(NamedTuple):
    """One section that a route still holds. A `step` of -1 means the section before it."""

    passage: Passage
    name: str

    @property
    def is_first(self) -> bool:
        return self.name == self.passage.first

    @property
    def is_undetected_and_left(self) -> bool:
        passage = self.passage
        if self.name not in passage.undetected:
            return False
        later = passage.route.sections[passage.route.sections.index(self.name) :]
        following = next((name for name in later if name not in passage.undetected), None)
        if following is None or following not in passage.visited:
            return following is None
        # The tail may still be on its hand points, whose key must stay in.
        has_points = any(each.held_by == self.name for each in passage.route.points)
        return not has_points or following == passage.route.destination or passage.is_free(following)

    @property
    def is_arrived_in(self) -> bool:
        return self.name == self.passage.route.destination and self.name in self.passage.occupied

    @property
    def is_passed(self) -> bool:
        """The next section was occupied as it became clear, or is now."""
        return self.name in self.passage.passed or self.passage.next_is_occupied(self.name)

    @property
    def is_back_on_plain_track(self) -> bool:
        passage = self.passage
        has_points = any(setting.held_by in passage.held for setting in passage.route.points)
        return self._beside(-1) in passage.occupied and not has_points

    def is_left_behind(self, step: int = 0) -> bool:
        name = self._beside(step)
        is_unseen = bool(step) and name in self.passage.undetected
        return is_unseen or (name in self.passage.visited and self.passage.is_free(name))

    def is_taken(self, step: int) -> bool:
        """Occupied, and held by some route."""
        name = self._beside(step)
        return name in self.passage.occupied and self.passage.is_active(f"{name}.claimed")

    def _beside(self, step: int) -> str:
        sections = self.passage.route.sections
        return sections[sections.index(self.name) + step]
