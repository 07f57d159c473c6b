"""A driver: what he has been told, and the limits that he reads from the track ahead."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import inf

from panel.trains.body import Body, Leg
from panel.trains.commands import Tell
from panel.trains.ground import KM_H, Ground
from panel.trains.motion import Limit, stop_at
from panel.trains.options import LATE, LATE_BY, OBEY, RUN_ON
from state_machines.interlocking.elements import CALLING_ON, PROCEED, SHUNT, STOP
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.roads import HALF_MIDDLE, Road
from state_machines.interlocking.signals import PLACE
from state_machines.interlocking.track import RIGHT, Piece, Way

TRAIN, ON_SIGHT, SHUNTING = "train", "on_sight", "shunting"
MODE_AFTER = {PROCEED: TRAIN, SHUNT: SHUNTING, CALLING_ON: ON_SIGHT}
_MODE_SPEEDS = {TRAIN: inf, ON_SIGHT: 40 * KM_H, SHUNTING: 30 * KM_H}
CAUTION_SPEED, _CAUTION_DISTANCE = 10 * KM_H, 60  # D1 art. 23
SHORT_OF = 10  # metres left before a signal, a point or a buffer stop
_SHUNT_LIMIT = 50  # metres inside the entry signal: the označník


@dataclass
class Driver:
    habit: str = OBEY
    mode: str = TRAIN
    late_by: float = LATE_BY
    dwell: int = 0  # what he has yet to wait at the next platform or exit signal
    is_halted: bool = False  # he stops, and stays so until told to go on
    is_alarmed: bool = False  # and it is an emergency
    awaits_signal: bool = False  # he does not draw up to a signal at danger
    may_pass: bool = False  # the next signal
    needs_order: bool = False  # to move on a shunt aspect
    is_told_to_shunt: bool = False  # until he leaves as a train again
    mistakes: Signal | None = None  # he takes this one for clear
    works_at: frozenset[Signal] = frozenset()  # he stops at these for his crew, whatever they show
    led_to: float | None = None  # while his crew leads him by hand signals, he goes just so far
    will_reverse: bool = False
    goal: float = inf  # where he is to halt
    goal_behind: str = ""  # or: with his tail just past this signal of the other direction
    cautions: set[str] = field(default_factory=set)
    own_cautions: set[str] = field(default_factory=set)  # for one passage, and without being told
    seen_closed: set[str] = field(default_factory=set)  # by their driver's signals, for one passage too

    def take(self, told: Tell, head: float) -> None:
        match told.order:
            case "stop":
                self.is_halted = True
            case "reverse":
                self.is_halted = self.will_reverse = True
            case "resume" | "pass" | "advance" | "behind":
                self.go_on()
                self.may_pass |= told.order == "pass"
                self.goal = head + told.metres if told.metres else inf
                self.goal_behind = told.subject
            case "shunt":
                self.is_told_to_shunt = True
            case "caution":
                self.cautions.add(told.subject)
            case "no_caution":
                self.cautions.discard(told.subject)
            case habit:
                self.habit, self.late_by, self.mistakes = habit, told.metres or self.late_by, None

    def go_on(self) -> None:
        self.is_halted = self.is_alarmed = self.awaits_signal = self.will_reverse = False
        self.goal, self.goal_behind = inf, ""

    def reads(self, signal: Signal, values: Mapping[str, str]) -> str:
        """What its aspect means to him. A boundary is in his way only while it is closed."""
        aspect = STOP if signal.type == PLACE else values[f"{signal.id}.aspect"]
        return STOP if aspect == SHUNT and self.needs_order and not self.is_told_to_shunt else aspect

    def is_cautious_at(self, crossing: str) -> bool:
        return self.habit != RUN_ON and (crossing in self.cautions or crossing in self.own_cautions)


def signal_for(
    driver: Driver, mode: str, ground: Ground, values: Mapping[str, str], piece: Piece, direction: int
) -> Signal | None:
    """The one that binds him as he leaves the piece."""
    signal = ground.layout.signal_after(piece, direction)
    if driver.led_to is not None:
        return ground.layout.binding_signal(piece, direction, as_train=True)
    if signal is None:
        boundary = ground.boundaries.get((piece, direction))
        return boundary.signal if boundary and mode == SHUNTING and not boundary.is_open(values) else None
    if signal.is_main:
        return signal
    end = ground.layout.binding_signal(piece, direction, as_train=True)
    own, other = (signal, end) if mode == SHUNTING else (end, signal)
    # A shunt signal and the end of its track act as one exit signal with both kinds of aspect.
    if own and other and driver.reads(own, values) == STOP and driver.reads(other, values) != STOP:
        return other
    return own


def platform_stop(road: Road, direction: int, length: float) -> float:
    """Metres past the road at which the head stops, so that the whole train is on the platform's side."""
    clearance = HALF_MIDDLE + SHORT_OF
    return clearance + length if road.platform == direction else -clearance


def way_ahead(ground: Ground, values: Mapping[str, str], leg: Leg, direction: int) -> Way | None:
    """As the points lie. A facing point in mid-throw is taken by its first leg."""
    ways = ground.track.onward(leg.piece, direction)
    for way in ways:
        if way.point and values[f"{way.point.id}.position"] == way.position:
            return way
    return ways[0] if ways else None


