"""Breadth-first search of one pass of a line. It runs in real time, so each path is a true scenario."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from panel.scenario.script import format_seconds
from panel.verify.buttons import taking_over
from panel.verify.job import Result
from panel.verify.lines.moves import Move, Moves
from panel.verify.lines.passes import LinePass
from panel.verify.lines.rig import Outcome, Position, Rig, Timed
from panel.verify.lines.trains import Beat, Trains
from panel.verify.reach import reaching
from panel.verify.subject import LayoutSubject
from panel.verify.watchers.invariants import Breach
from panel.verify.watchers.line.account import LineFacts
from panel.verify.watchers.line.checks import WAY_BACK
from panel.verify.watchers.line.watcher import LineWatch
from panel.verify.watchers.scene import Moment, Scene, Vehicle
from state_machines.elements import Catalogue
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.plan import Plan
from state_machines.texts import Text

_NOTHING_NEW = Moment(None, {})
_ONLY_MOVED = (Timed(0, 0, _NOTHING_NEW),)


class State(NamedTuple):
    position: Position
    trains: Trains
    notes: Hashable


class _Stop(NamedTuple):
    """Where in a move a breach came."""

    breach: Breach
    beat: int
    step: int
    at: int  # since the beat began


class Search:
    def __init__(self, subject: LayoutSubject, rig: Rig, plan: LinePass) -> None:
        self._rig, self._line = rig, plan.line
        self._facts = facts = _facts_of(subject.plan, plan)
        layout = subject.plan.layout
        first = rig.begin(_shown(layout, plan, facts, rig.catalogue))
        self._scene = Scene(layout, first.values)
        self._watch = LineWatch(self._scene, facts)
        self._moves = Moves(subject.plan, plan, facts, rig.catalogue)
        self._vehicles: dict[Trains, Sequence[Vehicle]] = {}
        self._states = [State(first, (), self._watch.saved())]
        self._paths: list[tuple[int, Move] | None] = [None]

    def run(self) -> Result:
        result, states, numbers = Result(), self._states, {self._states[0]: 0}
        sources: list[list[int]] = [[]]
        for number, state in enumerate(states):
            result.states += 1
            for move in self._moves.from_here(state.trains, state.position.values):
                result.moves += 1
                after = self._after(state, move)
                if isinstance(after, _Stop):
                    result.breach, result.steps = after.breach, self._scenario(number, move, after)
                    return result
                if not move.is_followed or after.position.values.get(move.must_light) == "off":
                    continue
                if numbers.setdefault(after, len(states)) == len(states):
                    states.append(after)
                    self._paths.append((number, move))
                    sources.append([])
                if move.is_a_way_back:
                    sources[numbers[after]].append(number)
        safe = reaching([number for number, state in enumerate(states) if self._is_at_rest(state)], sources)
        trapped = next((number for number in range(len(states)) if number not in safe), None)
        if trapped is not None:
            result.breach, result.steps = Breach(WAY_BACK), self._scenario(trapped)
        return result

    def _is_at_rest(self, state: State) -> bool:
        """With a white lamp, since after a clash the block may call itself free."""
        values, line = state.position.values, self._line
        routes = (*self._facts.departures, *self._facts.entries)
        if state.trains or state.position.saved.inputs or any(values[name] != "idle" for name in routes):
            return False
        lamps = [values.get(f"{end}.{name}") for name in ("free", "given") for end in (line, f"{line}.far")]
        return lamps[0] is None or (lamps[:2] == ["on", "on"] and lamps[2:] != ["on", "on"])

    def _after(self, state: State, move: Move) -> State | _Stop:
        scene, watch = self._scene, self._watch
        position, trains, began = state.position, state.trains, 0
        values = scene.values = position.values.copy()
        watch.load(state.notes)
        must_clear = move.must_clear and watch.allows_departure()
        self._place(trains)
        for number, beat in enumerate(move.beats):
            outcome = self._rig.play(position, beat.steps)
            if beat.trains is not None:
                self._place(trains := beat.trains)
            for step, at, moment in outcome.moments or (() if beat.trains is None else _ONLY_MOVED):
                # A deadline at the very moment of a timer is judged with that timer's changes.
                if breach := self._pass_time(began + at - (moment.event is None)):
                    return _Stop(breach, number, step, scene.now - began)
                scene.now = began + at
                values.update(moment.changed)
                if breach := watch.observe(moment):
                    return _Stop(breach, number, step, at)
            position, start, began = outcome.position, began, began + max(outcome.ends, default=0)
        breach = self._pass_time(None) or (watch.judge_departure(move.must_clear) if must_clear else None)
        if breach:
            return _Stop(breach, number, len(beat.steps) - 1, max(scene.now, began) - start)
        return State(position, trains, watch.saved())

    def _pass_time(self, until: int | None) -> Breach | None:
        while (due := self._watch.next_due()) is not None and (until is None or due <= until):
            self._scene.now = due
            if breach := self._watch.observe(_NOTHING_NEW):
                return breach
        return None

    def _place(self, trains: Trains) -> None:
        if trains not in self._vehicles:
            self._vehicles[trains] = list(map(self._moves.traffic.as_vehicle, trains))
        self._scene.vehicles = self._vehicles[trains]

    def _scenario(self, number: int, last: Move | None = None, stop: _Stop | None = None) -> list[str]:
        path = [(number, last)] if last else []
        while before := self._paths[number]:
            path.insert(0, before)
            number = before[0]
        lines = list(taking_over(self._scene.layout.workings))
        for index, (source, move) in enumerate(path, 1):
            position = self._states[source].position
            for count, beat in enumerate(move.beats):
                outcome = self._rig.play(position, beat.steps)
                here = stop if stop and index == len(path) and count == stop.beat else None
                lines += _lines(beat, outcome, here)
                position = outcome.position
                if here:
                    break
        return lines


def _facts_of(plan: Plan, line_pass: LinePass) -> LineFacts:
    line, route = line_pass.line, line_pass.departure
    return LineFacts(
        line,
        [each.id for each in plan.routes if each.kind == "train" and each.line == line],
        [each.id for each in plan.routes if each.signal is plan.layout.entry_of(line)],
        [f"{each.id}.aspect" for each in (route.signal, route.shown_by)] if route else [],
    )


def _shown(layout: Layout, plan: LinePass, facts: LineFacts, catalogue: Catalogue) -> Iterator[str]:
    """Only what the watchers and the moves read, since a large station has thousands of elements."""
    near = (plan.line, layout.entry_of(plan.line).beyond.section)
    for name, element in catalogue.items():
        is_wanted = element.role in ("signal.aspect", "point.position") or name.endswith(".calling_on")
        if is_wanted or name.partition(".")[0] in near:
            yield name
    yield from (f"{name}.fault" for name in (plan.departure.sections if plan.departure else ()))
    yield from (*facts.departures, *facts.entries, "routes.emergency_lamp")


def _lines(beat: Beat, outcome: Outcome, stop: _Stop | None) -> Iterator[str]:
    """A comment names the train that takes a step."""
    now = 0
    for number, (step, end) in enumerate(zip(beat.steps, outcome.ends, strict=True)):
        if stop and number > stop.step:
            return
        if not step.startswith("wait"):
            yield f"{step}  # {beat.mover}" if beat.mover else step
            continue
        is_last = stop is not None and (stop.at < end or number == stop.step)
        if (until := stop.at if stop and is_last else end) > now:
            yield f"wait {format_seconds(until - now)}"
        if is_last:
            return
        now = end


@dataclass(frozen=True)
class LineJob:
    subject: LayoutSubject
    plan: LinePass

    @property
    def title(self) -> Text:
        return self.plan.title

    def run(self) -> Result:
        return Search(self.subject, _rig_of(self.subject), self.plan).run()


@lru_cache(maxsize=1)
def _rig_of(subject: LayoutSubject) -> Rig:
    """The passes of one process share the reactions that have been recorded."""
    return Rig(subject.signalling())
