"""The moves that a pass offers: timers, buttons, faults, and each step of each movement."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from panel.verify.buttons import Steps, granting
from panel.verify.routes.agenda import Agenda, Ending, endings, endings_in_real_time
from panel.verify.routes.movements import HALTED, SHUNTING, TRAIN, Movement, Movements, Traffic
from panel.verify.routes.route_pass import ALONE, RoutePass
from panel.verify.watchers.scene import Scene
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import RIGHT, Piece

_STRAY = "X"
_BRIEF = 3000  # milliseconds, for which a track circuit that has cleared still frees nothing
_SHORT_MOVEMENT = 2  # sections


class Move(NamedTuple):
    steps: Steps
    movements: Movements | None = None  # as they are afterwards
    mover: str = ""
    ending: Ending | None = None
    is_probe: bool = False
    is_fault: bool = False


class Moves:
    def __init__(
        self,
        scene: Scene,
        traffic: Traffic,
        plan: RoutePass,
        in_real_time: bool,
        started_by: Mapping[str, Sequence[str]],
    ) -> None:
        """`started_by` has the routes of each start button's tap, on the z1 desk."""
        self._scene, self._traffic, self._plan = scene, traffic, plan
        self._endings = endings_in_real_time if in_real_time else endings
        self._buttons = [*map(Move, plan.buttons), *(Move(steps, is_probe=True) for steps in plan.probes)]
        self._still_probes = [Move(steps, is_probe=True) for steps in plan.still_probes]
        self._started_by = started_by
        self._is_short = bool(plan.faults) or (plan.is_thinned and plan.kind == ALONE)
        self._releases = list(map(Move, plan.releases))
        self._givings = {
            name: Move((f"restore {name}.block", *granting(scene.layout, name, to_us=True)))
            for name in plan.blocks
        }

    def from_here(self, movements: Movements, agenda: Agenda, has_failed: bool, is_over: bool) -> list[Move]:
        """The scene must show that state."""
        givings = [move for name, move in self._givings.items() if self._may_be_given(name)]
        return givings[:1] or self._with_lines_ready(movements, agenda, has_failed, is_over)

    def _with_lines_ready(
        self, movements: Movements, agenda: Agenda, has_failed: bool, is_over: bool
    ) -> list[Move]:
        brief_timers = sum(bool(entry.timers) and entry.duration <= _BRIEF for entry in agenda)
        # No vehicle is taken away within moments of its arrival.
        gone = [each for each in movements if not brief_timers and self._traffic.may_vanish(each)]
        for movement in () if brief_timers else movements:
            if all(pieces[0].section in self._plan.exits for pieces in movement.sections):
                last = [_leaving(movement, movement.sections, movements)] if movement in gone else []
                if onward := [*self._steps_of(movement, movements), *last]:
                    return onward[-1:]
        moves = [Move((), ending=each) for each in self._endings(agenda)] if agenda else []
        if self._plan.faults and is_over:
            return [*moves, *self._repairs()]
        moves += map(self._as_worked, self._buttons) if self._started_by else self._buttons
        if not (movements or agenda):
            moves += self._still_probes
        if brief_timers > self._plan.brief_timers:
            return moves
        moves += map(Move, self._plan.losses)
        moves += self._arrivals(movements)
        for movement in movements:
            moves += self._steps_of(movement, movements)
        moves += (_leaving(movement, movement.sections, movements) for movement in gone)
        if self._plan.faults or self._plan.strays:
            moves += self._faults(movements) if not has_failed else self._repairs()
        return moves + self._by_staff(movements)

    def _may_be_given(self, line: str) -> bool:
        """The block has a search of its own. Here an empty line is made ready for a departure at once."""
        scene = self._scene
        is_ready = scene.values[f"{line}.block"] == "free" and scene.values[f"{line}.holder"] == "us"
        return not (is_ready or scene.is_red(line) or scene.is_lit(f"{line}.outbound"))

    def _as_worked(self, move: Move) -> Move:
        """While a route stands, its start chooses nothing, so a white button after it would start another."""
        routes = () if move.is_probe else self._started_by.get(move.steps[0], ())
        stands = any(self._scene.values[route] not in ("idle", "in_use") for route in routes)
        return Move(move.steps[:1]) if stands else move

    def _by_staff(self, movements: Movements) -> list[Move]:
        moves: list[Move] = []
        is_outside = all(map(self._traffic.is_outside_routes, movements))
        if not movements:
            moves += map(Move, self._plan.by_hand)
        if is_outside and self._plan.emergency and any(map(self._scene.is_lit, self._plan.faults)):
            moves.append(Move(self._plan.emergency))
        # A dispatcher makes sure that nothing is moving inside the route.
        if is_outside:
            moves += self._releases
        return moves

    def _arrivals(self, movements: Movements) -> Iterator[Move]:
        present, routes = [each.name for each in movements], self._plan.movements
        for name, route in zip("AB", routes, strict=False):
            # Of two alike, A is the first, so that no state is met twice under other names.
            is_twin = len(routes) == 2 and _origin(routes[0]) == _origin(routes[1])
            is_due = present == (["A"] if name == "B" else []) if is_twin else name not in present
            if is_due and self._traffic.may_come_to(route.signal.before):
                signal, mode = route.signal, TRAIN if route.kind == "train" else SHUNTING
                yield _coming(Movement(name, signal.direction, ((signal.before,),), mode), movements)

    def _steps_of(self, movement: Movement, movements: Movements) -> Iterator[Move]:
        traffic = self._traffic
        others = tuple(each for each in movements if each is not movement)
        signal = traffic.signal_before(movement) if self._plan.faults else None
        has_leave = bool(signal and signal.has_detection and self._scene.is_lit(f"{signal.id}.route"))
        may_grow = not self._is_short or len(movement.sections) < _SHORT_MOVEMENT
        if may_grow and (after := traffic.advanced(movement, others, by_order=has_leave)):
            yield Move((f"occupy {after[0].head.section}",), _in_order(after), movement.name)
        if len(movement.sections) > 1 and movement.mode != HALTED:
            yield _leaving(movement, movement.sections[:1], movements)

    def _faults(self, movements: Movements) -> Iterator[Move]:
        yield from (Move((f"fault {name}",), is_fault=True) for name in self._plan.faults)
        for piece, through in self._plan.strays:
            if all(map(self._traffic.may_appear, filter(None, (piece, through)))):
                move = _coming(Movement(_STRAY, RIGHT, ((piece,),), HALTED), movements)
                if through:
                    move = move._replace(
                        steps=(f"occupy {through.section}", *move.steps, f"clear {through.section}")
                    )
                yield move._replace(is_fault=True)

    def _repairs(self) -> Iterator[Move]:
        return (Move((f"repair {name}",)) for name in self._plan.faults if self._scene.values[name] == "on")


def _origin(route: Route) -> tuple[Signal, str]:
    return route.signal, route.kind


def _in_order(movements: Sequence[Movement]) -> Movements:
    return tuple(sorted(movements, key=lambda each: each.name))


def _coming(movement: Movement, movements: Movements) -> Move:
    return Move((f"occupy {movement.head.section}",), _in_order((*movements, movement)), movement.name)


def _leaving(movement: Movement, sections: Sequence[tuple[Piece, ...]], movements: Movements) -> Move:
    others = [each for each in movements if each is not movement]
    names = (pieces[0].section for pieces in sections)
    steps = tuple(
        f"{'occupy' if any(each.is_in(name) for each in others) else 'clear'} {name}" for name in names
    )
    rest = movement.sections[len(sections) :]
    return Move(
        steps, _in_order([*others, movement._replace(sections=rest)] if rest else others), movement.name
    )
