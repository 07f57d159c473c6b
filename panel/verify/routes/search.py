"""The search of one pass. A breach is then sought again, breadth first and in real time, for its scenario."""

from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from random import Random

from panel.scenario.script import format_seconds
from panel.verify.buttons import granting, taking_over
from panel.verify.job import Result
from panel.verify.reach import reaching
from panel.verify.routes.moves import Move
from panel.verify.routes.route_pass import RoutePass
from panel.verify.routes.world import State, World
from panel.verify.subject import LayoutSubject
from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.scene import STOP
from state_machines.texts import Text, say

REST = Check(
    8, say("a route is freed by its movement or by cancelling, and after any mishap by the emergency release")
)
CLEARS = Check(None, say("each route clears its signal, so the checks above have something to judge"))
CHECKS = (REST, CLEARS)
_REAL_TIME_STATES = 200_000
_FRESH_START = 0.04  # the chance that a walk goes on from anywhere


class _Frontier:
    """The states whose moves are yet to be tried.

    A search that may be cut short walks on at random from the last, or it would never see a train arrive.
    """

    def __init__(self, seed: str, is_bounded: bool) -> None:
        self.numbers = deque([0])
        self._chance, self._new = Random(seed) if is_bounded else None, 0

    def add(self, number: int) -> None:
        self.numbers.append(number)
        self._new += 1

    def take(self) -> int:
        numbers, new, self._new = self.numbers, self._new, 0
        if not self._chance:
            return numbers.popleft()
        among = new if new and self._chance.random() > _FRESH_START else len(numbers)
        index = -1 - self._chance.randrange(among)
        numbers[index], numbers[-1] = numbers[-1], numbers[index]
        return numbers.pop()


class Search:
    def __init__(self, world: World, plan: RoutePass, most_states: int | None = None) -> None:
        self._world, self._plan, self._most_states = world, plan, most_states
        self._never_clear = {f"{route.signal.id}.aspect" for route in plan.routes}

    def run(self) -> Result:
        result = Result()
        trapped = self._explore(result)
        if result.breach or trapped:
            fallback = result.breach or Breach(REST)
            result.breach, result.steps = self._shortest(trapped) or (fallback, [])
        elif self._never_clear and result.states != self._most_states:
            layout = self._world.layout
            consents = (step for name in self._plan.blocks for step in granting(layout, name, to_us=True))
            result.breach, result.steps = Breach(CLEARS), [*consents, *self._plan.buttons[0], "wait 1min"]
        if result.steps:
            result.steps[:0] = taking_over(self._plan.blocks)
        return result

    def _explore(self, result: Result) -> set[Hashable]:
        """Returns the states from which rest cannot be reached, less their timers."""
        world = self._world
        states = [world.begin(self._plan)]
        numbers = {states[0]: 0}
        sources: list[list[int]] = [[]]
        waiting = _Frontier(str(self._plan.title), is_bounded=self._most_states is not None)
        chance = Random(0) if self._plan.is_thinned else None
        while waiting.numbers and result.states != self._most_states:
            state = states[number := waiting.take()]
            result.states += 1
            for move, after in world.successors(state, chance):
                result.moves += 1
                if after is state:
                    continue
                if isinstance(after, Breach):
                    result.breach = after
                    return set()
                if after not in numbers and (breach := world.inspect(after)):
                    result.breach = breach
                    return set()
                if not move.is_probe and numbers.setdefault(after, len(states)) == len(states):
                    waiting.add(len(states))
                    states.append(after)
                    sources.append([])
                if not move.is_probe and move.steps != ("restart",):
                    sources[numbers[after]].append(number)
        self._never_clear = {
            aspect
            for aspect in self._never_clear
            if all(each.position.values[aspect] == STOP for each in states)
        }
        result.is_cut = bool(waiting.numbers or chance)
        # Nothing is known against a state whose moves were not tried.
        goals = [*waiting.numbers]
        untried = set(goals)
        goals += (
            number for number, state in enumerate(states) if number not in untried and world.is_at_rest(state)
        )
        safe = reaching(goals, sources)
        return {_timeless(state) for number, state in enumerate(states) if number not in safe}

    def _shortest(self, trapped: set[Hashable]) -> tuple[Breach, list[str]] | None:
        world = self._world
        seen: set[State] = set()
        queue: deque[tuple[State, tuple[Move, ...]]] = deque(
            [(world.begin(self._plan, in_real_time=True), ())]
        )
        while queue and len(seen) < _REAL_TIME_STATES:
            state, path = queue.popleft()
            for move, after in world.successors(state):
                if isinstance(after, State):
                    if after is state or after in seen:
                        continue
                    breach = world.inspect(after) or (Breach(REST) if _timeless(after) in trapped else None)
                    if not breach and not move.is_probe:
                        seen.add(after)
                        queue.append((after, (*path, move)))
                else:
                    breach = after
                if breach:
                    return breach, [line for each in (*path, move) for line in _lines(each)]
        return None


def _timeless(state: State) -> Hashable:
    return state.position.saved.states, state.position.saved.inputs, state.movements


def _lines(move: Move) -> list[str]:
    """A comment names the movement that takes a step."""
    if move.ending:
        return [f"wait {format_seconds(move.ending.entry.duration)}"]
    return [f"{step}  # {move.mover}" if move.mover else step for step in move.steps]


@dataclass(frozen=True)
class RouteJob:
    subject: LayoutSubject
    plan: RoutePass
    most_states: int | None = None

    @property
    def title(self) -> Text:
        return self.plan.title

    def run(self) -> Result:
        return Search(_world_of(self.subject), self.plan, self.most_states).run()


@lru_cache(maxsize=1)
def _world_of(subject: LayoutSubject) -> World:
    """The passes of one process share the reactions that have been recorded."""
    return World(subject)
