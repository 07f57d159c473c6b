"""Which points move together, and which are worked by hand under a lock."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

from state_machines.elements import PLUS
from state_machines.interlocking.options import DerailerOptions, LayoutOptions, PointOptions
from state_machines.interlocking.track import Point, Track, Way
from state_machines.options import OptionError
from state_machines.texts import say


class Lock(NamedTuple):
    """An electromagnetic lock, which holds the key of hand points and derailers."""

    id: str
    label: str
    points: tuple[Point, ...]


class Pointwork:
    """Raises `OptionError`."""

    def __init__(self, options: LayoutOptions, track: Track) -> None:
        self._track = track
        self._pairs: dict[Point, tuple[Point, Point]] = {}
        for table in ("point", "derailer"):
            for index, each in enumerate(getattr(options, table)):
                self._couple(each, (table, index, "coupled"))
        self.locks: dict[str, Lock] = {}
        self.lock_of: dict[Point, Lock] = {}
        for index, lock in enumerate(options.lock):
            key = ("lock", index, "points")
            named = (point for name in lock.points for point in self._named(name, *key))
            points = tuple(dict.fromkeys(each for point in named for each in self.moving_with(point)))
            if shared := next((point for point in points if point in self.lock_of), None):
                cause = say(
                    "Point {point} is under lock {lock} already.",
                    point=shared.id,
                    lock=self.lock_of[shared].id,
                )
                raise OptionError(cause, say("Put it, and what is coupled with it, under one lock."), *key)
            self.locks[lock.id] = Lock(lock.id, lock.label or lock.id, points)
            self.lock_of |= dict.fromkeys(points, self.locks[lock.id])

    def moving_with(self, point: Point) -> tuple[Point, ...]:
        """The point itself, or its pair. The first has the switch."""
        return self._pairs.get(point, (point,))

    def leader(self, point: Point) -> Point:
        return self.moving_with(point)[0]

    def partner(self, point: Point) -> Point | None:
        return next((each for each in self.moving_with(point) if each is not point), None)

    def switch_label(self, point: Point) -> str:
        return "/".join(each.label for each in self.moving_with(point))

    def is_by_hand(self, point: Point) -> bool:
        return point in self.lock_of

    def route_can_set(self, point: Point, position: str) -> bool:
        return position == PLUS or point not in self.lock_of

    def route_can_take(self, way: Way) -> bool:
        return not way.point or self.route_can_set(way.point, way.position)

    def powered_in(self, section: str) -> list[Point]:
        return [point for point in self._track.points_in(section) if point not in self.lock_of]

    def _named(self, name: str, *key: str | int) -> list[Point]:
        """A slip's own id stands for both of its halves."""
        points = self._track.points
        if name in points:
            return [points[name]]
        halves = [points[each] for each in (f"{name}a", f"{name}b") if each in points]
        if len(halves) == 2 and halves[0].toe is halves[1].toe:
            return halves
        nearest = get_close_matches(name, points, n=1)
        remedy = (
            say("Did you mean '{name}'?", name=nearest[0])
            if nearest
            else say("Name one from the lists of points and derailers.")
        )
        raise OptionError(say("There is no point or derailer '{name}'.", name=name), remedy, *key)

    def _couple(self, options: PointOptions | DerailerOptions, key: tuple[str | int, ...]) -> None:
        if options.coupled is None:
            return
        point, (partner, *other_half) = self._track.points[options.id], self._named(options.coupled, *key)
        if other_half:
            raise OptionError(
                say("Slip {name} has two halves.", name=options.coupled),
                say("Name one of them: {name}a is the left, and {name}b the right.", name=options.coupled),
                *key,
            )
        if partner is point:
            raise OptionError(
                say("Point {point} is coupled with itself.", point=point.id), say("Name its partner."), *key
            )
        if self.partner(point) is partner:
            return  # each may name the other
        if taken := next((each for each in (point, partner) if each in self._pairs), None):
            cause = say(
                "Point {point} is one of the pair {pair} already.",
                point=taken.id,
                pair=self.switch_label(taken),
            )
            raise OptionError(cause, say("Couple points only in twos."), *key)
        pair = (partner, point) if point.is_derailer and not partner.is_derailer else (point, partner)
        if any(own != other for own, other in self._lies_between(*pair)):
            raise OptionError(
                say(
                    "The track from {point} to {partner} needs one in plus and the other in minus, but a "
                    "coupled pair always lies alike.",
                    point=pair[0].id,
                    partner=pair[1].id,
                ),
                say('Change which leg is plus, with plus = "diverging" or "straight", or uncouple them.'),
                *key,
            )
        self._pairs |= dict.fromkeys(pair, pair)

    def _lies_between(self, point: Point, partner: Point) -> Iterator[tuple[str, str]]:
        """How each must lie for a track that leads from a leg of one straight into a leg of the other."""
        for position, leg in point.legs.items():
            ways: list[Way] = self._track.onward(leg, point.facing)
            while len(ways) == 1 and not ways[0].point:
                ways = self._track.onward(ways[0].piece, point.facing)
            if ways and ways[0].point is partner and ways[0].is_trailing:
                yield position, ways[0].position
