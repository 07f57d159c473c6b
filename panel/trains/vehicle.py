"""A train as others see it: where it is, how fast it runs, and what has become of it."""

from abc import ABC, abstractmethod
from typing import NamedTuple, TypeVar

from panel.trains.body import Body
from panel.trains.driver import Driver
from panel.trains.motion import Phase
from panel.trains.options import TrainOptions
from state_machines.interlocking.track import Point
from state_machines.unit import Port


class Overrun(NamedTuple):
    signal: str
    position: float


class Vehicle(ABC):
    def __init__(
        self, port: Port, name: str, options: TrainOptions, body: Body, driver: Driver, phase: Phase
    ) -> None:
        self._port = port
        self.name, self.options, self.body, self.driver, self.phase = name, options, body, driver, phase
        self.is_wrecked = False
        self.overrun: Overrun | None = None

    @property
    def head(self) -> float:
        return self.phase.position_at(self._port.now)

    @property
    def speed(self) -> float:
        """In m/s."""
        return self.phase.speed_at(self._port.now)

    @property
    def is_moving(self) -> bool:
        return not self.phase.is_standing

    @property
    def section(self) -> str:
        """Where its head is."""
        return self.body.legs[-1].piece.section

    @property
    def has_radio(self) -> bool:
        return self.options.radio != "none"

    def is_on(self, point: Point) -> bool:
        tail = self.head - self.body.stock.length
        return any(leg.point is point and leg.start > tail for leg in self.body.legs)

    @abstractmethod
    def wreck(self) -> None:
        """Stops it for good, where it is."""


AnyVehicle = TypeVar("AnyVehicle", bound=Vehicle)
