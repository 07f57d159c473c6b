"""How the model dispatcher works a line that is in order: he answers, reports, and names his own trains."""

from collections.abc import Mapping
from math import inf

from panel.exercises import line_reasons as reasons
from panel.exercises.model.advice import Advice, Advices, waiting
from panel.exercises.model.diagnosis import Diagnosis
from panel.exercises.model.line_view import LineView
from panel.exercises.model.tracking import Tracked
from panel.office import message as kinds
from panel.office.line.dealings import AGREED, NAMED, RUNNING, Run
from panel.office.line.steps import ASK_COMPLETE, NOTE
from panel.office.message import DAY
from panel.office.train_list import UNREADY
from state_machines.block.kind import ASK, CLEAR_BACK, GRANT, STOP_ASKING, TAKE_BACK
from state_machines.elements import FLASHING, PUSHED
from state_machines.texts import say
from state_machines.timers import MINUTE, SECOND

_AGAIN = 30 * SECOND  # before he tries a button once more
_TO_FREE_ITSELF, _TO_PROMPT, _FOR_THE_CONSENT = 15 * SECOND, MINUTE, 25 * SECOND
_OVERDUE, _STALE = 3 * MINUTE + 30 * SECOND, 4  # the second in minutes
_NOTICE = 2  # minutes
_WAIT = "Čekejte, napřed pojede jiný vlak."
_LATE, _CALLED_ON = "Vlak má zpoždění.", "Odjezd na přivolávací návěst pro poruchu."


