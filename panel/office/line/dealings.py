"""What two dispatchers have said about their line. It enforces nothing: a wrong message is only spoken."""

from dataclasses import dataclass, field, replace
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from panel.office import message as kinds
from panel.office.message import Message
from state_machines.interlocking.lines import Working

FREE, OFFERED, ACCEPTED = "free", "offered", "accepted"
Stage = Literal["named", "agreed", "running", "over"]
NAMED: Stage = "named"
AGREED: Stage = "agreed"
RUNNING: Stage = "running"
OVER: Stage = "over"
_RUNS_KEPT = 30
_JUST_IN = 5  # minutes [ours]


@dataclass(eq=False)
class Run:
    """One train over the line, from the first word about it to its odhláška."""

    train: str
    is_ours: bool  # we send it
    is_offer: bool = False  # and not a prediction
    time: int | None = None  # as named; like the next two, in minutes since midnight
    left: int | None = None
    ended: int | None = None
    passes: bool = False
    stage: Stage = NAMED
    was_agreed: bool = False
    is_departure_told: bool = False
    is_reported: bool = False  # by telephone


@dataclass
class _Stored:
    runs: list[Run] = field(default_factory=list)
    last: Run | None = None
    is_by_telephone: bool = False


_STORED = TypeAdapter(_Stored)


def is_readable(stored: str) -> bool:
    try:
        _STORED.validate_json(stored)
    except ValidationError:
        return False
    return True


