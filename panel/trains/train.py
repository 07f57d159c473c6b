"""One train on the track. It wakes only when an axle reaches a detector or its driver has to act."""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from math import inf

from panel.trains import driver_signals, incidents, lookout, outcomes, passing
from panel.trains.body import Body, Changes
from panel.trains.commands import AddTrain
from panel.trains.diamonds import Passages
from panel.trains.driver import (
    ON_SIGHT,
    SHORT_OF,
    SHUNTING,
    TRAIN,
    Driver,
    Outlook,
    signal_for,
    way_ahead,
)
from panel.trains.ground import EARSHOT, MIDDLE, OUTER, READING, Detector
from panel.trains.motion import Limit, Phase, braking_distance, next_phase, stop_at
from panel.trains.options import OBEY, RUN_ON, START
from panel.trains.traffic import Obstacle
from panel.trains.vehicle import Vehicle
from panel.trains.world import World
from state_machines.interlocking.elements import STOP
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.roads import HALF_MIDDLE
from state_machines.interlocking.signals import PLACE
from state_machines.interlocking.track import Diamond, Piece, Way
from state_machines.timers import SECOND

DRIVER_REACTION, AUTOMATIC_REACTION = 5 * SECOND, 2 * SECOND  # as TS 2.4.3.5 reckons them
ARRIVED = 1.5  # metres short of a stopping place
ROUNDING = 1e-6