class LineWork:
    def __init__(self, view: LineView, diagnosis: Diagnosis, others: Mapping[str, LineView]) -> None:
        self.view, self.desk, self.tracking, self.dealings = view, view.desk, view.tracking, view.dealings
        self._diagnosis, self._others = diagnosis, others

    def urgent(self) -> Advices:
        """What another's train waits for."""
        if self.view.is_cut_off:
            return
        yield from self._identifying()
        yield from self._reporting()
        yield from self._answering_questions()
        yield from self._answering()
        yield from self._working_the_consent()

    def naming(self, needs_word: bool) -> Advices:
        """`needs_word` if its next train cannot leave by the block."""
        view, dealings = self.view, self.dealings
        if view.is_cut_off:
            return
        yield from self._telling_departures()
        is_offer = dealings.needs_offer(True) or view.is_consent_stuck or needs_word
        if (run := view.ours()) and (run.is_offer or not is_offer):
            if self._is_stale(run) or run.train not in self.tracking.trains:
                yield view.speak(reasons.WITHDRAW, kinds.WITHDRAW, run.train, text=_LATE)
        elif (train := self.tracking.trains.get(run.train) if run else self.next_train()) and self._may_name(
            train, is_offer
        ):
            notice = max(view.minutes_to(train.listed.departs), 1 if self._is_at_its_exit(train) else _NOTICE)
            yield view.speak(
                reasons.OFFER if is_offer else reasons.PREDICT,
                kinds.OFFER if is_offer else kinds.PREDICT,
                train.name,
                time=(self.desk.minute + min(notice, 5)) % DAY,
                passes=bool(train.listed.line) and not (train.listed.stops or self._is_at_its_exit(train)),
            )

    def tidying(self) -> Advices:
        view, desk = self.view, self.desk
        if view.is_cut_off:
            return
        for run in self.dealings.at(RUNNING, is_ours=True):
            since = max(view.out_at.get(run, inf), view.said(kinds.ASK_ARRIVED, run.train))
            if desk.now - since >= _OVERDUE and view.heard(kinds.NO_TAIL, run.train) < view.changed_at[run]:
                yield view.speak(reasons.OVERDUE, kinds.ASK_ARRIVED, run.train)
        for run in (
            each for each in (*self.dealings.at(RUNNING), self.dealings.last) if each and each.is_ours
        ):
            train = self.tracking.trains.get(run.train)
            if train and train.called_on_at and desk.did(NOTE, run.train) == -inf:
                yield view.speak(reasons.NOTE, NOTE, run.train, text=_CALLED_ON)
        if desk.is_lit(f"{view.name}.bell") and desk.lit_for(f"{view.name}.bell") > 4 * SECOND:
            is_untried = desk.lit_at(f"{view.name}.mute") < desk.lit_at(f"{view.name}.red")
            if f"{view.name}.mute" in desk.values and is_untried:
                yield desk.tap(reasons.ANSWER, f"{view.name}.mute", PUSHED)._replace(seconds=1)

    def holding(self, train: Tracked) -> Advice | None:
        """Why this train may not yet be let onto the line."""
        view, dealings = self.view, self.dealings
        run = dealings.find(train.name, True, AGREED)
        if view.minutes_to(train.listed.departs) > 0:
            return waiting(say("Train {train} waits for its time.", train=train.name), reasons.ON_TIME)
        if view.lacks_tail(train.name):
            return waiting(
                say("Train {train} waits until it has been checked.", train=train.name), reasons.COMPLETE
            )
        if not run or dealings.at(RUNNING) or self._is_stale(run):
            words = say("Train {train} waits until the line is agreed with {neighbour}.")
            return waiting(words.filled(train=train.name, neighbour=view.neighbour), reasons.OFFER)
        is_by_word = run.is_offer or dealings.is_by_telephone
        if (
            not view.fitting
            or self.has_block
            or (is_by_word and (view.is_dark or view.age(run) >= _FOR_THE_CONSENT))
        ):
            return None
        return waiting(say("Train {train} waits for the consent.", train=train.name), reasons.CONSENT)

    def admitting(self, train: Tracked) -> Advice | None:
        """Why this train may not yet be let in."""
        run = self.dealings.find(train.name, False, RUNNING)
        is_unasked = run and self.view.said(kinds.ASK_TRAIN) < self.view.changed_at.get(run, inf)
        if run and is_unasked and self._is_unknown(run) and not self.view.is_cut_off:
            return waiting(say("Find out what the train on the line is."), reasons.UNANNOUNCED)
        return None

    @property
    def has_block(self) -> bool:
        """It would let an exit signal clear, or has done so."""
        view = self.view
        is_set = view.has_departure_route and self.desk.lit_at(f"{view.name}.end") > view.desk.lit_at(
            f"{view.name}.free"
        )
        return view.shows("received") and not self.tracking.is_red(view.name) and (view.is_free or is_set)

    def next_train(self) -> Tracked | None:
        view = self.view
        gone = {run.train for run in self.dealings.at(RUNNING, is_ours=True)}
        bound = (
            train
            for train in self.tracking.here
            if train.listed.to == view.name and train.name not in gone and self.tracking.next_signal(train)
        )
        ready = [
            train
            for train in bound
            if train.listed.state != UNREADY
            and not (train.is_stopped or (train.listed.shunts and not train.has_shunted))
            and view.minutes_to(train.listed.departs) <= _NOTICE
            and not view.lacks_tail(train.name)
        ]
        return min(ready, key=lambda each: (not self._is_at_its_exit(each), each.appeared_at), default=None)

    def _is_stale(self, run: Run) -> bool:
        train = self.tracking.trains.get(run.train)
        signal = self.tracking.next_signal(train) if train else None
        is_going = self.view.has_departure_route or bool(signal and self.tracking.is_clear(signal))
        return self.view.minutes_to(run.time) <= -_STALE and not is_going

    def _is_at_its_exit(self, train: Tracked) -> bool:
        signal = self.tracking.next_signal(train)
        return bool(signal and signal.type == "exit" and signal.before.section == train.piece.section)

    def _may_name(self, train: Tracked, is_offer: bool) -> bool:
        view, dealings = self.view, self.dealings
        is_refused = view.heard(kinds.REFUSE, train.name) > view.heard(kinds.INVITE, train.name)
        if view.theirs() or (
            is_refused and self.desk.now - view.heard(kinds.REFUSE, train.name) < 2 * MINUTE
        ):
            return False
        last = dealings.last
        is_unreported = view.has_gone_over and last is not None and not last.is_reported
        is_barred = not is_offer and view.fitting is not None and view.is_dark and not view.has_dark_bulb
        return not (is_barred or (is_offer and (dealings.at(RUNNING) or is_unreported)))

    def _telling_departures(self) -> Advices:
        last = self.dealings.last
        for run in (*self.dealings.at(RUNNING, is_ours=True), *([last] if last and last.is_ours else [])):
            is_owed = self.dealings.needs_offer(True) or run.left != run.time or self._may_have_stood(run)
            if is_owed and run.left is not None and not run.is_departure_told:
                yield self.view.speak(reasons.DEPARTED, kinds.DEPARTED, run.train)

    def _may_have_stood(self, run: Run) -> bool:
        """It started before the strips showed that, and so perhaps in another minute."""
        return not run.passes or self.desk.second_at(self.view.changed_at[run]) < 45

    def _is_unknown(self, run: Run) -> bool:
        return run.time is None and not run.is_departure_told

    def _identifying(self) -> Advices:
        view = self.view
        for run in filter(self._is_unknown, self.dealings.at(RUNNING, is_ours=False)):
            if view.said(kinds.ASK_TRAIN) < view.changed_at[run]:
                yield view.speak(reasons.UNANNOUNCED, kinds.ASK_TRAIN)

    def _reporting(self) -> Advices:
        view, desk, dealings = self.view, self.desk, self.dealings
        if not dealings.at(RUNNING) and not (dealings.last and view.lacks_tail(dealings.last.train)):
            yield from self._pulling()
        last = dealings.last if dealings.last and not dealings.last.is_ours else None
        if not (run := next(iter(dealings.at(RUNNING, is_ours=False)), last)):
            return
        is_running = run.stage == RUNNING
        is_owed = is_running or (view.has_gone_over and not run.is_reported and not dealings.at(RUNNING))
        if view.lacks_tail(run.train):
            if desk.did(ASK_COMPLETE, run.train) == -inf:
                yield view.speak(reasons.COMPLETE, ASK_COMPLETE, run.train)
        elif desk.values.get(f"{view.entry.id}.white") == FLASHING:
            return
        elif not view.is_complete(run.train):
            is_in = not is_running or desk.now - view.out_at.get(run, desk.now) >= _TO_FREE_ITSELF
            if is_owed and is_in and desk.now - desk.did(ASK_COMPLETE, run.train) >= _AGAIN:
                yield view.speak(reasons.REPORT, ASK_COMPLETE, run.train)
        else:
            yield from self._clearing_back(run, is_owed)

    def _clearing_back(self, run: Run, is_owed: bool) -> Advices:
        view, desk = self.view, self.desk
        known_at, tail = desk.heard("complete", run.train), f"{view.name}.tail"
        if tail in desk.values and desk.lit_at(tail) < known_at and run.stage == RUNNING:
            yield desk.tap(reasons.REPORT, tail, PUSHED)
        is_prompted = view.shows("clear_back_lamp")
        yield from self._pulling()
        patience = _TO_FREE_ITSELF if view.working.detects_line or is_prompted else _TO_PROMPT
        is_by_word = self.dealings.is_by_telephone or view.is_by_word(run) or view.is_dark
        if is_owed and (is_by_word or desk.now - known_at >= patience):
            yield view.speak(reasons.REPORT, kinds.ARRIVED, run.train)

    def _pulling(self) -> Advices:
        view, desk = self.view, self.desk
        since = max(desk.lit_at(f"{view.name}.clear_back_lamp"), desk.heard("repaired", view.name))
        is_due = view.shows("clear_back_lamp") and view.pressed_at(CLEAR_BACK) < since
        if is_due and (pull := view.press(reasons.REPORT, CLEAR_BACK)):
            yield pull

    def _answering_questions(self) -> Advices:
        """The simulated neighbour seldom asks, but a student at the next desk may."""
        view, dealings = self.view, self.dealings
        if view.heard(kinds.ASK_ARRIVED) > max(view.said(kinds.ARRIVED), view.said(kinds.OCCUPIED)):
            last = dealings.last
            if dealings.at(RUNNING) or not last or last.is_ours:
                yield view.speak(reasons.OVERDUE, kinds.OCCUPIED)
            else:
                yield view.speak(reasons.OVERDUE, kinds.ARRIVED, last.train)
        for question, answer in ((kinds.ASK_LAMPS, kinds.LAMPS), (kinds.ASK_LAST, kinds.LAST)):
            if view.heard(question) > view.said(answer):
                yield view.speak(reasons.LAMPS if answer == kinds.LAMPS else reasons.LAST_TRAIN, answer)
        if view.heard(kinds.ASK_TRAIN) > view.said(kinds.DEPARTED) and (
            ours := dealings.at(RUNNING, is_ours=True)
        ):
            yield view.speak(reasons.DEPARTED, kinds.DEPARTED, ours[0].train)

    def _answering(self) -> Advices:
        view, dealings = self.view, self.dealings
        for run in dealings.at(NAMED, is_ours=False):
            ours = view.ours()
            is_ours_first = ours and (ours.stage == AGREED or view.working.has_priority)
            is_taken = run.is_offer and (dealings.at(RUNNING) or view.has_departure_route)
            is_other_agreed = run.is_offer and any(each.is_offer for each in dealings.at(AGREED))
            if is_ours_first or is_taken or is_other_agreed or self._has_no_room(run.train):
                yield view.speak(reasons.REFUSE, kinds.REFUSE, run.train, text=_WAIT)
            elif ours:
                yield view.speak(reasons.WITHDRAW, kinds.WITHDRAW, ours.train, text=_WAIT)
            elif self._are_roads_known():
                yield view.speak(reasons.ANSWER, kinds.ACCEPT if run.is_offer else kinds.CONFIRM, run.train)
        for train in (each for each in self.tracking.trains.values() if not each.is_here):
            is_refused = view.said(kinds.REFUSE, train.name) > max(
                view.said(kinds.INVITE, train.name),
                view.heard(kinds.OFFER, train.name),
                view.heard(kinds.PREDICT, train.name),
            )
            if is_refused and not (dealings.runs or self._has_no_room(train.name)):
                yield view.speak(reasons.ANSWER, kinds.INVITE, train.name)

    def _are_roads_known(self) -> bool:
        """No crossing on the line is in doubt, open, or failed without the neighbour's knowledge."""
        diagnosis = self._diagnosis
        for name in self.view.crossings:
            box = diagnosis.boxes[name]
            is_unordered = not (
                self.desk.is_ordered_by_neighbour(name) or diagnosis.is_left_to_the_drivers_signal(name)
            )
            is_off = box.is_held_open or box.is_quiet or box.has_exclusion
            if (
                name in diagnosis.doubts
                or diagnosis.is_blocked(name)
                or ((diagnosis.lasts(name) or is_off) and is_unordered)
            ):
                return False
        return True

    def _has_no_room(self, name: str) -> bool:
        """A train that must leave by this line first has its track, or would meet it with no loop."""
        coming = self.tracking.trains.get(name)
        track = coming.listed.track if coming else ""
        agreed = {
            run.train for view in self._others.values() for run in view.dealings.at(AGREED, is_ours=False)
        }
        for other in self.tracking.trains.values():
            is_bound = (
                other.listed.to == self.view.name and other is not coming and other.listed.state != UNREADY
            )
            if is_bound and (other.name in agreed or (other.is_here and self.tracking.next_signal(other))):
                place = other.piece.section if self._is_at_its_exit(other) else other.listed.track
                if (track and place == track) or len(self.tracking.geography.tracks) < 2:
                    return True
        return False

    def _working_the_consent(self) -> Advices:
        view, dealings = self.view, self.dealings
        if not (view.fitting and view.is_free) or view.is_consent_stuck or dealings.at(RUNNING):
            return
        ours, theirs = dealings.at(AGREED, is_ours=True), dealings.at(AGREED, is_ours=False)
        has_granted, is_asked = view.shows("given"), view.shows("given", FLASHING)
        asks_by_button = view.fitting.button_for(ASK) is not None
        is_spent = dealings.last is not None and view.working.one_way != "in"
        wanted = {
            GRANT: theirs and not ours and not has_granted and self._are_roads_known()
            and (is_asked if asks_by_button else not view.shows("received")),
            ASK: ours and has_granted and not view.shows("free", FLASHING),
            TAKE_BACK: has_granted and not theirs and (ours or is_spent),
            STOP_ASKING: not ours and view.shows("free", FLASHING),
        }  # fmt: skip
        for trigger in (each for each, is_wanted in wanted.items() if is_wanted):
            if self.desk.now - view.pressed_at(trigger) >= _AGAIN and (
                advice := view.press(reasons.CONSENT, trigger)
            ):
                yield advice
