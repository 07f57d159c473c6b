"""Movements that go from section to section, at any pace and with any length.

A driver passes a signal that allows it. He may also pass one that he has seen clear within his braking
distance, or has been promised by a clear entry signal, until he has had time to stop.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from panel.verify.routes.agenda import Wait
from panel.verify.watchers.scene import PERMISSIVE, PROCEED, SHUNT, Scene, Span, Vehicle
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Way
from state_machines.timers import MINUTE, SECOND

TRAIN, SHUNTING, ORDERED, HALTED = "train", "shunting", "ordered", "halted"
_TIME_TO_STOP = {PROCEED: 3 * MINUTE, SHUNT: 1 * MINUTE}  # Z1 8.1.9.2
_BRAKING = 0.6  # m/s², of a goods train in an emergency
_SHUNTING_SPEED, _SIGHT_SPEED = 30 / 3.6, 40 / 3.6


class Movement(NamedTuple):
    name: str
    direction: int
    sections: tuple[tuple[Piece, ...], ...]  # its pieces in each, from the tail
    mode: str
    trusts: tuple[tuple[Signal, str], ...] = ()  # signals ahead that it has seen clear, and their aspects
    overran: Signal | None = None  # one of those, which it has passed at danger
    is_fast: bool = False  # it could not stop for a vehicle that came towards it
    side: int = 0  # the end to which it keeps, of a section that it shares
    unseen_past: Signal | None = None  # it has passed that onto track with no detection, and is still there
    goal: Piece | None = None  # where its shunt route ends, with no signal there

    @property
    def head(self) -> Piece:
        return self.sections[-1][-1]

    def is_in(self, section: str) -> bool:
        return any(pieces[0].section == section for pieces in self.sections)


Movements = tuple[Movement, ...]


def open_ended(plan: Plan) -> list[Route]:
    """The shunt routes of each signal from which one ends with no signal. The driver is told which is set."""
    shunts = [route for route in plan.routes if route.kind == "shunt"]
    signals = {route.signal for route in shunts if _is_open_ended(route, plan)}
    return [route for route in shunts if route.signal in signals]


def _is_open_ended(route: Route, plan: Plan) -> bool:
    return not route.end_signal and route.next_section not in (None, *plan.layout.lines)


class Traffic:
    """How movements may go on, given the scene as it stands."""

    def __init__(self, scene: Scene, told_of: Sequence[Route]) -> None:
        self._scene, self._layout, self._told_of = scene, scene.layout, told_of
        self._line_speed = scene.layout.options.speed / 3.6

    def may_appear(self, piece: Piece) -> bool:
        scene, name = self._scene, piece.section
        is_needed = any(each.section == name for vehicle in scene.vehicles for each in vehicle.ahead)
        if self._layout.is_detected(name):
            is_free = scene.is_idle(name)
        else:
            is_free = scene.values[name] == "clear" and not scene.is_lit(f"{name}.claimed")
        return is_free and not (is_needed or scene.is_lit(f"{name}.outbound"))

    def may_come_to(self, piece: Piece) -> bool:
        """No lawful movement leaves a vehicle where it fouls a diamond."""
        ways = (way for side in (LEFT, RIGHT) for way in self._layout.track.onward(piece, side))
        crossing = (leg for way in ways if way.diamond for leg in way.diamond.across(piece))
        return all(map(self.may_appear, (piece, *crossing)))

    def may_vanish(self, movement: Movement) -> bool:
        """It has run off the edge, or stands where it may be taken away."""
        is_at_an_end = len(movement.sections) == 1 and not self._pieces_ahead(movement._replace(trusts=()))
        return movement.mode in (HALTED, ORDERED) or (is_at_an_end and not movement.trusts)

    def is_outside_routes(self, movement: Movement) -> bool:
        is_at_a_signal = len(movement.sections) == 1 and self.signal_before(movement) is not None
        return is_at_a_signal or movement.mode == HALTED

    def signal_before(self, movement: Movement) -> Signal | None:
        return self._binding(movement.head, movement.direction, movement.mode)

    def advanced(self, movement: Movement, others: Movements, *, by_order: bool = False) -> Movements | None:
        """All movements, once this one's head is in the next section. None if it may not go there."""
        scene, direction = self._scene, movement.direction
        way = scene.step_from(movement.head, direction)
        if (
            way is None
            or movement.mode == HALTED
            or movement.side == -direction
            or movement.head is movement.goal
        ):
            return None
        # The dispatcher answers for such a track, and sends nothing onto a vehicle there.
        section = way.piece.section
        if not scene.holds_signals(section) and any(each.is_in(section) for each in others):
            return None
        if signal := self.signal_before(movement):
            passing = self._passing(movement, signal, by_order)
            if passing is None:
                return None
            movement = passing
        pieces = self._through_section(movement, way)
        if not pieces or (section in self._layout.lines and movement.mode == SHUNTING):
            return None
        if any(each.is_in(movement.head.section) for each in others) and movement.side != direction:
            return None
        unseen_past = None if self._layout.is_detected(pieces[0].section) else signal or movement.unseen_past
        return _meeting(
            movement._replace(sections=(*movement.sections, tuple(pieces)), unseen_past=unseen_past), others
        )

    def _through_section(self, movement: Movement, first: Way) -> list[Piece]:
        """There are none for a driver with an order, if a point there lies wrong."""
        scene, pieces = self._scene, list[Piece]()
        way: Way | None = first
        while way and way.piece.section == first.piece.section and movement.goal not in pieces:
            if movement.mode == ORDERED and way.point and scene.lie_of(way.point.id) != way.position:
                return []
            pieces.append(way.piece)
            way = scene.step_from(way.piece, movement.direction)
        return pieces

    def _passing(self, movement: Movement, signal: Signal, by_order: bool) -> Movement | None:
        trusted = dict(movement.trusts)
        aspect = trusted.pop(signal, None)
        if aspect is None:
            return movement._replace(mode=ORDERED, is_fast=False) if by_order else None
        is_at_danger = self._scene.values[f"{signal.id}.aspect"] not in PERMISSIVE
        return movement._replace(
            mode=TRAIN if aspect == PROCEED else SHUNTING,
            trusts=tuple(trusted.items()),
            overran=movement.overran or (signal if is_at_danger else None),
            is_fast=aspect == PROCEED,
        )

    def having_looked(self, movement: Movement, movements: Movements) -> Movement:
        """It comes to trust the clear signals ahead."""
        others = [each for each in movements if each is not movement]
        if movement.side and not any(
            each.is_in(name[0].section) for each in others for name in movement.sections
        ):
            movement = movement._replace(side=0)
        # To the equipment it has not passed yet, so it is given the same time to stop.
        passed = movement.unseen_past
        if passed and self._scene.values[f"{passed.id}.aspect"] not in PERMISSIVE:
            movement = movement._replace(overran=movement.overran or passed, unseen_past=None)
        if movement.mode in (HALTED, ORDERED) or movement.overran or movement.side == -movement.direction:
            return movement
        scene, trusted = self._scene, dict(movement.trusts)
        speed = _SHUNTING_SPEED if movement.mode == SHUNTING else self._line_speed
        reach, mode, piece = speed**2 / (2 * _BRAKING), movement.mode, movement.head
        # From the entry signal on, a train counts on the exit signal however far off it is (Z1 8.1.2.4 c).
        is_promised, goal = movement.is_fast, movement.goal
        while piece is not goal and (way := scene.step_from(piece, movement.direction)):
            if signal := self._binding(piece, movement.direction, mode):
                aspect = scene.values[f"{signal.id}.aspect"]
                is_near = reach > 0 or is_promised
                is_taken = any(each.is_in(way.piece.section) for each in others)
                if aspect not in PERMISSIVE or not is_near or is_taken or scene.is_under_local_box(signal):
                    break
                trusted[signal], is_promised = aspect, signal.type == "entry" or signal.is_track_end
                goal = self._goal_from(signal, goal)
                mode = TRAIN if aspect == PROCEED else SHUNTING
            piece, reach = way.piece, reach - way.piece.length
            # A signal beyond another vehicle is cleared for that one.
            if any(each.is_in(piece.section) for each in others):
                break
        trusts = tuple(trusted.items())
        is_same = trusts == movement.trusts and goal is movement.goal
        return movement if is_same else movement._replace(trusts=trusts, goal=goal)

    def _goal_from(self, signal: Signal, otherwise: Piece | None) -> Piece | None:
        for route in self._told_of:
            if route.signal is signal and self._scene.values[route.id] == "locked":
                return None if route.end_signal else route.pieces[-1]
        return otherwise if self._scene.values[f"{signal.id}.aspect"] == SHUNT else None

    def waits(self, movement: Movement) -> Iterator[tuple[Wait, int]]:
        """The times after which it will have stopped, and which are running now."""
        for signal, aspect in movement.trusts:
            if self._scene.values[f"{signal.id}.aspect"] not in PERMISSIVE:
                yield Wait(movement.name, signal.id), _TIME_TO_STOP[aspect]
        if movement.overran:
            aspect = SHUNT if movement.mode == SHUNTING else PROCEED
            yield Wait(movement.name, movement.overran.id), _TIME_TO_STOP[aspect]
        if movement.is_fast and len(movement.sections) == 1 and self._has_arrived(movement):
            metres = sum(piece.length for piece in movement.sections[0])
            yield Wait(movement.name, ""), int(metres / _SIGHT_SPEED * SECOND)

    def _has_arrived(self, movement: Movement) -> bool:
        is_on_the_line = movement.head.section in self._layout.lines
        return not is_on_the_line and not self._pieces_ahead(movement._replace(trusts=()))

    def as_vehicle(self, movement: Movement) -> Vehicle:
        sections = [[Span(piece, 0, piece.length) for piece in pieces] for pieces in movement.sections]
        if movement.side:
            # It keeps to the outer third of the outer piece, in the section that it shares.
            index = 0 if movement.side == movement.direction else -1
            piece = movement.sections[index][-1 - index]
            third = piece.length / 3
            sections[index] = [
                Span(piece, 0, third) if movement.side == LEFT else Span(piece, 2 * third, piece.length)
            ]
        spans = [span for each in sections for span in each]
        ahead = () if movement.side == -movement.direction else self._pieces_ahead(movement)
        is_shunting = movement.mode == SHUNTING
        return Vehicle(
            movement.name,
            movement.direction,
            tuple(spans),
            ahead,
            movement.mode != ORDERED,
            is_shunting,
            is_running=movement.is_fast,
        )

    def _pieces_ahead(self, movement: Movement) -> tuple[Piece, ...]:
        pieces: list[Piece] = []
        trusted, mode, piece = dict(movement.trusts), movement.mode, movement.head
        while (
            mode != HALTED
            and piece is not movement.goal
            and (way := self._scene.step_from(piece, movement.direction))
        ):
            if signal := self._binding(piece, movement.direction, mode):
                if signal not in trusted:
                    break
                mode = TRAIN if trusted[signal] == PROCEED else SHUNTING
            if mode == SHUNTING and way.piece.section in self._layout.lines:
                break
            pieces.append(piece := way.piece)
        return tuple(pieces)

    def _binding(self, piece: Piece, direction: int, mode: str) -> Signal | None:
        """A shunt signal and the end of its track act as one exit signal with both kinds of aspect."""
        values, signal = self._scene.values, self._layout.signal_after(piece, direction)
        if signal is None or signal.is_main:
            return signal
        end = self._layout.binding_signal(piece, direction, as_train=True)
        own, other = (signal, end) if mode in (SHUNTING, ORDERED) else (end, signal)
        return other if own and other and values[f"{other.id}.aspect"] in PERMISSIVE else own


def _meeting(movement: Movement, others: Movements) -> Movements | None:
    """A shunt stops short of what it finds in a section, unless that is a train running towards it."""
    for other in (each for each in others if each.is_in(movement.head.section)):
        if movement.mode == ORDERED or movement.side:
            return None
        if movement.mode == SHUNTING and not (other.is_fast and other.direction != movement.direction):
            return movement._replace(side=-movement.direction), other._replace(side=movement.direction)
    return (movement, *others)


def stopped(movements: Movements, waits: Sequence[Wait]) -> Movements:
    """After these times to stop are over."""
    if not waits:
        return movements

    def after(movement: Movement) -> Movement:
        for signal in (wait.signal for wait in waits if wait.movement == movement.name):
            names = [each.id for each, _ in movement.trusts]
            if not signal:
                movement = movement._replace(is_fast=False)
            elif signal in names:
                movement = movement._replace(trusts=movement.trusts[: names.index(signal)])
            elif movement.overran:
                movement = movement._replace(mode=HALTED, trusts=(), overran=None, is_fast=False)
        return movement

    return tuple(map(after, movements))
