"""Plans the trains of a whole line, in whole minutes. All the figures are [ours].

Each direction keeps to its own track, and no train overtakes. Each stretch goes to the train that can take it
first, and the other waits at its station: that is where the crossings come from.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count
from math import ceil, inf
from typing import NamedTuple

from panel.classroom.line.courses import Courses, Stretch, seconds_over
from panel.classroom.line_records import Call, PlannedTrain
from panel.exercises.generation.chance import Chance
from panel.trains.options import NOTICE, TrainOptions
from state_machines.interlocking.track import LEFT, RIGHT
from state_machines.timers import MINUTE

HEADWAYS = {1: 30, 2: 20, 3: 15}  # by density: minutes between two trains of one direction
NEIGHBOURS_NOTICE = NOTICE // MINUTE
_AGREEING = 2  # minutes from one train's arrival to the next one's departure over the same stretch
_FIRST_DEPARTURE = 4
_OVERRUN = 3  # minutes by which the timetable may be longer, so that a train gets one station further
_STARTERS_APART = {1: 4, 2: 3, 3: 2}  # stations, by density
_SETTING_ROUTES = 40  # seconds, with the wait for a crossing to close


class _Kind(NamedTuple):
    prefix: str
    numbers: int
    options: TrainOptions
    stops: bool

    @property
    def keys(self) -> str:
        return " ".join(
            f"{key}={value}" for key, value in self.options.model_dump(exclude_defaults=True).items()
        )


_RAILCAR = _Kind("Os", 15200, TrainOptions(kind="railcar"), True)
_KINDS = (
    _Kind("Os", 7800, TrainOptions(), True),
    _RAILCAR,
    _Kind("Sp", 1700, TrainOptions(), False),
    _Kind("Pn", 62300, TrainOptions(kind="freight", length=200), False),
)


@dataclass(eq=False)
class _Run:
    kind: _Kind
    direction: int
    place: int  # where it is; beyond the line, at an outer neighbour
    ready: int
    arrived: int | None = None
    enters: int | None = None
    leaves: int | None = None
    calls: list[Call] = field(default_factory=list)


class _Move(NamedTuple):
    departs: float  # never, behind a train that has ended
    running: int


class _Planner:
    def __init__(self, courses: Courses, size: int, minutes: int) -> None:
        self.courses, self.size, self.minutes = courses, size, minutes
        self._free: dict[tuple[int, int], float] = defaultdict(lambda: -inf)  # by stretch and its track
        self._left: dict[tuple[int, int], float] = defaultdict(lambda: -inf)  # by station and direction
        self._has_entered: set[int] = set()  # the directions

    def plan(self, runs: list[_Run]) -> None:
        open_runs = list(runs)
        for run in filter(self._is_on_the_line, runs):
            self._left[run.place, run.direction] = inf
        while open_runs:
            moves = {run: self._next_move(run, open_runs) for run in open_runs}
            run = min(open_runs, key=lambda each: (moves[each].departs, each.ready))
            if not self._go(run, moves[run]):
                open_runs.remove(run)

    def _is_on_the_line(self, run: _Run) -> bool:
        return 0 <= run.place < self.size

    def _next_move(self, run: _Run, others: list[_Run]) -> _Move:
        courses, is_outside = self.courses, not self._is_on_the_line(run)
        notice = NEIGHBOURS_NOTICE if is_outside else _AGREEING
        # The train before it must have left the next station before this one is offered.
        free = max(self._free[self._stretch(run)], self._left[run.place + run.direction, run.direction])
        is_opposed = any(self._is_on_the_line(each) and each.direction != run.direction for each in others)
        if is_outside and is_opposed and not (courses.holds_trains or courses.is_double):
            free = inf
        departs = max(run.ready, free + notice)
        stretch: Stretch = [] if is_outside else courses.going_out(run.direction)
        if 0 <= run.place + run.direction < self.size:
            stretch += courses.coming_in(run.direction)
        starts = not is_outside and departs != run.arrived
        seconds = seconds_over(stretch, run.kind.options.stock, starts)
        return _Move(departs, ceil((seconds + _SETTING_ROUTES) / 60))

    def _go(self, run: _Run, move: _Move) -> bool:
        """Over one stretch. Returns whether it has further to go."""
        courses, direction, is_outside = self.courses, run.direction, not self._is_on_the_line(run)
        if courses.holds_trains:
            is_in_time = move.departs + move.running <= self.minutes + (0 if is_outside else _OVERRUN)
        else:  # it can end nowhere, so it is sent only if it can get right through
            is_first = direction not in self._has_entered
            is_in_time = not is_outside or is_first or move.departs + self.size * move.running <= self.minutes
        departs = int(move.departs) if is_in_time else None
        if not is_outside:
            track = courses.of[direction].track
            run.calls.append(Call(place=run.place, arrives=run.arrived, departs=departs, track=track))
        if departs is None:
            return False
        if is_outside:
            run.enters = departs
            self._has_entered.add(direction)
        run.arrived = self._free[self._stretch(run)] = departs + move.running
        self._left[run.place, direction] = -inf if is_outside else departs
        run.place += direction
        if not self._is_on_the_line(run):
            run.leaves = run.arrived
            return False
        self._left[run.place, direction] = inf
        run.ready = run.arrived + (run.kind.stops and bool(courses.of[direction].track))
        return True

    def _stretch(self, run: _Run) -> tuple[int, int]:
        return min(run.place, run.place + run.direction), run.direction if self.courses.is_double else 0


def plan_trains(courses: Courses, size: int, minutes: int, density: int, seed: int) -> list[PlannedTrain]:
    chance = Chance(f"line {seed}")
    kinds = [kind for kind in _KINDS if courses.fits(kind.options.stock)] or [_RAILCAR]
    stopping = [kind for kind in kinds if kind.stops]
    # Some trains stand at the start, so that nobody in the middle waits long for his first.
    apart = _STARTERS_APART[density]
    places = range((size - 1) % apart // 2, size, apart) if courses.holds_trains else ()
    runs = [
        _Run(chance.one_of(stopping), direction, place, _FIRST_DEPARTURE + (direction == LEFT))
        for place in places
        for direction in (RIGHT, LEFT)
        if 0 <= place + direction < size
    ]
    runs += [
        _Run(chance.one_of(kinds), direction, place, NEIGHBOURS_NOTICE + start + chance.between(0, 2))
        for start in range(0, minutes, HEADWAYS[density])
        for direction, place in ((RIGHT, -1), (LEFT, size))
    ]
    _Planner(courses, size, minutes).plan(runs)
    numbers = {RIGHT: count(1, 2), LEFT: count(2, 2)}
    return [
        PlannedTrain(
            name=f"{run.kind.prefix}{run.kind.numbers + next(numbers[run.direction])}",
            direction=run.direction,
            keys=run.kind.keys,
            calls=run.calls,
            enters=run.enters,
            leaves=run.leaves,
        )
        for run in runs
        if run.calls
    ]
