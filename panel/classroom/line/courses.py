"""How trains run through a station, from the line at one end to that at the other, and how long it takes."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from panel.trains.ground import KM_H
from panel.trains.motion import SERVICE_SHARE
from panel.trains.options import Stock
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import LEFT, RIGHT

SPARE_METRES, _SHORTEST_TRAIN = 30, 28
_MOST_ROUTES, _MOST_WAYS = 4, 60  # one behind another; and through a station in one direction
Stretch = list[tuple[float, float]]  # metres, each with its speed in km/h


class Course(NamedTuple):
    """One way through."""

    line_in: str
    routes: tuple[Route, ...]

    @property
    def line_out(self) -> str:
        return self.routes[-1].destination

    @property
    def exit(self) -> Signal:
        """Where a train waits for the next stretch. At a junction that is the entry signal."""
        return self.routes[-1].signal

    @property
    def track(self) -> str:
        return self.routes[-2].destination if self.routes[1:] else ""

    @property
    def sections(self) -> set[str]:
        return {name for route in self.routes for name in route.sections}


class Courses:
    """The best pair of ways, one for each direction. It is false if the station has no such pair."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.layout = plan, plan.layout
        self.ways = {direction: self._ways(direction) for direction in (RIGHT, LEFT)}
        pairs = [pair for pair in product(self.ways[RIGHT], self.ways[LEFT]) if self._may_be_paired(*pair)]
        best = max(pairs, key=lambda pair: self._merit(*pair), default=())
        self.of: dict[int, Course] = dict(zip((RIGHT, LEFT), best, strict=False))

    def __bool__(self) -> bool:
        return bool(self.of)

    @property
    def is_double(self) -> bool:
        return self.of[RIGHT].line_in != self.of[LEFT].line_out

    @cached_property
    def holds_trains(self) -> bool:
        """Each direction has a track on which its train can wait, clear of the other."""
        return self._have_own_tracks(self.of[RIGHT], self.of[LEFT])

    def lines_towards(self, side: int) -> list[str]:
        """In an order that matches the next station's lines on the opposite side."""
        right, left = self.of[RIGHT], self.of[LEFT]
        names = (right.line_out, left.line_in) if side == RIGHT else (right.line_in, left.line_out)
        return list(dict.fromkeys(names))

    def fits(self, stock: Stock) -> bool:
        tracks = (each.exit.before for each in self.of.values() if each.track)
        return all(stock.length + SPARE_METRES <= self.layout.sections[it.section].length for it in tracks)

    def coming_in(self, direction: int) -> Stretch:
        course = self.of[direction]
        return [self._along_line(course.line_in), *map(self._along_route, course.routes[:-1])]

    def going_out(self, direction: int) -> Stretch:
        course = self.of[direction]
        return [self._along_route(course.routes[-1]), self._along_line(course.line_out)]

    def _along_line(self, name: str) -> tuple[float, float]:
        section, speed = self.layout.sections[name], self.layout.options.speed
        return section.length, min(section.speed or speed, speed)

    def _along_route(self, route: Route) -> tuple[float, float]:
        return route.length, route.speed(self.layout.options.speed)

    def _ways(self, direction: int) -> list[Course]:
        found = [
            Course(name, routes)
            for name, line in self.layout.lines.items()
            if line.inward == direction
            for routes in self._onward(self.layout.entry_of(name), _MOST_ROUTES)
        ]
        return sorted(found, key=self._seconds)[:_MOST_WAYS]

    def _onward(self, signal: Signal, most: int) -> Iterator[tuple[Route, ...]]:
        for route in self.plan.routes:
            if route.kind != "train" or route.signal is not signal or route.variant > 1:
                continue
            if route.line:
                yield (route,)
            elif route.end_signal and most > 1:
                yield from ((route, *rest) for rest in self._onward(route.end_signal, most - 1))

    def _seconds(self, course: Course) -> float:
        return sum(metres / speed for metres, speed in map(self._along_route, course.routes))

    def _may_be_paired(self, right: Course, left: Course) -> bool:
        """Over one track at both ends, or over two at both ends that each lead to one neighbour."""
        lines = self.layout.lines
        ends = (right.line_in, left.line_out), (right.line_out, left.line_in)
        is_alike = all(lines[one].neighbour == lines[other].neighbour for one, other in ends)
        return is_alike and len({one == other for one, other in ends}) == 1

    def _have_own_tracks(self, right: Course, left: Course) -> bool:
        sections = self.layout.sections
        return all(
            one.track
            and one.exit.type == "exit"
            and one.track not in other.sections
            and sections[one.track].length >= _SHORTEST_TRAIN + SPARE_METRES
            for one, other in ((right, left), (left, right))
        )

    def _merit(self, right: Course, left: Course) -> tuple[float, ...]:
        sections, both = self.layout.sections, (right, left)
        against = sum(
            (sections[each.line_in].one_way == "out") + (sections[each.line_out].one_way == "in")
            for each in both
        )
        return (
            self._have_own_tracks(right, left),
            right.sections.isdisjoint(left.sections),
            -against,
            -sum(sections[each.track].goods for each in both if each.track),
            -sum(len(each.routes) for each in both),
            -sum(map(self._seconds, both)),
        )


def seconds_over(stretch: Sequence[tuple[float, float]], stock: Stock, starts: bool) -> float:
    """Never less than a train takes: a route's lowest speed is reckoned for all of it, and a stop."""
    speeds = [min(speed, stock.speed) * KM_H for _, speed in stretch]
    running = sum(metres / speed for (metres, _), speed in zip(stretch, speeds, strict=True))
    top, low = max(speeds), min(speeds)
    # What each change of speed loses against running at the higher one.
    gaining = (top if starts else top - low) ** 2 / (2 * stock.acceleration * top)
    losing = top / (2 * stock.braking * SERVICE_SHARE)
    return running + gaining + losing + stock.length / low
