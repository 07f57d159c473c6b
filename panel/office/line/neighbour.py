"""The simulated neighbour [ours]. He keeps every duty, and believes what he is told."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from panel.office import message as kinds
from panel.office.acts import OfficeAct
from panel.office.line.answers import obstacle, plain_answer
from panel.office.line.dealings import AGREED, NAMED, RUNNING, Run
from panel.office.line.far_hands import ANSWER, FarHands
from panel.office.line.patience import Patience
from panel.office.line.worked_line import WorkedLine
from panel.office.message import DAY, Message, until
from panel.trains.commands import SendTrain
from panel.trains.options import NOTICE
from state_machines.texts import say
from state_machines.timers import MINUTE, SECOND
from state_machines.unit import Port

if TYPE_CHECKING:
    from panel.trains.train import Train

REPORTS_AFTER = 30 * SECOND
OVERDUE = 3 * MINUTE
CHECKING_A_TRAIN = 4 * MINUTE  # by its crew, when it has no tail signal
_OFFERS_AGAIN = 3 * MINUTE
_STARTING_AND_STOPPING = MINUTE


@dataclass(eq=False)
class _Arrival:
    train: str
    at: int
    known_complete_at: int
    is_in: bool = False
    is_cleared_back: bool = False
    has_told_of_tail: bool = False


class Neighbour:
    is_reachable = True

    def __init__(self, line: WorkedLine, port: Port, running_time: int) -> None:
        self.line, self._port, self._world = line, port, line.office.world
        self.is_manual = False  # an instructor speaks and acts for him
        self.patience = Patience(port)
        self.hands = FarHands(line, line.block, port, self.patience) if line.block else None
        self.arrivals: list[_Arrival] = []
        self.refused: str = ""  # our train, until he invites a new offer
        self.is_told_of_failure = False
        self._running_time = running_time + _STARTING_AND_STOPPING
        self._heard: deque[tuple[int, Message, Run | None]] = deque()
        self._due: dict[Run, int] = {}  # the moment that was named
        self._his = {run.train for run in line.dealings.at(NAMED, AGREED, is_ours=False)}
        self._offers_again: dict[str, int] = {}
        self._told: set[tuple[str, object]] = set()
        self._sending = ""
        self._has_seen_failure = False
        # Those of our trains that did not outlast the program have arrived.
        for run in line.dealings.at(RUNNING, is_ours=True):
            if run.train not in self._world.trains:
                self.receive(run.train, has_tail=True)

    @property
    def is_busy(self) -> bool:
        """With something that will come of itself within a few seconds or minutes."""
        return not self.is_manual and self.line.has_telephone and bool(self._heard or self.arrivals)

    @property
    def will_send(self) -> bool:
        return not self.is_manual and any(self._cleared_runs())

    def hear(self, message: Message, run: Run | None) -> None:
        if message.kind == kinds.REFUSE and run:
            self._offers_again[run.train] = self._port.now + _OFFERS_AGAIN
        elif message.kind == kinds.INVITE:
            self._offers_again.pop(message.train, None)
        if not self.is_manual:
            self._heard.append((self._port.now + ANSWER, message, run))

    def overhear(self, act: OfficeAct) -> None:
        """A call of the office that is no set phrase."""
        if act.subject != self.line.name or not self.hands:
            return
        if act.form == "ask_clear":
            self.hands.knows_line_empty |= self._world.is_clear(self.line.name)
        elif act.form == "call_failure" and act.party == self.line.neighbour:
            self.is_told_of_failure = True
            self.hands.find_consent_stuck()

    def receive(self, train: str, has_tail: bool) -> None:
        """Our train has left the layout."""
        now = self._port.now
        self.arrivals.append(_Arrival(train, now, now + (REPORTS_AFTER if has_tail else CHECKING_A_TRAIN)))

    def send(self, train: str) -> None:
        if self.hands:
            self.hands.set_route()
        self._sending = train
        self._port.send(SendTrain(train))

    def say(self, kind: str, train: str = "", text: str = "", time: int | None = None) -> None:
        self.line.say_for_neighbour(Message(kind, train, time, text=text))
        if kind == kinds.ARRIVED and self.hands:
            self.hands.knows_line_empty = True

    def follow(self) -> None:
        runs = self.line.dealings.runs
        self._due = {run: self._due[run] if run in self._due else self._moment(run.time) for run in runs}
        for arrival in list(self.arrivals):
            self._follow_arrival(arrival)
        if self.is_manual:
            self._heard.clear()
        else:
            while self._heard and self.patience.has_come(self._heard[0][0]):
                self._answer(*self._heard.popleft()[1:])
            if self.line.has_telephone:
                self._follow_working()
                self._name_a_train()
                self._follow_runs()
            self._send_a_train()
            if self.hands:
                self.hands.follow(has_train_to_report=bool(self.arrivals))
        self.patience.end_look()

    def has_in(self, train: str) -> bool:
        """Whole, in his station."""
        last, now = self.line.dealings.last, self._port.now
        if any(each.train == train and each.known_complete_at <= now for each in self.arrivals):
            return True
        return bool(
            last
            and last.is_ours
            and last.train == train
            and not self.line.dealings.find(train, True, RUNNING)
        )

    def _answer(self, message: Message, run: Run | None) -> None:
        kind, train, hands = message.kind, message.train, self.hands
        if hands and kind in (kinds.ARRIVED, kinds.ASK_RESET):
            hands.knows_line_empty |= kind == kinds.ASK_RESET or run is not None
        if kind == kinds.OFFER or message.offered:
            self._answer_offer(message)
        elif kind == kinds.ASK_ARRIVED:
            self.say(kinds.ARRIVED, train) if self.has_in(train) else self.say(kinds.OCCUPIED)
        elif answer := plain_answer(self.line, message, run):
            self.line.say_for_neighbour(answer)
        if hands and kind == kinds.ASK_CONSENT:
            hands.is_asked = True
        elif hands and kind == kinds.ASK_RESET:
            hands.help_to_reset()

    def _answer_offer(self, message: Message) -> None:
        train = message.offered or message.train
        if not self.line.dealings.find(train, True, NAMED):
            return
        if self.hands:
            self.hands.find_consent_stuck()
        reason = obstacle(self.line)
        self.refused = train if reason else ""
        if reason and message.offered:
            self.say(kinds.UNDERSTOOD, message.train)
        self.say(kinds.REFUSE if reason else kinds.ACCEPT, train, reason or "")

    def _moment(self, minute: int | None) -> int:
        return self._port.now + (0 if minute is None else until(minute, self.line.office.time()))

    def _once(self, kind: str, about: object, delay: int = ANSWER) -> bool:
        if (kind, about) in self._told or not self.patience.has_lasted((kind, about), delay):
            return False
        self._told.add((kind, about))
        return True

    def _follow_arrival(self, arrival: _Arrival) -> None:
        hands, has_come = self.hands, self.patience.has_come
        if not arrival.is_in and (not self.line.working.detects_line or has_come(arrival.at + REPORTS_AFTER)):
            arrival.is_in = True
            if hands:
                hands.let_train_in()
                hands.owes_take_back = not self.is_manual
        if self.is_manual:
            if arrival.is_in:
                self.arrivals.remove(arrival)
        elif has_come(arrival.known_complete_at):
            self._report(arrival)
        elif not arrival.has_told_of_tail and has_come(arrival.at + REPORTS_AFTER):
            arrival.has_told_of_tail = True
            self.say(kinds.NO_TAIL, arrival.train)

    def _report(self, arrival: _Arrival) -> None:
        """By the block if he can, and by telephone if that leaves the train unreported."""
        dealings = self.line.dealings
        if self.hands and not arrival.is_cleared_back:
            arrival.is_cleared_back = True
            self.hands.clear_back()
        if not dealings.find(arrival.train, True, RUNNING):
            self.arrivals.remove(arrival)
        elif self.line.has_telephone and (
            dealings.is_by_telephone or self.patience.has_come(arrival.known_complete_at + ANSWER)
        ):
            self.arrivals.remove(arrival)
            self.say(kinds.ARRIVED, arrival.train)

    def _follow_working(self) -> None:
        hands, dealings = self.hands, self.line.dealings
        if not hands:
            return
        is_broken, is_his = hands.is_broken, not self.line.working.has_priority
        if not is_broken:
            self._told.discard((kinds.BLOCK_FAILED, None))
        if not dealings.is_by_telephone:
            is_needed = self.is_told_of_failure or dealings.runs or self._waiting()
            if is_broken and is_needed and self._once(kinds.BLOCK_FAILED, None, REPORTS_AFTER):
                self.say(kinds.TO_TELEPHONE if is_his else kinds.BLOCK_FAILED)
            self.is_told_of_failure &= is_broken
            return
        self._has_seen_failure |= is_broken
        last = None if dealings.at(RUNNING) else dealings.last
        if last and not last.is_reported and self._once("last", last):  # D1 320
            self.say(kinds.ARRIVED if last.is_ours else kinds.ASK_ARRIVED, last.train)
        is_over = hands.is_sound and not (dealings.runs or self.line.office.books.is_open(self.line.name))
        if is_his and self._has_seen_failure and is_over and self.patience.has_lasted("over", REPORTS_AFTER):
            self._has_seen_failure = False
            self.say(kinds.TO_BLOCK)

    def _waiting(self) -> "list[Train]":
        trains = self._world.waiting.values()
        return [each for each in trains if each.section == self.line.name and each.options.announced]

    @property
    def _is_held(self) -> bool:
        return self.line.name in self._world.held_lines or self.line.has("possessed")

    def _name_a_train(self) -> None:
        dealings, waiting = self.line.dealings, self._waiting()
        for run in dealings.at(NAMED, AGREED, is_ours=False):
            if run.train in self._his and not any(train.name == run.train for train in waiting):
                self.say(kinds.WITHDRAW, run.train, say("The train is not running."))
        self._his &= {run.train for run in dealings.at(NAMED, AGREED, is_ours=False)}
        ready = [train for train in waiting if self._is_ready(train)]
        is_offer = dealings.needs_offer(False) or bool(self.hands and self.hands.knows_consent_stuck)
        named = [run for run in dealings.at(NAMED, AGREED, is_ours=False) if run.is_offer or not is_offer]
        if ready and not (named or self._is_held) and (not is_offer or self._may_offer()):
            self._his.add(ready[0].name)
            self.say(kinds.OFFER if is_offer else kinds.PREDICT, ready[0].name, time=self._minute_in(NOTICE))

    def _minute_in(self, delay: int) -> int:
        return (self.line.minute + (delay + self.line.office.time().second * SECOND) // MINUTE) % DAY

    def _is_ready(self, train: "Train") -> bool:
        if not self.patience.has_come(ready_at := train.added_at + train.options.late):
            if self._once(kinds.LATE, train):
                self.say(kinds.LATE, train.name, time=self._minute_in(ready_at + NOTICE - self._port.now))
            return False
        return not train.driver.is_halted and self.patience.has_come(
            self._offers_again.get(train.name, ready_at)
        )

    def _may_offer(self) -> bool:
        dealings = self.line.dealings
        last = dealings.last if dealings.is_by_telephone else None
        is_taken = obstacle(self.line, is_offering=True) or any(run.is_offer for run in dealings.runs)
        if is_taken or (last and not last.is_reported):
            return False
        return not dealings.last or self.patience.has_lasted("free", ANSWER)

    def _cleared_runs(self) -> Iterator[Run]:
        """Those of his trains that wait only for their time."""
        dealings = self.line.dealings
        ready = {train.name for train in self._waiting() if not train.driver.is_halted}
        for run in () if self._is_held or dealings.at(RUNNING) else dealings.at(AGREED, is_ours=False):
            is_let_go = run.is_offer or dealings.is_by_telephone or (self.hands and self.hands.may_send)
            if is_let_go and run.train in ready:
                yield run

    def _send_a_train(self) -> None:
        if self._sending in self._world.waiting:
            return
        self._sending = ""
        for run in self._cleared_runs():
            has_answered = self.patience.has_lasted((AGREED, run), ANSWER)
            if self.patience.has_come(self._due.setdefault(run, self._moment(run.time))) and has_answered:
                self.send(run.train)
                return

    def _follow_runs(self) -> None:
        dealings = self.line.dealings
        kept = {None, dealings.last, *dealings.runs, *self._world.waiting.values()}
        self._told = {each for each in self._told if each[1] in kept}
        for run in dealings.at(RUNNING, is_ours=False):
            is_owed = dealings.needs_offer(False) or run.left != run.time
            if (
                run.time is not None
                and is_owed
                and not run.is_departure_told
                and self._once(kinds.DEPARTED, run)
            ):
                self.say(kinds.DEPARTED, run.train)  # D1 305(2)
            if self._once(kinds.ASK_ARRIVED, run, self._running_time + OVERDUE):
                self.say(kinds.ASK_ARRIVED, run.train)
        for run in dealings.at(AGREED, is_ours=True):
            due = self._due.setdefault(run, self._moment(run.time)) + self._running_time + OVERDUE
            if self.patience.has_come(due) and self._once(kinds.TELL, run, 0):
                self.say(kinds.TELL, text=say("Train {train} is overdue. Where is it?", train=run.train))
        if self.refused and not obstacle(self.line) and self.patience.has_lasted(kinds.INVITE, ANSWER):
            train, self.refused = self.refused, ""
            self.say(kinds.INVITE, train)
