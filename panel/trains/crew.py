"""The crew of a pick-up goods train, which shunts a yard under a lock by itself (Z1 8.1.7)."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from panel.trains import yard
from panel.trains.commands import FIELD, Tell
from panel.trains.driver import SHUNTING, TRAIN
from panel.trains.elements import CALLS
from panel.trains.handwork import Handwork
from panel.trains.motion import braking_distance
from panel.trains.train import ARRIVED, Train
from panel.trains.world import World
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.pointwork import Lock
from state_machines.texts import say
from state_machines.timers import MINUTE

KEY_WANTED, FINISHED, UNREACHABLE, GIVEN_UP = "key_wanted", "shunted", "cannot_shunt", "not_shunting"
_USUAL_WORK = MINUTE
_ORDERS_TO_MOVE = ("reverse", "pass", "advance", "behind")
_CALLS_KEPT = 1000


class CrewCall(NamedTuple):
    kind: str
    train: str
    has_radio: bool
    section: str  # where the train stands
    track: str  # the goods track
    lock: str = ""


class Stage(Enum):
    COMING = auto()
    ASKING = auto()
    GOING_IN = auto()
    WORKING = auto()
    COMING_OUT = auto()
    PUTTING_BACK = auto()
    DONE = auto()


_StoredMoves = list[tuple[float, dict[str, str]]]


@dataclass(frozen=True)
class StoredCrew:
    stage: str
    locks: list[str]
    has_hands: bool
    ahead: _StoredMoves
    behind: _StoredMoves
    start: float | None
    work_ends: int | None


class Crews:
    """All crews, and whoever is left to put things back after a train has gone."""

    def __init__(self, plan: Plan, world: World[Train]) -> None:
        self.plan, self.world = plan, world
        self.calls: deque[CrewCall] = deque(maxlen=_CALLS_KEPT)  # for the office to take
        self.of: dict[Train, Crew] = {}
        self.at_work: list[Handwork] = []
        self._places: dict[tuple[str, float], frozenset[Signal]] = {}
        self._calls_made = 0

    def put_back(self, locks_left_open: Iterable[str]) -> None:
        """At power-up, those that no crew has taken up again."""
        locks = self.plan.layout.pointwork.locks
        left_open = [locks[name] for name in locks_left_open if name in locks]
        if left_open := [lock for lock in left_open if lock not in self.locks_in_use]:
            self.at_work.append(Handwork(self.world, left_open))
            self.at_work[-1].put_back()

    @property
    def locks_in_use(self) -> list[Lock]:
        return [lock for hands in self.at_work for lock in hands.locks]

    def board(self, train: Train) -> None:
        if track := train.options.shunts:
            key = (track, train.body.stock.length)
            if key not in self._places:
                self._places[key] = yard.stopping_places(self.plan, *key)
            train.driver.works_at = self._places[key]
            self.of[train] = Crew(self, train, track)

    def call(self, call: CrewCall) -> None:
        self.calls.append(call)
        self._calls_made += 1
        self.world.written[CALLS.id] = str(self._calls_made)

    def follow(self, waiting: Iterable[Train]) -> None:
        before = self.locks_in_use
        for train, crew in list(self.of.items()):
            if self.world.trains.get(train.name) is train and crew.stage is not Stage.DONE:
                crew.follow()
            elif train not in waiting:
                self.of.pop(train).leave()
        for hands in self.at_work:
            hands.follow()
        self.at_work = [hands for hands in self.at_work if not hands.is_finished]
        self.world.has_news |= before != self.locks_in_use


class Crew:
    def __init__(self, crews: Crews, train: Train, track: str) -> None:
        self.stage = Stage.COMING
        self._crews, self._train, self._track = crews, train, track
        self._port, self._layout = crews.world.port, crews.plan.layout
        self._hands: Handwork | None = None
        self.locks: list[Lock] = []
        self._unanswered: set[Lock] = set()
        self._ahead: list[yard.Move] = []  # the moves still to make, the next one last
        self._behind: list[yard.Move] = []  # those made on the way in, as far as each truly went
        self._start: float | None = None  # where the head was as this move began
        self._work = self._port.timer(self._come_out)

    def stored(self) -> StoredCrew:
        ahead, behind = (
            [(move.metres, {point.id: position for point, position in move.lie.items()}) for move in moves]
            for moves in (self._ahead, self._behind)
        )
        locks = [lock.id for lock in self.locks]
        return StoredCrew(
            self.stage.name, locks, bool(self._hands), ahead, behind, self._start, self._work.due
        )

    def resume(self, stored: StoredCrew) -> None:
        """If its yard has gone from the station file, it gives up its work."""
        points, locks = self._layout.track.points, self._layout.pointwork.locks
        try:
            self.stage, self.locks = Stage[stored.stage], [locks[name] for name in stored.locks]
            self._ahead, self._behind = (
                [yard.Move(metres, {points[name]: to for name, to in lie.items()}) for metres, lie in moves]
                for moves in (stored.ahead, stored.behind)
            )
        except KeyError:
            self.stage = Stage.DONE
        if self.stage is Stage.DONE:
            self._train.driver.led_to, self._train.driver.works_at = None, frozenset()
            return
        self._start = stored.start
        if stored.work_ends is not None:
            self._work.start_for(stored.work_ends)
        if stored.has_hands:
            self._hands = Handwork(self._crews.world, self.locks)
            self._crews.at_work.append(self._hands)
            if self.stage is Stage.PUTTING_BACK:
                self._hands.put_back()

    def leave(self) -> None:
        self._work.cancel()
        if self._hands:
            self._hands.put_back()

    def lets_through(self, told: Tell) -> bool:
        """Whether the driver takes this order. One that sends him off ends the wait for the key."""
        train = self._train
        if self.stage is Stage.ASKING:
            is_let_go = told.order == "resume" and not train.driver.is_halted and train.has_clear_signal
            if is_let_go or told.order in _ORDERS_TO_MOVE:
                self._call(GIVEN_UP)
                self._end()
        elif train.driver.led_to is not None and told.order in _ORDERS_TO_MOVE:
            refusal = say("Train {name} is shunting, and moves only as its crew signals.", name=train.name)
            self._port.report(FIELD, refusal)
            return False
        return True

    def follow(self) -> None:
        if self._train.is_wrecked:
            return
        if self.stage is Stage.COMING and self._train.stands_at:
            self._arrive(*self._train.stands_at)
        if self.stage in (Stage.ASKING, Stage.GOING_IN, Stage.COMING_OUT):
            self._ask_again()
        if self.stage is Stage.ASKING:
            self._await_keys()
        if self._hands and self.stage in (Stage.GOING_IN, Stage.COMING_OUT):
            self._shunt(self._hands)
        if self._hands and self.stage is Stage.PUTTING_BACK and self._hands.is_finished:
            for lock in self.locks:
                self._call(FINISHED, lock)
            self._end()

    def _call(self, kind: str, lock: Lock | None = None) -> None:
        train = self._train
        self._crews.call(
            CrewCall(kind, train.name, train.has_radio, train.section, self._track, lock.id if lock else "")
        )

    def _arrive(self, signal: Signal, gap: float) -> None:
        moves = yard.moves_into(self._layout, signal, self._track, self._train.body.stock.length, gap)
        if not moves:
            self._call(UNREACHABLE)
            self._end()
            return
        self.stage, self._ahead = Stage.ASKING, moves[::-1]
        lock_of = self._layout.pointwork.lock_of
        self.locks = list(dict.fromkeys(lock_of[point] for move in moves for point in move.lie))
        self._unanswered = set(self.locks)
        for lock in self.locks:
            self._call(KEY_WANTED, lock)

    def _ask_again(self) -> None:
        """Once for each consent that has ended too soon."""
        for lock in self.locks:
            if self._port.is_active(f"{lock.id}.released"):
                self._unanswered.discard(lock)
            elif lock not in self._unanswered:
                self._unanswered.add(lock)
                self._call(KEY_WANTED, lock)

    def _await_keys(self) -> None:
        if not self._hands and set(self.locks).isdisjoint(self._crews.locks_in_use):
            self._hands = Handwork(self._crews.world, self.locks)
            self._crews.at_work.append(self._hands)
        if self._hands and self._hands.is_ready:
            self.stage, self._train.driver.mode = Stage.GOING_IN, SHUNTING
            self._lead(self._train.head)

    def _shunt(self, hands: Handwork) -> None:
        train = self._train
        while self._ahead:
            move = self._ahead[-1]
            hands.lay(move.lie)
            if self._start is None:
                if train.is_moving or train.driver.is_halted or not hands.is_ready:
                    return
                train.turn()
                self._start = train.head
            goal = self._start + move.metres
            if hands.is_ready:
                self._lead(goal)
            elif train.driver.led_to == goal:
                self._lead(min(goal, train.head + braking_distance(train.speed, train.body.stock)))
            # Wagons in the goods track are as good as its end.
            is_at_wagons = self.stage is Stage.GOING_IN and len(self._ahead) == 1 and train.is_held_up
            if train.is_moving or not (goal - train.head < ARRIVED or is_at_wagons):
                return
            self._behind.append(self._ahead.pop()._replace(metres=train.head - self._start))
            self._start = None
            self._lead(train.head)
        if self.stage is Stage.GOING_IN:
            self.stage = Stage.WORKING
            self._work.start(train.options.dwell or _USUAL_WORK)
        else:
            self.stage = Stage.PUTTING_BACK
            hands.put_back()

    def _come_out(self) -> None:
        self.stage, self._ahead, self._behind = Stage.COMING_OUT, self._behind, []

    def _lead(self, position: float) -> None:
        if self._train.driver.led_to != position:
            self._train.driver.led_to = position
            self._train.look()

    def _end(self) -> None:
        driver = self._train.driver
        if driver.led_to is not None:
            driver.mode, driver.awaits_signal = TRAIN, True
        self.stage, driver.led_to, driver.works_at = Stage.DONE, None, frozenset()
        self.leave()
        self._train.look()
