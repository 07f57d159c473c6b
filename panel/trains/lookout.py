"""How a driver minds the other trains that he can see."""

from collections.abc import Iterator, Sequence

from panel.trains.driver import SHORT_OF, TRAIN, Outlook
from panel.trains.motion import Limit, stop_at
from panel.trains.traffic import Obstacle
from panel.trains.vehicle import AnyVehicle
from state_machines.timers import SECOND

TOUCHING = 0.05  # metres, like the next two
_SIGHT = 250  # at line speed; a driver who runs on sight can always stop
_BEHIND_VEHICLE = 5
_SHORTEST_GLANCE, _LONGEST_GLANCE = 10, 500
_SPEED_MARGIN = 2  # m/s: what two trains can gain on each other between glances


def stops_for(obstacle: Obstacle[AnyVehicle], train: AnyVehicle, outlook: Outlook) -> Iterator[Limit]:
    gap, other = obstacle.position - train.head, obstacle.train
    if gap < _SIGHT or train.driver.mode != TRAIN:
        is_oncoming = other.is_moving and other.body.direction != train.body.direction
        yield stop_at(train.head + (gap / 2 if is_oncoming else gap) - _BEHIND_VEHICLE)
    # A signal beyond a vehicle is cleared for that vehicle.
    yield from (stop_at(place - SHORT_OF) for _, place in outlook.signals if place > obstacle.position)


def time_to_next_glance(
    train: AnyVehicle, others: Sequence[AnyVehicle], obstacle: Obstacle[AnyVehicle] | None
) -> int | None:
    """Only trains that share track are watched, at intervals that shrink with the gap between them."""
    if not others or not any(each.is_moving for each in (train, *others)):
        return None
    if not obstacle:
        return _LONGEST_GLANCE
    closing = train.speed + obstacle.train.speed + _SPEED_MARGIN
    soonest_touch = int((obstacle.position - train.head) / closing * SECOND)
    return max(_SHORTEST_GLANCE, min(soonest_touch, _LONGEST_GLANCE))
