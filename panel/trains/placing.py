"""Puts a new train on the track: running in from a line, or standing before a signal."""

from math import inf, sqrt

from panel.trains.body import Body, Leg
from panel.trains.commands import AddTrain
from panel.trains.driver import SHORT_OF, SHUNTING, TRAIN, Driver, platform_stop, way_ahead
from panel.trains.ground import KM_H
from panel.trains.motion import SERVICE_SHARE, Phase, braking_distance
from panel.trains.options import TrainOptions
from panel.trains.train import Train
from panel.trains.world import World
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.track import RIGHT, SIDE_NAMES
from state_machines.texts import Text, say

_CRAWL = 1.0  # m/s


class NoRoomError(Exception):
    def __init__(self, reason: Text) -> None:
        super().__init__(reason)
        self.reason = reason


def at_the_neighbour(world: World[Train], request: AddTrain) -> Train:
    """A train at the far end of a line. It is not on the track until it is sent."""
    options, line = request.options, world.ground.layout.lines[request.place]
    body = Body(world.ground, options.stock, [Leg(line.piece, 0)], line.inward, 0)
    driver = _driver(world, options)
    return Train(world, request, body, driver, Phase.standing(world.port.now, 0))


def may_be_sent(world: World[Train], train: Train) -> bool:
    """The neighbour sends nothing onto a line that is in use, and only works vehicles into a possession."""
    is_active, name, piece = world.port.is_active, train.section, train.body.legs[0].piece
    is_closed = is_active(f"{name}.possessed") and train.options.kind != "shunter"
    has_train = any(
        each is piece for other in world.traffic.on(piece) for each, *_ in other.body.spans(other.head)
    )
    return not (
        train.driver.is_halted or is_closed or has_train or is_active(name) or is_active(f"{name}.outbound")
    )


def has_room_to_enter(world: World[Train], train: Train, speed: float) -> bool:
    """Trains that have queued during a lost link must not appear on top of each other."""
    name = train.section
    if name in world.ground.layout.workings:
        # Any other train on the line is the dispatchers' doing, and they must see what comes of it.
        room = braking_distance(speed, train.body.stock) + SHORT_OF
        ahead = world.traffic.first_obstacle(train, train.body.legs, 0)
        return not (ahead and ahead.position < room and ahead.train.body.direction == train.body.direction)
    there = [other for other in world.traffic.on(train.body.legs[0].piece) if other.body.is_on(name)]
    return not (there or world.port.is_active(name) or world.port.is_active(f"{name}.outbound"))


def send(world: World[Train], train: Train, at_most: float = inf) -> None:
    """It comes at full speed, if it can stop from that at the entry signal."""
    stock, room = train.body.stock, train.body.legs[0].piece.length - SHORT_OF
    can_stop_from = sqrt(2 * stock.braking * SERVICE_SHARE * room)
    on_the_line = world.ground.speeds.get(train.body.legs[0].piece, inf)
    speed = min(stock.speed * KM_H, world.ground.layout.options.speed * KM_H, on_the_line, can_stop_from)
    speed = min(speed, max(at_most, _CRAWL))
    train.phase = Phase(world.port.now, 0, speed, inf, speed)
    train.appear()


def standing(world: World[Train], request: AddTrain) -> Train:
    """Raises `NoRoomError` wherever no lawful movement could have left it."""
    options, signal = request.options, world.ground.stops[request.place]
    head = min(-min(SHORT_OF, signal.before.length / 2), _platform_before(world, signal, options))
    is_shunting = not signal.is_main or (options.kind == "shunter" and signal.type == "exit")
    legs, head = _legs_back_from(world, signal, head, options.stock.length, is_shunting)
    tail = head - options.stock.length
    driver = _driver(world, options)
    driver.mode, driver.awaits_signal = SHUNTING if is_shunting else TRAIN, True
    body = Body(world.ground, options.stock, legs, signal.direction, head)
    train = Train(world, request, body, driver, Phase.standing(world.port.now, head))
    for name in (leg.piece.section for leg in legs):
        if any(world.port.is_active(f"{name}.{link}") for link in ("claimed", "outbound")):
            raise NoRoomError(say("section {name} is locked", name=name))
    pieces = {leg.piece for leg in legs}
    others = [
        each for each in world.trains.values() if each.is_moving and not pieces.isdisjoint(each.watching)
    ]
    obstacle = world.traffic.first_obstacle(train, legs, tail - SHORT_OF)
    if obstacle and obstacle.position < legs[-1].end:
        others.append(obstacle.train)
    if others:
        raise NoRoomError(say("train {name} is in the way", name=others[0].name))
    return train


def _driver(world: World[Train], options: TrainOptions) -> Driver:
    needs_order = world.ground.layout.is_z1 and options.kind != "shunter"
    return Driver(options.driver, dwell=options.stopping_time, needs_order=needs_order)


def _platform_before(world: World[Train], signal: Signal, options: TrainOptions) -> float:
    """Where a train that is to dwell stands at a platform on that track, in metres past the signal."""
    piece, direction = signal.before, signal.direction
    stops = (
        (road.offset - piece.length if direction == RIGHT else -road.offset)
        + platform_stop(road, direction, options.stock.length)
        for road in world.ground.roads.get(piece, ())
        if road.platform and options.stopping_time
    )
    return min((stop for stop in stops if stop - options.stock.length > -piece.length), default=0)


def _legs_back_from(
    world: World[Train], signal: Signal, head: float, length: float, is_shunting: bool
) -> tuple[list[Leg], float]:
    """And where its head is. A shunt that does not fit beyond a derailer on the rail stands short of it."""
    layout, values = world.ground.layout, world.port.values
    legs = [Leg(signal.before, -signal.before.length)]
    while legs[0].start >= head - length and legs[0].piece.section not in layout.lines:
        way = way_ahead(world.ground, values, legs[0], -signal.direction)
        if way is None or layout.signal_after(way.piece, signal.direction):
            if signal.tracks:
                ends = ", ".join(f"{name}-{SIDE_NAMES[signal.direction]}" for name in signal.tracks)
                raise NoRoomError(
                    say("trains wait for this signal at the ends of its tracks: {ends}", ends=ends)
                )
            raise NoRoomError(say("the track is too short"))
        if way.point and values[f"{way.point.id}.position"] != way.position:
            if not way.point.is_derailer:
                raise NoRoomError(say("point {point} lies wrong", point=way.point.id))
            if not is_shunting:
                raise NoRoomError(say("derailer {point} is on the rail", point=way.point.id))
            head = legs[0].start - min(SHORT_OF, way.piece.length / 2)
            legs = [Leg(way.piece, legs[0].start - way.piece.length)]
            continue
        legs[0] = legs[0]._replace(point=way.point)
        legs.insert(0, Leg(way.piece, legs[0].start - way.piece.length))
    return legs, head
