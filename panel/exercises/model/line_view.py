"""What the model dispatcher knows of one worked line: the words said, his lamps, and his trains."""

from math import inf

from panel.exercises.model.advice import Advice
from panel.exercises.model.tracking import Tracked, Tracking
from panel.exercises.reasons import Reason
from panel.office import message as kinds
from panel.office.line.dealings import AGREED, NAMED, RUNNING, Dealings, Run
from panel.office.line.steps import ASK_COMPLETE, LINES, NOTE, LineAct
from panel.office.message import Message, minutes_between
from state_machines.elements import FLASHING, ON

_SECONDS = 7


class LineView:
    def __init__(self, name: str, tracking: Tracking) -> None:
        layout = tracking.geography.layout
        self.name, self.tracking, self.desk = name, tracking, tracking.desk
        self.working, self.fitting = layout.workings[name], layout.block_of(name)
        self.neighbour, self.entry = layout.lines[name].neighbour, layout.entry_of(name)
        self.crossings = tracking.geography.crossings_on([layout.lines[name].piece])
        self.dealings = Dealings(self.working, None)
        self.changed_at: dict[Run, int] = {}  # when each was named, agreed, left or ended
        self.out_at: dict[Run, int] = {}  # when he last saw anything of it on the line
        self.far_lamps = ""  # the neighbour's latest answer
        self.has_dark_bulb = False  # in Volnost tratě
        self._said: dict[tuple[bool, str, str], int] = {}
        self._stages: dict[Run, str] = {}
        self._was_free = True
        self._called_on: set[str] = set()
        self._seen: set[tuple[Tracked, bool]] = set()

    def said(self, kind: str, train: str = "", is_ours: bool = True) -> float:
        return self._said.get((is_ours, kind, train), -inf)

    def heard(self, kind: str, train: str = "") -> float:
        return self.said(kind, train, is_ours=False)

    def shows(self, lamp: str, value: str = ON) -> bool:
        return self.desk.values.get(f"{self.name}.{lamp}") == value

    @property
    def is_free(self) -> bool:
        is_guessed = self.has_dark_bulb and not (self.dealings.at(RUNNING) or self.has_departure_route)
        return self.shows("free") or self.shows("free", FLASHING) or is_guessed

    @property
    def is_dark(self) -> bool:
        return not any(self.desk.is_lit(f"{self.name}.{lamp}") for lamp in ("free", "received", "given"))

    @property
    def has_gone_over(self) -> bool:
        return bool(self.fitting) and self.dealings.is_by_telephone

    @property
    def is_consent_stuck(self) -> bool:
        return self.heard(kinds.CONSENT_STUCK) > self.desk.heard("repaired", self.name)

    @property
    def is_cut_off(self) -> bool:
        heard = self.desk.heard
        return heard("unreachable", self.name) > max(heard("repaired", self.name), heard("line", self.name))

    @property
    def has_departure_route(self) -> bool:
        """Set, and not yet left behind by its train."""
        geography, desk = self.tracking.geography, self.desk
        throat = self.entry.beyond.section
        is_locked = desk.is_lit(f"{throat}.white") or desk.is_lit(f"{self.name}.end_lamp")
        leaving = (
            each
            for each in self.tracking.routes
            if geography.layout.signals[each].direction != self.entry.direction
        )
        has_route = any(
            geography.beyond(geography.layout.signals[each], self.tracking.lie)[-1].piece.section == self.name
            for each in leaving
        )
        return has_route or (
            is_locked and desk.lit_at(f"{self.name}.end") >= desk.lit_at(self.entry.button("train"))
        )

    def ours(self) -> Run | None:
        return next(iter(self.dealings.at(NAMED, AGREED, is_ours=True)), None)

    def theirs(self) -> Run | None:
        return next(iter(self.dealings.at(NAMED, AGREED, is_ours=False)), None)

    def age(self, run: Run) -> int:
        return self.desk.now - self.changed_at.get(run, self.desk.now)

    def minutes_to(self, minute: int | None) -> int:
        return 0 if minute is None else minutes_between(self.desk.minute, minute)

    def lacks_tail(self, train: str) -> bool:
        return self.desk.heard("no_tail", train) > self.desk.heard("complete", train)

    def is_complete(self, train: str) -> bool:
        desk = self.desk
        return desk.heard("complete", train) > max(desk.heard("no_tail", train), desk.heard("parted", train))

    def take(self, message: Message, is_ours: bool) -> None:
        for train in ("", message.train):
            self._said[is_ours, message.kind, train] = self.desk.now
        self.dealings.take(message, is_ours, self.desk.minute)
        if message.kind == kinds.LAMPS and not is_ours:
            self.far_lamps = message.text

    def follow(self) -> None:
        desk, dealings = self.desk, self.dealings
        is_free = self.shows("free") or self.shows("free", FLASHING)
        if is_free and not self._was_free and not any(map(self.is_by_word, dealings.at(RUNNING))):
            dealings.clear_back(desk.minute)
        self._was_free = is_free
        for train in self.tracking.here:
            for is_ours in (is_ours for is_ours in (False, True) if (train, is_ours) not in self._seen):
                if self._has_left(train) if is_ours else self._comes_by_it(train):
                    self._seen.add((train, is_ours))
                    self._called_on.discard(train.name)
                    if is_ours and train.called_on_at and (train.had_no_route or self.tracking.is_z1):
                        self._called_on.add(train.name)
                    run = dealings.depart(train.name, is_ours, desk.minute)
                    run.is_departure_told |= not (is_ours or train.listed.line)
        self._seen = {each for each in self._seen if each[0].name in self.tracking.trains}
        for run in filter(None, (*dealings.runs, dealings.last)):
            if self._stages.get(run) != run.stage:
                self._stages[run], self.changed_at[run] = run.stage, desk.now
            its = self.tracking.trains.get(run.train)
            if run.stage == RUNNING and its and (run.is_ours or self.is_on_the_line(its)):
                self.out_at[run] = desk.now

    def is_by_word(self, run: Run) -> bool:
        """The block may know nothing of it, so its lamps do not stand for the odhláška."""
        if not run.is_ours:
            return run.is_offer or run.time is None
        return run.is_offer and run.train in self._called_on

    def is_on_the_line(self, train: Tracked) -> bool:
        return self.name in self.tracking.sections_under(train) or train.piece.section == self.name

    def speak(self, reason: Reason, kind: str, train: str = "", **more: object) -> Advice:
        message = Message(kind, train, **more)  # type: ignore[arg-type]
        act = LineAct(LINES, "" if kind in (ASK_COMPLETE, NOTE) else self.name, message)
        return Advice((act.as_step(),), act.instruction(self.neighbour), *reason, _SECONDS)

    def press(self, reason: Reason, trigger: str) -> Advice | None:
        """None if this type has no button for it."""
        if not (self.fitting and (button := self.fitting.button_for(trigger))):
            return None
        return self.desk.tap(reason, f"{self.name}.{button[0]}", button[1])

    def pressed_at(self, trigger: str) -> float:
        button = self.fitting.button_for(trigger) if self.fitting else None
        return self.desk.moved_at(f"{self.name}.{button[0]}", button[1]) if button else -inf

    def _comes_by_it(self, train: Tracked) -> bool:
        return train.listed.line == self.name or train.listed.signal == self.entry.id

    def _has_left(self, train: Tracked) -> bool:
        if train.direction == self.entry.direction or train.overran or self.tracking.next_signal(train):
            return False
        return self.tracking.pieces_ahead(train)[-1].section == self.name
