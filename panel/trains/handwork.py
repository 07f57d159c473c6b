"""The shunter on foot: he takes keys, throws hand points, and puts all back.

He goes by how things are, not by what he did, so nothing that happens in between can mislead him.
"""

from collections.abc import Iterator, Sequence

from panel.trains.train import Train
from panel.trains.world import World
from panel.trains.yard import Lie
from state_machines.elements import CENTRE, OFF, ON, PLUS
from state_machines.events import Set
from state_machines.interlocking.elements import MOVING
from state_machines.interlocking.pointwork import Lock
from state_machines.interlocking.track import Point
from state_machines.timers import SECOND

_WALK = 10 * SECOND  # to each lock or lever


def watched(locks: Sequence[Lock]) -> Iterator[str]:
    for lock in locks:
        yield from (f"{lock.id}.{name}" for name in ("released", "unlocked", "key_out"))
        yield from (f"{point.id}.failed" for point in lock.points)


class Handwork:
    def __init__(self, world: World[Train], locks: Sequence[Lock]) -> None:
        self.locks = locks
        self.wants_keys = True
        self._world, self._port, self._pointwork = world, world.port, world.ground.layout.pointwork
        self._lie: Lie = {}
        self._tried: dict[Point, tuple[str, str]] = {}  # a point that did not move is left until it is mended
        self._timer = world.port.timer(self._act)

    def lay(self, lie: Lie) -> None:
        self._lie = lie

    def put_back(self) -> None:
        self.wants_keys = False
        points = (self._pointwork.leader(point) for lock in self.locks for point in lock.points)
        self._lie = dict.fromkeys(points, PLUS)

    @property
    def is_ready(self) -> bool:
        """The points lie as wanted, and the keys are all out, or all back."""
        keys = (self._has(lock, "unlocked") == self.wants_keys for lock in self.locks)
        return all(keys) and not self._misplaced

    @property
    def is_finished(self) -> bool:
        return not self.wants_keys and self.is_ready and not self._next_act()

    def follow(self) -> None:
        self._tried = {
            point: tried
            for point, tried in self._tried.items()
            if self._position(point) not in (MOVING, tried[0])
        }
        if self._timer.due is None and self._next_act():
            self._timer.start(_WALK)

    def _has(self, lock: Lock, name: str) -> bool:
        return self._port.is_active(f"{lock.id}.{name}")

    def _position(self, point: Point) -> str:
        return self._port.values[f"{point.id}.position"]

    @property
    def _misplaced(self) -> list[Point]:
        return [point for point, position in self._lie.items() if self._position(point) != position]

    def _attempt(self, point: Point) -> tuple[str, str]:
        return self._lie[point], self._port.values[f"{point.id}.failed"]

    def _next_act(self) -> Lock | Point | None:
        """The lock at which the key is to be turned, or the point that is to be thrown."""
        if self.wants_keys and not all(self._has(lock, "unlocked") for lock in self.locks):
            at_hand = (lock for lock in self.locks if self._has(lock, "released"))
            return next((lock for lock in at_hand if not self._has(lock, "unlocked")), None)
        if misplaced := self._misplaced:
            return next(filter(self._can_throw, misplaced), None)
        return next((lock for lock in self.locks if not self.wants_keys and self._has(lock, "key_out")), None)

    def _can_throw(self, point: Point) -> bool:
        pair = self._pointwork.moving_with(point)
        is_covered = any(train.is_on(each) for each in pair for train in self._world.traffic.on(each.toe))
        return not (
            is_covered or self._position(point) == MOVING or self._tried.get(point) == self._attempt(point)
        )

    def _act(self) -> None:
        send = self._port.send
        match self._next_act():
            case Lock() as lock:
                send(Set(f"{lock.id}.key_out", ON if self.wants_keys else OFF))
            case Point() as point:
                self._tried[point] = self._attempt(point)
                # A lever acts as it is turned, and someone may have left it there.
                send(Set(f"{point.id}.local", CENTRE))
                send(Set(f"{point.id}.local", self._lie[point]))
