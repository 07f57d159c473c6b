"""Who goes first over a diamond. A driver who runs on sight waits clear of it for the others."""

from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple

from panel.trains.body import Leg
from panel.trains.driver import TRAIN
from panel.trains.ground import FOULING, Ground
from panel.trains.vehicle import AnyVehicle
from state_machines.interlocking.track import Diamond

_CLEAR_OF = 3  # metres


class Passage(NamedTuple):
    """Which of the two tracks a train takes, and the part of its path on which it fouls the other."""

    line: int
    start: float
    end: float


Passages = dict[Diamond, Passage]


class Diamonds(Generic[AnyVehicle]):
    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        self._users: dict[Diamond, dict[AnyVehicle, Passage]] = {}  # in the order in which they came

    def passages(self, train: AnyVehicle, legs: Sequence[Leg]) -> Passages:
        found, direction = {}, train.body.direction
        for leg in legs:
            for diamond, side in self._ground.diamonds.get(leg.piece, ()):
                at = leg.end if side == direction else leg.start
                (other,) = (way.piece for way in self._ground.track.onward(leg.piece, side))
                before, beyond = (leg.piece, other) if side == direction else (other, leg.piece)
                start, end = at - min(FOULING, before.length), at + min(FOULING, beyond.length)
                found[diamond] = Passage(diamond.line_of(leg.piece), start, end)
        return found

    def waits(self, train: AnyVehicle, passages: Passages) -> Iterator[tuple[float, AnyVehicle]]:
        """Where it must stop, and for whom."""
        for diamond, own in passages.items():
            is_earlier = True
            for other, theirs in self._users.get(diamond, {}).items() if train.head <= own.start else ():
                is_earlier &= other is not train
                goes_first = is_earlier or other.driver.mode == TRAIN or other.head > theirs.start
                if goes_first and theirs.line != own.line and _is_using(other, theirs):
                    yield own.start - _CLEAR_OF, other

    def enter(self, train: AnyVehicle, passages: Passages) -> set[Diamond]:
        """Notes those that it is on or runs towards. Returns the ones at which that is news."""
        news = set()
        for diamond in passages:
            self._users.setdefault(diamond, {})
        for diamond, users in self._users.items():
            is_user = diamond in passages and _is_using(train, passages[diamond])
            if is_user != (train in users):
                news.add(diamond)
            if is_user:
                users[train] = passages[diamond]
            else:
                users.pop(train, None)
        return news


def _is_using(train: AnyVehicle, passage: Passage) -> bool:
    head = train.head
    return head - train.body.stock.length < passage.end and (train.is_moving or head > passage.start)