class Train(Vehicle):
    """Its attributes and properties are for anyone to read, on the core's thread."""

    def __init__(
        self,
        world: "World[Train]",
        request: AddTrain,
        body: Body,
        driver: Driver,
        phase: Phase,
    ) -> None:
        super().__init__(world.port, request.name, request.options, body, driver, phase)
        self.request = request
        self.added_at = world.port.now  # its planned times count from here
        self.first_section = self.section
        self.leaves_by = ""  # the line ahead, once it is past the last signal
        self._world = world
        self.next_signal: Signal | None = None
        self.approaches: list[str] = []  # the crossings before its next stop, until its tail is over
        self.watching: set[str | Piece | Diamond] = set()  # a change at any of these makes it look again
        self.stands_at: tuple[Signal, float] | None = None  # where its crew has work, and how far short of it
        self.is_held_up = False  # it stands close behind a vehicle that stands too
        self._passages: Passages = {}
        self._look_at: int | None = None
        self._timer = self._port.timer(self._step)
        self._alarm = self._port.timer(self._brake_in_alarm)
        self._dwell = self._port.timer(self._end_dwell)
        self._start = self._port.timer(self.look)

    def wait_for_crossings(self) -> None:
        """Put before a clear signal, it has had no approach. It must not outrun the warning it starts."""
        if delay := passing.delay_for_crossings(self._world, self, self._outlook()):
            self._start.start(delay)

    def appear(self) -> None:
        self._world.trains[self.name] = self
        self._lay(1)
        self.look()

    def come_back(self, dwell_ends: int | None) -> None:
        """At power-up. It looks ahead only once the points and signals have said how they stand."""
        self._world.trains[self.name] = self
        self._lay(1)
        if dwell_ends is not None:
            self._dwell.start_for(dwell_ends)

    @property
    def dwell_ends(self) -> int | None:
        return self._dwell.due

    def vanish(self) -> None:
        for timer in (self._timer, self._alarm, self._dwell, self._start):
            timer.cancel()
        self._lay(-1)
        self._world.stirred |= self._world.diamonds.enter(self, {})
        del self._world.trains[self.name]
        self._world.has_news = True

    @property
    def has_clear_signal(self) -> bool:
        return self.next_signal is not None and self.driver.reads(self.next_signal, self._seen()) != STOP

    def turn(self) -> None:
        """At its crew's signal. It stands until it is led on."""
        self._reverse()
        self.driver.led_to = self.head
        self.look()

    def alert(self, reaction: int) -> None:
        due = self._alarm.due
        if due is None or due > self._port.now + reaction:
            self._alarm.start(reaction)

    def wreck(self) -> None:
        self.is_wrecked = True
        self.phase = Phase.standing(self._port.now, self.head)
        self.approaches, self.watching = [], set()
        self._world.stirred.update(self._passages)
        self._world.has_news = True
        self._look_at = None
        self._schedule()

    def look(self) -> None:
        """The driver takes in the track ahead, and sets the next phase of the run."""
        if self.is_wrecked:
            return
        world, was_moving = self._world, self.is_moving
        world.has_news = True
        world.traffic.drop(self, self.body.drop_legs_behind(self.head))
        outlook = self._outlook()
        if self.speed == 0 and self._act_at_a_stand(outlook):
            outlook = self._outlook()
        if world.ground.driver_signals and driver_signals.take_caution(self, outlook):
            outlook = self._outlook()
        head = self.head
        is_alone = len(world.trains) == 1
        obstacle = None if is_alone else world.traffic.first_obstacle(self, outlook.legs, head)
        if obstacle and obstacle.position - head < lookout.TOUCHING:
            incidents.collide(world, self, obstacle.train)
            return
        waits = self._waits_at_diamonds(outlook) if world.ground.diamonds else []
        limits = [*outlook.limits, *self._own_stops(outlook, obstacle), *(stop_at(at) for at, _ in waits)]
        self.phase = next_phase(self._port.now, head, self.speed, limits, self.body.stock)
        self.next_signal = next((each for each, _ in outlook.signals if each.type != PLACE), None)
        self.leaves_by = self._line_ahead(outlook)
        if world.ground.diamonds:
            world.stirred |= world.diamonds.enter(self, self._passages)
        if self.options.shunts:
            self._note_for_the_crew(outlook, obstacle)
        self.approaches = outlook.crossings
        if self.driver.awaits_signal:
            held = {road.crossing for road, at in outlook.roads if road.platform and head < at - HALF_MIDDLE}
            self.approaches = [each for each in outlook.crossings if each not in held]
        pieces = world.traffic.pieces_near(outlook.legs)
        self.watching = {*outlook.elements, *pieces, *self._passages}
        if self.is_moving != was_moving:
            world.stirred.update(self._passages, (leg.piece for leg in self.body.legs))
            if was_moving:
                incidents.come_to_a_stand(self._world, self)
        others = (
            []
            if is_alone
            else [each for piece in pieces for each in world.traffic.on(piece) if each is not self]
        )
        glance = lookout.time_to_next_glance(self, others + [each for _, each in waits], obstacle)
        next_glance = None if glance is None else self._port.now + glance
        moments = (self.phase.ends_at, next_glance, driver_signals.slows_at(self))
        self._look_at = min((moment for moment in moments if moment is not None), default=None)
        self._schedule()

    def _line_ahead(self, outlook: Outlook) -> str:
        name = outlook.legs[-1].piece.section
        line = self._world.ground.layout.lines.get(name)
        is_bound = line and line.inward != self.body.direction and not self.next_signal
        return name if is_bound and (self.section == name or not self.overrun) else ""

    def _note_for_the_crew(self, outlook: Outlook, obstacle: "Obstacle[Train] | None") -> None:
        head, is_standing = self.head, not self.is_moving
        self.stands_at = None
        if is_standing and outlook.platform - head < ARRIVED and outlook.signals:
            self.stands_at = outlook.signals[-1][0], outlook.signals[-1][1] - head
        self.is_held_up = bool(
            is_standing and obstacle and not obstacle.train.is_moving and obstacle.position - head < SHORT_OF
        )

    def _waits_at_diamonds(self, outlook: Outlook) -> "list[tuple[float, Train]]":
        diamonds, driver = self._world.diamonds, self.driver
        self._passages = diamonds.passages(self, [*self.body.legs, *outlook.legs])
        is_on_sight = driver.habit != RUN_ON and (driver.mode != TRAIN or outlook.mode != TRAIN)
        return list(diamonds.waits(self, self._passages)) if is_on_sight else []

    def _outlook(self) -> Outlook:
        return Outlook(self._world.ground, self._seen(), self.body, self.driver, self.head)

    def _seen(self) -> Mapping[str, str]:
        """A shunt aspect that stays lit over another movement is not for this one."""
        used = {
            f"{name}.aspect": STOP for name, user in self._world.aspects_used_by.items() if user != self.name
        }
        return ChainMap(used, self._port.values) if used else self._port.values  # type: ignore[arg-type]

    def _lay(self, sign: int) -> None:
        world, pieces = self._world, [leg.piece for leg in self.body.legs]
        world.count((detector, sign * axles) for detector, axles in self.body.on.items() if axles)
        (world.traffic.add if sign > 0 else world.traffic.drop)(self, pieces)
        world.stirred.update(pieces)

    def _schedule(self) -> None:
        body, look_at = self.body, self._look_at
        is_mark_next = body.next_mark <= body.end_of_path or self.is_wrecked
        due = self.phase.reaches(body.next_mark if is_mark_next else body.end_of_path)
        if due is None or (look_at is not None and look_at < due):
            due = look_at
        if due is None:
            self._timer.cancel()
        else:
            self._timer.start_for(due)

    def _step(self) -> None:
        """One thing at a time, so that the equipment sees each edge by itself."""
        body, reached = self.body, self.phase.position_at(self._port.now) + ROUNDING
        if body.next_mark <= reached and body.next_mark <= body.end_of_path + ROUNDING:
            border = body.pass_mark()
            self._world.count(border.changes)
            if border.is_counted:
                self._schedule()
            else:
                self._pass(border.changes)
        elif self.is_wrecked:
            self._schedule()
        elif body.end_of_path > reached:
            self.look()
        elif body.is_leaving:
            self.vanish()
        else:
            self._run_on()

    def _pass(self, changes: Changes) -> None:
        must_look = False
        for detector, step in changes:
            kind, element, crossing = detector
            if kind == EARSHOT and step > 0 and self._port.is_active(element):
                self.alert(DRIVER_REACTION)
            elif kind == MIDDLE and step > 0:
                incidents.meet_road(self._world, self, crossing)
            elif kind == MIDDLE:
                self.driver.own_cautions.discard(crossing)
                self.driver.seen_closed.discard(crossing)
                must_look = True
            elif kind == READING and step > 0:
                must_look |= self._read_driver_signal(detector)
        if must_look and not self.is_wrecked:
            self.look()
        else:
            self._schedule()

    def _read_driver_signal(self, detector: Detector) -> bool:
        """Only if it faces him, and the points lead him to its road."""
        road, signal = self._world.ground.driver_signals[detector]
        is_his = signal.direction == self.body.direction and any(
            each is road for each, _ in self._outlook().roads
        )
        if is_his:
            driver_signals.read(self._world, self, road)
        return is_his

    def _run_on(self) -> None:
        """The head has come to the end of a piece of track."""
        world, body = self._world, self.body
        layout, leg = world.ground.layout, body.legs[-1]
        way = way_ahead(world.ground, self._port.values, leg, body.direction)
        if way is None and self.section in layout.lines:
            body.leave()
        elif way is None:
            incidents.report(self._world, self, outcomes.BUFFER_STOP, self.section)
            self.wreck()
        else:
            # A derailer may stand on the joint, just beyond the signal.
            driver, values = self.driver, self._port.values
            if signal := signal_for(driver, driver.mode, world.ground, values, leg.piece, body.direction):
                passing.pass_signal(world, self, signal, leg)
            incidents.meet_point(world, self, way)
            if not self.is_wrecked:
                self._enter(way)
        self.look()

    def _enter(self, way: Way) -> None:
        world, driver = self._world, self.driver
        if driver.mode == SHUNTING and way.piece.section in world.ground.layout.lines:
            driver.mode, driver.may_pass = ON_SIGHT, False
        self.body.enter(way.piece, way.point)
        world.traffic.add(self, [way.piece])
        world.stirred.add(way.piece)

    def _act_at_a_stand(self, outlook: Outlook) -> bool:
        """Returns whether the driver must look again."""
        driver, head = self.driver, self.head
        if outlook.goal - head < ARRIVED:
            driver.is_halted, driver.goal, driver.goal_behind = True, inf, ""
        if driver.will_reverse:
            self._reverse()
            return True
        if driver.dwell and outlook.platform - head < ARRIVED and self._dwell.due is None:
            self._dwell.start(driver.dwell)
        if driver.habit == START and outlook.signals and not driver.is_halted and outlook.platform == inf:
            signal, position = outlook.signals[0]
            is_there = driver.awaits_signal or position - head < SHORT_OF + ARRIVED
            if is_there and driver.reads(signal, self._port.values) == STOP:
                driver.habit, driver.mistakes, driver.awaits_signal = OBEY, signal, False
                return True
        return False

    def _reverse(self) -> None:
        self._lay(-1)
        self.body, head = self.body.reversed(self.head)
        self.phase = Phase.standing(self._port.now, head)
        self._lay(1)
        driver = self.driver
        driver.go_on()
        driver.seen_closed.clear()
        driver.mode = ON_SIGHT if self.section in self._world.ground.layout.lines else SHUNTING
        driver.awaits_signal, driver.mistakes, self.overrun = driver.mode == SHUNTING, None, None
        # The crossing behind him may still take him for a departing train.
        driver.own_cautions = {
            each.crossing for each, axles in self.body.on.items() if axles and each.kind == OUTER
        }

    def _own_stops(self, outlook: Outlook, obstacle: "Obstacle[Train] | None") -> Iterator[Limit]:
        driver, head = self.driver, self.head
        if driver.awaits_signal:
            is_at_danger = outlook.signals and driver.reads(outlook.signals[0][0], self._seen()) == STOP
            driver.awaits_signal = bool(is_at_danger) and not driver.may_pass and driver.habit != RUN_ON
        if driver.is_alarmed or driver.awaits_signal or self._start.due is not None:
            yield stop_at(head)
        elif driver.is_halted:
            yield stop_at(head + braking_distance(self.speed, self.body.stock))
        if obstacle and driver.habit != RUN_ON:
            yield from lookout.stops_for(obstacle, self, outlook)

    def _brake_in_alarm(self) -> None:
        self.driver.is_halted = self.driver.is_alarmed = True
        self.look()

    def _end_dwell(self) -> None:
        outlook = self._outlook()
        if outlook.signals and outlook.signals[0][0].type == "exit":
            # From a platform short of the signal he does not draw up to it, perhaps over a road.
            self.driver.awaits_signal |= outlook.signals[0][1] - outlook.platform > SHORT_OF + ARRIVED
        self.driver.dwell = 0
        self.look()