class Dealings:
    def __init__(self, working: Working, stored: str | None) -> None:
        self.working = working
        self.take_over(stored)

    def take_over(self, stored: str | None) -> None:
        try:
            kept = _STORED.validate_json(stored or "{}")
        except ValidationError:  # must not look like a free line
            kept = _Stored([Run("?", False, True, stage=RUNNING)])
        self.runs = kept.runs
        self.last = kept.last  # the latest that is over
        self.is_by_telephone = kept.is_by_telephone or not self.working.block

    def stored(self) -> str:
        kept = _Stored(self.runs, self.last, self.is_by_telephone and bool(self.working.block))
        return _STORED.dump_json(kept, exclude_defaults=True).decode()

    @property
    def agreed(self) -> str:
        """Under a block that works, a prediction agrees nothing about the line."""
        if any(run.is_offer or self.is_by_telephone for run in self.at(RUNNING)):
            return RUNNING
        offers = {run.stage for run in self.runs if run.is_offer}
        return ACCEPTED if AGREED in offers else OFFERED if NAMED in offers else FREE

    @property
    def latest(self) -> Run | None:
        """The last train to have left either station."""
        return next(reversed(self.at(RUNNING)), self.last)

    def at(self, *stages: Stage, is_ours: bool | None = None) -> list[Run]:
        return [run for run in self.runs if run.stage in stages and is_ours in (None, run.is_ours)]

    def find(self, train: str, is_ours: bool, *stages: Stage) -> Run | None:
        return next((run for run in self.at(*stages, is_ours=is_ours) if run.train == train), None)

    def needs_offer(self, is_ours: bool) -> bool:
        """D1 311(7), (8). A train against a one-way track is offered too."""
        return self.is_by_telephone and self.working.one_way != ("out" if is_ours else "in")

    def completed(self, message: Message, is_ours: bool, now: int) -> Message:
        """With what the speaker repeats, or reads off the clock. `is_ours` if we speak."""
        kind, train = message.kind, message.train
        if kind in (kinds.ACCEPT, kinds.CONFIRM):
            run = self.find(train, not is_ours, NAMED, AGREED, RUNNING)
            return replace(message, time=run.time, passes=run.passes) if run else message
        if kind == kinds.WITHDRAW:
            run = self.find(train, is_ours, NAMED, AGREED)
            is_accepted = (run.is_offer and run.was_agreed) if run else self.needs_offer(is_ours)
            return replace(message, is_of_prediction=not is_accepted)
        if kind == kinds.DEPARTED:
            run = self.find(train, is_ours, RUNNING) or self._last_of(train, is_ours)
            return replace(message, time=now if run is None or run.left is None else run.left)
        if kind == kinds.LAST:
            run = self._latest_known(is_ours)
            return replace(message, train=run.train if run else "")
        if kind == kinds.TO_TELEPHONE:
            run = self._latest_known(is_ours)
            is_near = run and (run.ended is None or 0 <= kinds.minutes_between(run.ended, now) <= _JUST_IN)
            return replace(message, time=now, train=run.train if run and is_near else "")
        return replace(message, time=now) if kind == kinds.TO_BLOCK else message

    def take(self, message: Message, is_ours: bool, now: int) -> Run | None:
        """Returns the run that the message bore on, if it bore on any."""
        kind, train = message.kind, message.train
        if kind in (kinds.OFFER, kinds.PREDICT):
            return self._name(train, is_ours, kind == kinds.OFFER, message)
        if kind in (kinds.ACCEPT, kinds.CONFIRM):
            return self._agree(train, not is_ours, kind == kinds.ACCEPT)
        if kind in (kinds.REFUSE, kinds.WITHDRAW):
            run = self.find(train, is_ours == (kind == kinds.WITHDRAW), NAMED, AGREED)
            self.runs = [each for each in self.runs if each is not run]
            return run
        if kind == kinds.DEPARTED:
            if run := self.find(train, is_ours, RUNNING) or self._last_of(train, is_ours):
                run.is_departure_told = True
            return run
        if kind == kinds.ARRIVED:
            return self._report(message, is_ours, now)
        if kind in (kinds.TO_TELEPHONE, kinds.TO_BLOCK) and self.working.block:
            self.is_by_telephone = kind == kinds.TO_TELEPHONE
            # A prediction lets no train go where an offer is needed.
            self.runs = [
                run
                for run in self.runs
                if run.is_offer or run.stage == RUNNING or not self.needs_offer(run.is_ours)
            ]
        return None

    def depart(self, train: str, is_ours: bool, now: int) -> Run:
        """A train is past its exit signal, whatever was said."""
        if running := self.find(train, is_ours, RUNNING):
            return running
        run = self.find(train, is_ours, NAMED, AGREED) or Run(train, is_ours)
        run.stage, run.left = RUNNING, now
        self.runs = [*(each for each in self.runs if each is not run), run][-_RUNS_KEPT:]
        return run

    def clear_back(self, now: int) -> None:
        """The block has been freed, which stands for the odhláška."""
        for run in () if self.is_by_telephone else self.at(RUNNING):
            self._end(run, now)

    def _latest_known(self, to_us: bool) -> Run | None:
        """Nobody can name a train that the other end has sent without a word."""
        running = reversed(self.at(RUNNING))
        known = (
            run for run in running if run.is_ours == to_us or run.time is not None or run.is_departure_told
        )
        return next(known, self.last)

    def _name(self, train: str, is_ours: bool, is_offer: bool, message: Message) -> Run:
        earlier = self.find(train, is_ours, NAMED, AGREED)
        run = Run(train, is_ours, is_offer, message.time, passes=message.passes)
        self.runs = [*(each for each in self.runs if each is not earlier), run]
        if len(self.runs) > _RUNS_KEPT:
            self.runs.remove(self.at(NAMED)[0])
        return run

    def _agree(self, train: str, is_ours: bool, is_offer: bool) -> Run | None:
        run = self.find(train, is_ours, NAMED, AGREED)
        if not run or run.is_offer != is_offer:  # D1 312(29): in other words it is void
            return None
        run.stage, run.was_agreed = AGREED, True
        if is_offer:
            lapsed = [each for each in self.at(NAMED, is_ours=not is_ours) if each.is_offer]
            self.runs = [each for each in self.runs if each not in lapsed]
        return run

    def _report(self, message: Message, is_ours: bool, now: int) -> Run | None:
        train, is_sender = message.train, not is_ours
        run = self.find(train, is_sender, RUNNING) or self.find(train, is_sender, AGREED)
        if run:
            self._end(run, now)
        if run := run or self._last_of(train, is_sender):
            run.is_reported = True
        if message.offered:
            self._name(message.offered, is_ours, True, message)
        return run

    def _end(self, run: Run, now: int) -> None:
        self.runs.remove(run)
        run.stage, run.ended, self.last = OVER, now, run

    def _last_of(self, train: str, is_ours: bool) -> Run | None:
        last = self.last
        return last if last and (last.train, last.is_ours) == (train, is_ours) else None
