"""Judges what a train meets on its way, and puts the outcome on record."""

from collections.abc import Iterator

from panel.trains import outcomes
from panel.trains.body import Leg
from panel.trains.driver import CAUTION_SPEED, way_ahead
from panel.trains.ground import KM_H
from panel.trains.outcomes import Outcome
from panel.trains.traffic import Obstacle
from panel.trains.vehicle import AnyVehicle
from panel.trains.world import World
from state_machines.interlocking.elements import MOVING
from state_machines.interlocking.track import Point, Way


def report(
    world: World[AnyVehicle],
    train: AnyVehicle,
    kind: str,
    place: str,
    had_warning: bool = False,
    site: str = "",
) -> None:
    speed = round(train.speed / KM_H)
    overrun = None if kind == outcomes.OVERRUN else _metres_overrun(train)
    world.record(
        Outcome(
            world.port.now,
            kind,
            train.name,
            place,
            speed,
            overrun=overrun,
            had_warning=had_warning,
            site=site,
        )
    )


def meet_road(world: World[AnyVehicle], train: AnyVehicle, crossing: str) -> None:
    """Judged before the section at the road has seen the train: a warning from there is too late."""
    is_warning = world.port.is_active(f"{crossing}.road.red")
    if train.speed <= CAUTION_SPEED + 0.1:
        if not is_warning:
            report(world, train, outcomes.CAUTIOUS_CROSSING, crossing)
    elif world.time_to_close(world.ground.road_of[crossing]):
        report(world, train, outcomes.OPEN_CROSSING, crossing, had_warning=is_warning)


def meet_point(world: World[AnyVehicle], train: AnyVehicle, way: Way) -> None:
    if not way.point or (position := world.port.values[f"{way.point.id}.position"]) == way.position:
        return
    if way.point.is_derailer or (position == MOVING and way.piece is not way.point.toe):
        _derail(world, train, way.point)
    else:
        report(world, train, outcomes.RUN_THROUGH, way.point.id)
        world.run_through(way.point.id)


def move_blades(world: World[AnyVehicle], point: Point) -> None:
    for train in world.traffic.on(point.toe):
        if not train.is_wrecked and train.is_on(point):
            _derail(world, train, point)


def _derail(world: World[AnyVehicle], train: AnyVehicle, point: Point) -> None:
    report(world, train, outcomes.DERAILMENT, point.id, site=outcomes.DERAILER if point.is_derailer else "")
    train.wreck()


def collide(world: World[AnyVehicle], train: AnyVehicle, other: AnyVehicle) -> None:
    is_same_way = other.body.direction == train.body.direction
    speed = round(abs(train.speed + (-other.speed if is_same_way else other.speed)) / KM_H)
    overrun = _metres_overrun(train if train.overrun else other)
    world.record(
        Outcome(world.port.now, outcomes.COLLISION, train.name, train.section, speed, other.name, overrun, 0)
    )
    train.wreck()
    other.wreck()


def come_to_a_stand(world: World[AnyVehicle], train: AnyVehicle) -> None:
    """An ordinary stop is no news. The gap is given by whichever of two trains stops last."""
    ahead = _train_ahead(world, train)
    other, gap = (ahead.train, ahead.position - train.head) if ahead else (None, 0.0)
    if not (other and (train.overrun or train.driver.is_alarmed or other.overrun)):
        other = None
        for offender in (each for each in world.trains.values() if each.overrun and each is not train):
            if (found := _train_ahead(world, offender)) and found.train is train:
                other, gap = offender, found.position - offender.head
    if train.overrun or train.driver.is_alarmed or other:
        name, metres = (other.name, round(gap)) if other and not other.is_moving else ("", None)
        signal = train.overrun.signal if train.overrun else ""
        world.record(
            Outcome(
                world.port.now, outcomes.STOPPED, train.name, signal, 0, name, _metres_overrun(train), metres
            )
        )


def _metres_overrun(train: AnyVehicle) -> int | None:
    return round(train.head - train.overrun.position) if train.overrun else None


def _train_ahead(world: World[AnyVehicle], train: AnyVehicle) -> Obstacle[AnyVehicle] | None:
    return world.traffic.first_obstacle(train, _legs_ahead(world, train), train.head)


def _legs_ahead(world: World[AnyVehicle], train: AnyVehicle) -> Iterator[Leg]:
    leg = train.body.legs[-1]
    yield leg
    while way := way_ahead(world.ground, world.port.values, leg, train.body.direction):
        yield (leg := Leg(way.piece, leg.end))
