"""Kinematics in closed form: a run is a chain of phases, each of constant acceleration.

Distances are metres along the train's own path, speeds are m/s, and moments are the core's milliseconds.
"""

from collections.abc import Sequence
from math import ceil, inf, sqrt
from typing import NamedTuple

from panel.trains.options import Stock
from state_machines.timers import SECOND

SERVICE_SHARE = 0.6  # of the emergency braking rate
_HAIR = 1e-3
_NOT_WORTH_MOVING = 1.0  # metres


class Limit(NamedTuple):
    """The speed allowed while the head is from `start` to `end`."""

    start: float
    end: float
    speed: float


def stop_at(position: float) -> Limit:
    return Limit(position, inf, 0)


class Phase:
    def __init__(self, now: int, start: float, speed: float, distance: float, end_speed: float) -> None:
        self.began, self.start, self.speed = now, start, speed
        self.end, self.end_speed = start + distance, end_speed
        is_endless = distance == inf or speed + end_speed == 0
        self.seconds = inf if is_endless else 2 * distance / (speed + end_speed)
        self.acceleration = (end_speed - speed) / self.seconds
        self.ends_at = None if is_endless else now + ceil(self.seconds * SECOND)
        self.is_standing = speed + end_speed == 0

    @classmethod
    def standing(cls, now: int, position: float) -> "Phase":
        return cls(now, position, 0, 0, 0)

    def position_at(self, now: int) -> float:
        seconds = (now - self.began) / SECOND
        if seconds >= self.seconds:
            return self.end + self.end_speed * (seconds - self.seconds)
        return self.start + seconds * (self.speed + self.acceleration * seconds / 2)

    def speed_at(self, now: int) -> float:
        seconds = (now - self.began) / SECOND
        return self.end_speed if seconds >= self.seconds else self.speed + self.acceleration * seconds

    def reaches(self, position: float) -> int | None:
        """The first moment at which the head is there, or None if that is not in this phase."""
        distance = position - self.start
        if distance <= 0:
            return self.began
        if position > self.end:
            return None
        squared = self.speed**2 + 2 * self.acceleration * distance
        speed_there = sqrt(squared) if squared > 0 else 0
        return self.began + ceil(2 * distance / (self.speed + speed_there) * SECOND)


def braking_distance(speed: float, stock: Stock) -> float:
    return speed**2 / (2 * stock.braking * SERVICE_SHARE)


def next_phase(now: int, position: float, speed: float, limits: Sequence[Limit], stock: Stock) -> Phase:
    """As fast as the limits allow. Where service braking is too late for one, the driver brakes harder."""
    here = position + _HAIR
    allowed = min(limit.speed for limit in limits if limit.start <= here < limit.end)
    ahead = [limit for limit in limits if limit.start > here]
    is_at_a_stop = any(not limit.speed and limit.start - position < _NOT_WORTH_MOVING for limit in ahead)
    if speed < _HAIR and (is_at_a_stop or not allowed):
        return Phase.standing(now, position)

    def braking(rate: float, to_speed: float) -> Phase:
        return Phase(now, position, speed, (speed**2 - to_speed**2) / (2 * rate), to_speed)

    service = stock.braking * SERVICE_SHARE
    if not allowed:
        return braking(stock.braking, 0)
    needed, target = max(
        (((speed**2 - limit.speed**2) / (2 * (limit.start - position)), limit.speed) for limit in ahead),
        default=(0, 0),
    )
    if needed >= service * (1 - _HAIR):
        return braking(min(needed, stock.braking), target)
    if speed > allowed + _HAIR:
        return braking(service, allowed)

    rate = stock.acceleration if speed < allowed - _HAIR else 0
    to_next_limit = min(edge for limit in limits for edge in limit[:2] if edge > here) - position
    # Where the speed meets the curve of service braking towards each limit.
    to_curves = (
        (limit.speed**2 - speed**2 + 2 * service * (limit.start - position)) / (2 * (rate + service))
        for limit in ahead
    )
    to_full_speed = (allowed**2 - speed**2) / (2 * rate) if rate else inf
    distance = max(_HAIR, min(to_next_limit, to_full_speed, *to_curves))
    return Phase(
        now, position, speed, distance, min(allowed, sqrt(speed**2 + 2 * rate * distance)) if rate else speed
    )