class Outlook:
    """One look along the track, as far as the first place where the driver means to stop."""

    def __init__(
        self, ground: Ground, values: Mapping[str, str], body: Body, driver: Driver, head: float
    ) -> None:
        self._ground, self._values, self._body, self._driver = ground, values, body, driver
        self.mode = driver.mode  # at the furthest place seen
        self._has_met_danger = False
        top_speed = min(body.stock.speed, ground.layout.options.speed) * KM_H
        self.limits = [Limit(-inf, inf, min(top_speed, _MODE_SPEEDS[driver.mode]))]
        self.legs = [body.legs[-1]]
        self.signals: list[tuple[Signal, float]] = []  # those that bind him, and where
        self.elements: set[str] = set()  # what he has looked at
        self.crossings: list[str] = []  # those that he is free to run to, until his tail is clear
        self.roads: list[tuple[Road, float]] = []  # those beyond a platform too, and where each is
        self.goal = driver.goal
        self.platform = inf  # where he stops to dwell
        while not body.is_leaving and (leg := self._leg_after(self.legs[-1])):
            self.legs.append(leg)
        for leg in (*body.legs[:-1], *self.legs):
            self.limits += self._limits_along(leg, head)
        self.crossings += (road.crossing for road, position in self.roads if position < self.platform)
        if self.goal < inf:
            self.limits.append(stop_at(self.goal))
        if driver.led_to is not None:
            self.limits.append(stop_at(driver.led_to))

    def _stop_before(self, leg: Leg, metres: float = SHORT_OF) -> float:
        if leg.piece.is_inside_a_slip and len(self.legs) > 1:
            leg = self.legs[-2]
        position = leg.end - min(metres, leg.piece.length / 2)
        self.limits.append(stop_at(position))
        return position

    def _leg_after(self, leg: Leg) -> Leg | None:
        layout, direction, is_heedless = (
            self._ground.layout,
            self._body.direction,
            self._driver.habit == RUN_ON,
        )
        if self._driver.led_to is not None and self._driver.led_to <= leg.end:
            return None
        way = way_ahead(self._ground, self._values, leg, direction)
        if way is None:
            if leg.piece.section not in layout.lines and not is_heedless:
                self._stop_before(leg)
            return None
        signal = signal_for(self._driver, self.mode, self._ground, self._values, leg.piece, direction)
        if signal and signal.type != PLACE:
            there = layout.all_after(leg.piece, direction)
            self.elements.update(f"{each.id}.aspect" for each in there if each.type != PLACE)
        elif boundary := self._ground.boundaries.get((leg.piece, direction)):
            self.elements.update(boundary.elements)
        if signal and not self._passes(signal, leg):
            return None
        if way.point:
            self.elements.add(element := f"{way.point.id}.position")
            if self.mode == SHUNTING and self._values[element] != way.position and not is_heedless:
                self._stop_before(leg)
                return None
        is_at_shunt_limit = self.mode == SHUNTING and way.piece.section in layout.lines
        if is_at_shunt_limit and not (is_heedless or (self._driver.may_pass and not self.signals)):
            self._stop_before(leg, _SHUNT_LIMIT)
            return None
        return Leg(way.piece, leg.end, way.point)

    def _passes(self, signal: Signal, leg: Leg) -> bool:
        driver, is_next = self._driver, not self.signals
        self.signals.append((signal, leg.end))
        aspect = driver.reads(signal, self._values)
        if driver.habit == RUN_ON:
            return True
        is_late = aspect == STOP and driver.habit == LATE and not self._has_met_danger
        if ((driver.dwell and signal.type == "exit") or signal in driver.works_at) and not is_late:
            self.platform = self._stop_before(leg)
            return False
        if aspect != STOP or (is_next and driver.may_pass):
            self.mode = mode_after(signal, aspect, self.mode)
            self.limits.append(Limit(leg.end, inf, _MODE_SPEEDS[self.mode]))
        elif is_late and not driver.awaits_signal:
            self._has_met_danger = True
            self.limits.append(stop_at(leg.end + driver.late_by))
        elif signal is not driver.mistakes:
            self._stop_before(leg)
            return False
        return True

    def _limits_along(self, leg: Leg, head: float) -> Iterator[Limit]:
        ground, driver, piece = self._ground, self._driver, leg.piece
        length, direction = self._body.stock.length, self._body.direction
        if piece in ground.speeds:
            yield Limit(leg.start, leg.end + length, ground.speeds[piece])
        for road in ground.roads.get(piece, ()):
            position = leg.start + (road.offset if direction == RIGHT else piece.length - road.offset)
            if head < position + HALF_MIDDLE + length - 1e-3:
                self.roads.append((road, position))
            if road.platform and driver.dwell and driver.habit == OBEY:
                stop = position + platform_stop(road, direction, length)
                if head - 1 < stop < self.platform:
                    self.platform = stop
                    yield stop_at(stop)
            if driver.is_cautious_at(road.crossing):
                yield Limit(position - _CAUTION_DISTANCE, position, CAUTION_SPEED)
        behind = ground.layout.signal_after(piece, -direction)
        if behind and behind.id == driver.goal_behind:
            self.goal = leg.start + length + SHORT_OF


def mode_after(signal: Signal, aspect: str, mode: str) -> str:
    """Past a signal at danger, with permission, a shunt goes on as a shunt and a train runs on sight."""
    return MODE_AFTER.get(aspect) or (SHUNTING if mode == SHUNTING and signal.type != "entry" else ON_SIGHT)
