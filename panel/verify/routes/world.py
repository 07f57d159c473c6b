"""The equipment, the movements and the watchers of one pass, and what a move does to them."""

from collections.abc import Hashable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from panel.verify.routes import agenda as agendas
from panel.verify.routes.agenda import Agenda, Entry, Wait
from panel.verify.routes.movements import Movements, Traffic, open_ended, stopped
from panel.verify.routes.moves import Move, Moves
from panel.verify.routes.outcomes import Outcome, Outcomes, Position
from panel.verify.routes.route_pass import RoutePass
from panel.verify.subject import LayoutSubject
from panel.verify.watchers.invariants import Breach
from panel.verify.watchers.layout_watch import LayoutWatch
from panel.verify.watchers.scene import Moment, Scene, Vehicle

_MOST_TIMERS = 20
_SAMPLED_PROBES = 2  # in a state, on average


class State(NamedTuple):
    position: Position
    movements: Movements
    agenda: Agenda
    notes: frozenset[tuple[tuple[str, str], Hashable]]
    has_failed: bool = False  # a pass has one fault, or one stray vehicle, on each way through it
    is_over: bool = False  # a pass with a fault also has one movement, which has gone


class _Looked(NamedTuple):
    movements: Movements
    waits: dict[Wait, int]


class World:
    def __init__(self, subject: LayoutSubject) -> None:
        self.layout = subject.plan.layout
        self._outcomes = Outcomes(subject.signalling(), [route.id for route in open_ended(subject.plan)])
        self._scene = Scene(subject.plan.layout, self._outcomes.begin(in_real_time=False).values)
        self._watch = LayoutWatch(self._scene, subject.roads, has_real_trains=False)
        self._traffic = Traffic(self._scene, open_ended(subject.plan))
        self._restless = [name for name in _lamps_dark_at_rest(self._scene) if name in self._scene.values]
        self._started_by: dict[str, list[str]] = {}
        for route in subject.plan.routes if subject.plan.layout.is_z1 else ():
            self._started_by.setdefault(f"tap {route.button}", []).append(route.id)
        # By what a driver can see, and the movements.
        self._vehicles: dict[tuple[int, Movements], Sequence[Vehicle]] = {}
        self._looked: dict[tuple[int, Movements], _Looked] = {}

    def begin(self, plan: RoutePass, *, in_real_time: bool = False) -> State:
        self._moves = Moves(self._scene, self._traffic, plan, in_real_time, self._started_by)
        self._plan, self._vehicles, self._looked = plan, {}, {}
        return State(self._outcomes.begin(in_real_time=in_real_time), (), (), frozenset())

    def is_at_rest(self, state: State) -> bool:
        """Or nothing is left but locks that the pass may free by hand, and that come free."""
        if state.movements or state.agenda or state.position.saved.inputs:
            return False
        position, agenda = state.position, state.agenda
        if self._plan.freeing:
            position, _, timers = self._outcomes.of_steps(position, self._plan.freeing)
            agenda = agendas.with_timers(agenda, timers)
        for _ in range(_MOST_TIMERS):
            if not (ending := next(agendas.endings(agenda), None)):
                return all(position.values[lamp] == "off" for lamp in self._restless)
            position, _, timers = self._outcomes.of_timers(position, ending.entry.timers)
            agenda = agendas.with_timers(ending.left, timers)
        return False

    def inspect(self, state: State) -> Breach | None:
        self._show(state.position, state.movements)
        self._scene.notes = dict(state.notes)
        return self._watch.inspect()

    def successors(self, state: State, chance: Random | None = None) -> Iterator[tuple[Move, State | Breach]]:
        """A move that changes nothing, such as a refused button, leads to the same state.

        With `chance`, only some of the probes are tried.
        """
        position, outcomes = state.position, self._outcomes
        self._show(position, state.movements)
        for move in self._moves.from_here(state.movements, state.agenda, state.has_failed, state.is_over):
            if (
                chance
                and move.is_probe
                and self._plan.probes
                and chance.randrange(len(self._plan.probes)) >= _SAMPLED_PROBES
            ):
                continue
            if move.ending:
                outcome = outcomes.of_timers(position, move.ending.entry.timers)
            else:
                outcome = outcomes.of_steps(position, move.steps)
                if outcome.position is position and move.movements is None and not outcome.timers:
                    yield move, state
                    continue
            yield move, self._after(state, move, outcome)

    def _after(self, state: State, move: Move, outcome: Outcome) -> State | Breach:
        scene, movements, agenda = self._scene, state.movements, state.agenda
        if move.ending:
            movements, agenda = stopped(movements, move.ending.waits), move.ending.left
        elif move.movements is not None:
            movements = move.movements
        self._show(state.position, movements)
        scene.notes = dict(state.notes)
        if breach := self._observe(state.position.values, outcome.moments or (Moment(None, {}),)):
            return breach
        scene.values = outcome.position.values
        movements, waits = self._having_looked(outcome.position, movements)
        if waits or agenda:
            kept = tuple(entry for entry in agenda if not entry.wait or entry.wait in waits)
            running = [entry.wait for entry in kept]
            agenda = kept + tuple(
                Entry(time, wait=wait) for wait, time in waits.items() if wait not in running
            )
        if outcome.timers:
            agenda = agendas.with_timers(agenda, outcome.timers)
        is_over = state.is_over or (bool(self._plan.faults and state.movements) and not movements)
        return State(
            outcome.position,
            movements,
            agenda,
            frozenset(scene.notes.items()),
            state.has_failed or move.is_fault,
            is_over,
        )

    def _observe(self, values: dict[str, str], moments: Sequence[Moment]) -> Breach | None:
        """It changes the scene's values in place and puts them back, since a large station has thousands."""
        before = {name: values[name] for moment in moments for name in moment.changed}
        try:
            for moment in moments:
                values.update(moment.changed)
                if breach := self._watch.observe(moment):
                    return breach
            return None
        finally:
            values.update(before)

    def _show(self, position: Position, movements: Movements) -> None:
        self._scene.values = position.values
        vehicles = self._vehicles.get(key := (position.sight, movements))
        if vehicles is None:
            vehicles = self._vehicles[key] = list(map(self._traffic.as_vehicle, movements))
        self._scene.vehicles = vehicles

    def _having_looked(self, position: Position, movements: Movements) -> _Looked:
        looked = self._looked.get(key := (position.sight, movements))
        if looked is None:
            traffic = self._traffic
            after = tuple(traffic.having_looked(each, movements) for each in movements)
            waits = {wait: time for each in after for wait, time in traffic.waits(each)}
            looked = self._looked[key] = _Looked(after, waits)
        return looked


def _lamps_dark_at_rest(scene: Scene) -> Iterator[str]:
    layout = scene.layout
    yield from (f"{name}.{lamp}" for name in layout.sections for lamp in ("white", "red", "claimed"))
    yield from (f"{name}.white" for name in layout.signals)
    yield from (f"{name}.green" for name, signal in layout.signals.items() if signal.is_main)
    yield from (f"{crossing.id}.road.red" for crossing in layout.options.crossing)
    yield from (f"{box.id}.offered" for box in layout.options.local_box)
    yield from (f"{name}.offered" for name in layout.pointwork.locks)
    yield from (
        f"routes.{name}" for name in ("release_lamp", "timer_5s", "timer_1min", "timer_3min", "approach_bell")
    )
