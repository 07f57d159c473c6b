"""What each move does to the equipment, worked out once for all the states of a search that share it."""

from collections.abc import Hashable, Iterable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from panel.scenario.steps import Act, StepReader
from panel.verify.buttons import Steps
from panel.verify.routes.equipment import Equipment, Input, Saved, TimerId
from panel.verify.watchers.scene import Moment
from state_machines.events import Set
from state_machines.station import Station
from state_machines.unit import Unit

_HURRIED = ("crossing", "circuit", "block")
Timers = dict[TimerId, int | None]


class Position:
    """One state of the equipment. `values` holds only what may be seen from outside."""

    __slots__ = ("outcomes", "saved", "sight", "values")

    def __init__(self, saved: Saved, values: dict[str, str], sight: int) -> None:
        self.saved, self.values = saved, values
        self.sight = sight  # the same for all states that look alike to a driver
        self.outcomes: dict[Hashable, Outcome] = {}


class Outcome(NamedTuple):
    position: Position
    moments: Sequence[Moment]
    timers: Timers


class Outcomes:
    def __init__(self, units: Sequence[Unit], told: Iterable[str] = ()) -> None:
        """Drivers are `told` the values of these elements, beside what they see."""
        self._equipment = equipment = Equipment(units)
        self._reader = StepReader(Station("", units))
        self._events: dict[Steps, list[Input]] = {}
        # A neighbour knows of a departure towards him, and the dispatcher of a lock where no lamp shows it.
        self._shown = {
            name
            for name in equipment.values
            if name in equipment.catalogue
            or name.endswith(".outbound")
            or (name.endswith(".claimed") and f"{name.removesuffix('claimed')}white" not in equipment.values)
        }
        roles = ("signal.aspect", "point.position", "local_box.taken")
        self._sight = itemgetter(
            *told, *(name for name, each in equipment.catalogue.items() if each.role in roles)
        )
        self._sights: dict[Hashable, int] = {}
        self._hurried = {index for index, unit in enumerate(units) if unit.group.kind in _HURRIED}
        self._idle: dict[Steps, Any] = {}  # decision trees, like those of a unit
        self._first = equipment.save()
        self._positions: dict[Hashable, Position] = {}
        self._in_real_time = False

    def begin(self, *, in_real_time: bool) -> Position:
        """Forgets the states of the last search, to save memory."""
        for position in self._positions.values():
            position.outcomes.clear()
        self._positions, self._in_real_time = {}, in_real_time
        self._equipment.load(self._first)
        return self._position({name: self._first.values[name] for name in self._shown}, ())

    def of_steps(self, position: Position, steps: Steps) -> Outcome:
        if steps not in position.outcomes:
            if steps not in self._events:
                acts = (act for act in map(self._reader.parse, steps) if isinstance(act, Act))
                self._events[steps] = [e for act in acts for e in act.events if isinstance(e, Input)]
            outcome = self._known_to_be_idle(position, steps)
            if outcome is None:
                outcome = self._work_out(position, self._events[steps], ())
                if outcome.position is position and not outcome.timers:
                    self._learn_as_idle(position, steps)
            position.outcomes[steps] = outcome
        return position.outcomes[steps]

    def _known_to_be_idle(self, position: Position, steps: Steps) -> Outcome | None:
        """Most buttons are refused, for a reason that many states share."""
        node, (states, _, values, busy) = self._idle.get(steps), position.saved
        while type(node) is list:
            place, branches = node
            if type(place) is str:
                node = branches.get(values[place])
            elif type(place) is int:
                node = branches.get(states[place])
            else:
                node = branches.get(busy & self._equipment.watchers_while_busy[place[0]])
        return Outcome(position, (), {}) if node else None

    def _learn_as_idle(self, position: Position, steps: Steps) -> None:
        """Plays them again, to see what they depend on."""
        events = self._events[steps]
        if not all(isinstance(event, Set) for event in events):
            return
        inputs = (event.element for event in events if isinstance(event, Set))
        trace = self._equipment.trace = {name: position.saved.values[name] for name in inputs}
        self._work_out(position, events, ())
        self._equipment.trace = None
        branches: dict[Any, Any] = self._idle
        choice: object = steps
        for place, found in trace.items():
            branches, choice = branches.setdefault(choice, [place, {}])[1], found
        branches[choice] = True

    def of_timers(self, position: Position, timers: tuple[TimerId, ...]) -> Outcome:
        if timers not in position.outcomes:
            position.outcomes[timers] = self._work_out(position, (), timers)
        return position.outcomes[timers]

    def _work_out(self, position: Position, events: Sequence[Input], timers: Sequence[TimerId]) -> Outcome:
        equipment = self._equipment
        equipment.load(position.saved)
        equipment.timers = {}
        moments = [self._moment(event, equipment.apply(event)) for event in events]
        # One of these may stop another, or start it afresh.
        moments += (
            self._moment(None, equipment.end_timer(each)) for each in timers if each not in equipment.timers
        )
        if not self._in_real_time:
            moments += self._hurry()
        return Outcome(self._position(position.values, moments), moments, equipment.timers)

    def _hurry(self) -> list[Moment]:
        """A timer of theirs that changes only lamps ends at once, which saves states."""
        equipment, moments = self._equipment, []
        for timer, duration in list(equipment.timers.items()):
            if duration is None or timer[0] not in self._hurried:
                continue
            saved, timers = equipment.save(), equipment.timers
            equipment.load(saved)
            equipment.timers = {}
            changed = equipment.end_timer(timer)
            if changed.keys() <= self._shown:
                following = {name: each and each + duration for name, each in equipment.timers.items()}
                equipment.timers = timers | {timer: None} | following
                moments.append(self._moment(None, changed))
            else:
                equipment.load(saved)
                equipment.timers, equipment.reported = timers, []
        return moments

    def _moment(self, event: Input | None, changed: dict[str, str]) -> Moment:
        reported, self._equipment.reported = self._equipment.reported, []
        return Moment(
            event, {name: value for name, value in changed.items() if name in self._shown}, reported
        )

    def _position(self, before: dict[str, str], moments: Sequence[Moment]) -> Position:
        equipment = self._equipment
        key = tuple(equipment.states), equipment.inputs
        position = self._positions.get(key)
        if position is None:
            values = before.copy()
            for moment in moments:
                values.update(moment.changed)
            sight = self._sights.setdefault(self._sight(values), len(self._sights))
            position = self._positions[key] = Position(equipment.save(), values, sight)
        return position
