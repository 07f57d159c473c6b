"""The station's equipment in real time, with what each run of steps does to it worked out once."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from panel.scenario.steps import Act, StepReader, Wait
from panel.verify.buttons import Steps
from panel.verify.routes.equipment import Equipment, Input, Saved, TimerId
from panel.verify.watchers.scene import Moment
from state_machines.events import Set
from state_machines.station import Station
from state_machines.unit import Unit

SETTLE = "wait"  # until no timer runs
_LONGEST_CHAIN = 40  # a faulty timer may start itself again for ever


class Position:
    """One state of the equipment. `values` holds only what the watchers are shown."""

    __slots__ = ("outcomes", "saved", "timers", "values")

    def __init__(self, saved: Saved, timers: dict[TimerId, int], values: dict[str, str]) -> None:
        self.saved, self.timers, self.values = saved, timers, values
        self.outcomes: dict[Steps, Outcome] = {}


class Timed(NamedTuple):
    step: int  # of those that were played
    at: int  # since they began
    moment: Moment


class Outcome(NamedTuple):
    position: Position
    moments: Sequence[Timed]
    ends: Sequence[int]  # when each step was over


class Rig:
    def __init__(self, units: Sequence[Unit]) -> None:
        self._equipment = Equipment(units)
        self.catalogue = self._equipment.catalogue
        self._reader = StepReader(Station("", units))
        self._parsed: dict[str, Sequence[Input] | int | None] = {SETTLE: None}
        self._first = self._equipment.save()
        self._first_timers = self._running({}, 0)
        self._positions: dict[Hashable, Position] = {}
        self._shown: frozenset[str] = frozenset()

    def begin(self, shown: Iterable[str]) -> Position:
        """Forgets the states of the last search, to save memory."""
        for position in self._positions.values():
            position.outcomes.clear()
        self._positions, self._shown = {}, frozenset(name for name in shown if name in self.catalogue)
        self._equipment.load(self._first)
        return self._position(self._first_timers)

    def play(self, position: Position, steps: Steps) -> Outcome:
        if steps not in position.outcomes:
            position.outcomes[steps] = self._work_out(position, steps)
        return position.outcomes[steps]

    def _work_out(self, position: Position, steps: Steps) -> Outcome:
        equipment, now, due = self._equipment, 0, position.timers
        equipment.load(position.saved)
        moments, ends = list[Timed](), list[int]()
        for number, step in enumerate(steps):
            events = self._parse(step)
            if events is not None and not isinstance(events, int):
                for event in events:
                    moments.append(Timed(number, now, self._moment(event, equipment.apply(event))))
                    due = self._running(due, now)
            else:
                until = None if events is None else now + events
                for _ in range(_LONGEST_CHAIN):
                    timer = min(due, key=due.__getitem__, default=None)
                    if timer is None or (until is not None and due[timer] > until):
                        break
                    now = due[timer]
                    ended = self._moment(None, equipment.end_timer(timer))
                    # Timers that end together are one moment to whoever watches.
                    if moments and moments[-1].at == now and not moments[-1].moment.event:
                        ended = Moment(None, {**moments.pop().moment.changed, **ended.changed})
                    moments.append(Timed(number, now, ended))
                    due = self._running(due, now)
                now = now if until is None else until
            ends.append(now)
        telling = [each for each in moments if each.moment.changed or self._is_shown(each.moment)]
        return Outcome(self._position({timer: at - now for timer, at in due.items()}), telling, ends)

    def _is_shown(self, moment: Moment) -> bool:
        return moment.event is not None and not isinstance(moment.event, Set)

    def _parse(self, step: str) -> Sequence[Input] | int | None:
        if step not in self._parsed:
            read = self._reader.parse(step)
            events = read.events if isinstance(read, Act) else ()
            inputs = [each for each in events if isinstance(each, Input)]
            self._parsed[step] = read.milliseconds if isinstance(read, Wait) else inputs
        return self._parsed[step]

    def _running(self, due: dict[TimerId, int], now: int) -> dict[TimerId, int]:
        """Takes in the timers that have started and stopped."""
        news, self._equipment.timers, self._equipment.reported = self._equipment.timers, {}, []
        if not news:
            return due
        kept = {timer: at for timer, at in due.items() if timer not in news}
        return kept | {timer: now + time for timer, time in news.items() if time is not None}

    def _moment(self, event: Input | None, changed: dict[str, str]) -> Moment:
        return Moment(event, {name: value for name, value in changed.items() if name in self._shown})

    def _position(self, timers: dict[TimerId, int]) -> Position:
        equipment = self._equipment
        key = tuple(equipment.states), equipment.inputs, tuple(timers.items())
        if key not in self._positions:
            values = {name: equipment.values[name] for name in self._shown}
            self._positions[key] = Position(equipment.save(), timers, values)
        return self._positions[key]
