"""Which trains are on each piece of track, and which of them stands in a train's way."""

from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple

from panel.trains.body import Leg
from panel.trains.ground import FOULING, Ground
from panel.trains.vehicle import AnyVehicle
from state_machines.interlocking.track import LEFT, RIGHT, Piece

_ABREAST = 1e-3  # metres: two heads that are level on two legs touch too


class Obstacle(NamedTuple, Generic[AnyVehicle]):
    position: float
    train: AnyVehicle


class Traffic(Generic[AnyVehicle]):
    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        self._on: dict[Piece, list[AnyVehicle]] = {}

    def on(self, piece: Piece) -> list[AnyVehicle]:
        return self._on.get(piece, [])

    def add(self, train: AnyVehicle, pieces: Iterable[Piece]) -> None:
        for piece in pieces:
            self._on.setdefault(piece, []).append(train)

    def drop(self, train: AnyVehicle, pieces: Iterable[Piece]) -> None:
        for piece in pieces:
            self._on[piece].remove(train)

    def pieces_near(self, legs: Iterable[Leg]) -> list[Piece]:
        """Those from which a vehicle could touch one on these legs."""
        siblings = self._ground.siblings
        return [
            near for piece, *_ in legs for near in (piece, *(other for other, _ in siblings.get(piece, ())))
        ]

    def first_obstacle(
        self, train: AnyVehicle, legs: Iterable[Leg], beyond: float
    ) -> Obstacle[AnyVehicle] | None:
        """The nearest other train on these legs that reaches further than the position `beyond`."""
        for leg in legs:
            found = []
            for other, left, right in self._taken(train, leg.piece):
                is_rightward = train.body.direction == RIGHT
                near, far = (
                    (leg.start + left, leg.start + right)
                    if is_rightward
                    else (leg.end - right, leg.end - left)
                )
                if far > beyond - _ABREAST:
                    found.append(Obstacle(near, other))
            if found:
                return min(found, key=lambda obstacle: obstacle.position)
        return None

    def _taken(self, train: AnyVehicle, piece: Piece) -> Iterator[tuple[AnyVehicle, float, float]]:
        """The parts of a piece that others cover or foul, as offsets."""
        yield from self._covered(train, piece)
        for sibling, side in self._ground.siblings.get(piece, ()):
            fouling = min(FOULING, piece.length, sibling.length)
            for other, left, right in self._covered(train, sibling):
                near, far = (left, right) if side == LEFT else (sibling.length - right, sibling.length - left)
                if near < fouling:
                    far = min(far, fouling)
                    yield (
                        (other, near, far)
                        if side == LEFT
                        else (other, piece.length - far, piece.length - near)
                    )

    def _covered(self, train: AnyVehicle, piece: Piece) -> Iterator[tuple[AnyVehicle, float, float]]:
        for other in self.on(piece):
            if other is not train:
                spans = other.body.spans(other.head)
                yield from ((other, left, right) for each, left, right in spans if each is piece)
