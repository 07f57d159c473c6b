"""The trains of a linked panel as they are stored. The other panel counts on them, so they outlast a kill.

A train comes back at a stand: the signals have gone to danger meanwhile, and it must not overrun one.
"""

from dataclasses import dataclass, field, fields
from functools import cache
from math import inf
from typing import Any

from pydantic import ConfigDict, TypeAdapter

from panel.trains.body import Body, Leg
from panel.trains.commands import AddTrain
from panel.trains.crew import StoredCrew
from panel.trains.driver import Driver
from panel.trains.ground import Ground
from panel.trains.motion import Phase
from panel.trains.options import DURATIONS, TrainOptions
from panel.trains.train import ROUNDING, Train
from panel.trains.vehicle import Overrun
from panel.trains.world import World
from state_machines.interlocking.options import Node

# These name signals, or may be endless, which JSON cannot say. A crew sets `works_at` again.
_NOT_PLAIN = ("mistakes", "works_at", "goal")
_ORDERS = [each.name for each in fields(Driver) if each.name not in _NOT_PLAIN]


@dataclass(frozen=True)
class StoredLeg:
    section: str
    ends: tuple[Node, Node]
    length: float
    start: float
    point: str = ""


@dataclass(frozen=True)
class StoredTrain:
    name: str
    where: str
    place: str
    options: dict[str, Any]
    track: str
    to: str
    added_at: int
    first_section: str
    legs: list[StoredLeg]
    direction: int
    head: float
    orders: dict[str, Any]
    goal: float | None = None
    mistakes: str = ""
    dwell_ends: int | None = None
    is_leaving: bool = False
    is_wrecked: bool = False
    overrun: tuple[str, float] | None = None
    crew: StoredCrew | None = None


@dataclass(frozen=True)
class StoredField:
    trains: list[StoredTrain] = field(default_factory=list)
    waiting: list[StoredTrain] = field(default_factory=list)
    at_the_border: dict[str, float] = field(default_factory=dict)
    held_lines: list[str] = field(default_factory=list)
    timetable: list[tuple[str, int]] = field(default_factory=list)
    keys_out: list[str] = field(default_factory=list)

    __pydantic_config__ = ConfigDict(allow_inf_nan=False)

    def text(self) -> str:
        return _reader().dump_json(self, exclude_defaults=True).decode()


@cache
def _reader() -> TypeAdapter[StoredField]:
    """Built only for a linked panel: start-up time counts."""
    return TypeAdapter(StoredField)


def read_field(text: str) -> StoredField:
    """Empty if it cannot be read. The list of names, stored beside it, then tells what is lost."""
    try:
        return _reader().validate_json(text) if text else StoredField()
    except ValueError:
        return StoredField()


def stored_train(train: Train, crew: StoredCrew | None) -> StoredTrain:
    request, body, driver = train.request, train.body, train.driver
    options = train.options.model_dump(include=set(TrainOptions.model_fields), exclude_defaults=True)
    orders = {name: getattr(driver, name) for name in _ORDERS}
    return StoredTrain(
        train.name,
        request.where,
        request.place,
        {key: f"{value}ms" if key in DURATIONS else value for key, value in options.items()},
        request.track,
        request.to,
        train.added_at,
        train.first_section,
        [
            StoredLeg(piece.section, (piece.nodes[0], piece.nodes[-1]), piece.length, start, _id(point))
            for piece, start, point in body.legs
        ],
        body.direction,
        train.head,
        {name: sorted(value) if isinstance(value, set) else value for name, value in orders.items()},
        goal=None if driver.goal == inf else driver.goal,
        mistakes=_id(driver.mistakes),
        dwell_ends=train.dwell_ends,
        is_leaving=body.is_leaving,
        is_wrecked=train.is_wrecked,
        overrun=train.overrun,
        crew=crew,
    )


def body_of(ground: Ground, stored: StoredTrain) -> Body | None:
    """None if the track under it is no longer as it was."""
    try:
        stock = TrainOptions.model_validate(stored.options).stock
        legs = [_leg(ground, each) for each in stored.legs]
        # A wreck may have been stopped a hair beyond its track.
        head = stored.head + ROUNDING if stored.is_leaving else min(stored.head + ROUNDING, legs[-1].end)
        return Body(ground, stock, legs, stored.direction, head)
    except (LookupError, ValueError):
        return None


def train_of(world: World[Train], stored: StoredTrain, body: Body) -> Train:
    """It is not yet on the track."""
    options = TrainOptions.model_validate(stored.options)
    request = AddTrain(stored.name, stored.where, stored.place, options, stored.track, stored.to)
    orders: dict[str, Any] = {
        name: set(value) if isinstance(value, list) else value
        for name, value in stored.orders.items()
        if name in _ORDERS
    }
    goal = inf if stored.goal is None else stored.goal
    driver = Driver(**orders, goal=goal, mistakes=world.ground.stops.get(stored.mistakes))
    train = Train(world, request, body, driver, Phase.standing(world.port.now, stored.head))
    train.added_at, train.first_section = stored.added_at, stored.first_section
    train.is_wrecked, train.overrun = stored.is_wrecked, Overrun(*stored.overrun) if stored.overrun else None
    return train


def _leg(ground: Ground, stored: StoredLeg) -> Leg:
    pieces = {
        (each.nodes[0], each.nodes[-1], each.length): each for each in ground.track.pieces_of[stored.section]
    }
    point = ground.track.points[stored.point] if stored.point else None
    return Leg(pieces[*stored.ends, stored.length], stored.start, point)


def _id(named: Any) -> str:
    return str(named.id) if named else ""
