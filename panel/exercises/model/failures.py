"""What the model dispatcher does about failures: first the trains, then the telephone, then the book."""

from math import inf

from panel.exercises import reasons
from panel.exercises.model import mains
from panel.exercises.model.advice import Advice, Advices, waiting
from panel.exercises.model.diagnosis import DEFECT, FAILURE, Diagnosis, Seen
from panel.exercises.model.reach import is_free_to_reach, may_meet
from panel.office.directory import MAINTAINER
from panel.office.roadside import SIGNAL_FAILED
from state_machines.elements import ON, PULLED, PUSHED, RELEASED
from state_machines.texts import joined, say
from state_machines.timers import MINUTE, SECOND, milliseconds

_OPEN_FOR, _RESET_FOR = 2 * MINUTE + 5 * SECOND, 3 * SECOND
_TO_RISE, _SECOND_TRY = 10 * SECOND, 3 * MINUTE
_FRESH = 90 * SECOND  # an answer that the track is clear


class Failures:
    def __init__(self, diagnosis: Diagnosis, name_signs: bool) -> None:
        self.diagnosis, self.desk, self.tracking = diagnosis, diagnosis.desk, diagnosis.tracking
        self._name_signs = name_signs

    def letting_go(self) -> Advices:
        """A button in his hand comes before all else."""
        desk = self.desk
        for name in (each for each in desk.directory.crossings if desk.is_lit(f"{each}.open")):
            is_done = desk.lit_for(f"{name}.open") >= _OPEN_FOR or not self.diagnosis.lasts(name)
            seen = self.diagnosis.seen.get((FAILURE, name))
            if seen and self._are_booms_stuck(seen):
                yield desk.move(reasons.BOOMS_DOWN, f"{name}.open", RELEASED, seconds=1)
            elif is_done or self._has_train_coming(name):
                yield desk.move(reasons.STOP_OPENING, f"{name}.open", RELEASED, seconds=1)
        for name in (*desk.directory.of_kind("section"), *desk.directory.of_kind("line")):
            if desk.lit_for(f"{name}.reset") > _RESET_FOR:
                yield desk.move(reasons.RESET, f"{name}.reset", RELEASED, seconds=0)

    def protecting(self) -> Advices:
        desk, crossings = self.desk, self._unsettled_crossings()
        is_left = self.diagnosis.is_left_to_the_drivers_signal
        for seen in (each for each in crossings if self.diagnosis.lasts(each.subject)):
            yield from (self._trains_untold if is_left(seen.subject) else self._trains_without_order)(seen)
        for place, due in self.diagnosis.doubts.items():
            if place in desk.directory.crossings and due <= desk.now and desk.did("ask_clear", place) < due:
                yield desk.speak(reasons.MAKE_SURE, "ask_clear", place)
            elif place in desk.directory.crossings:
                what = say(
                    "Watch whether the lamps of {crossing} return to rest by themselves.", crossing=place
                )
                yield waiting(what, reasons.MAKE_SURE)
        for seen in crossings:
            name = seen.subject
            if name not in desk.measures and not is_left(name):
                yield desk.speak(self._for(seen, reasons.MEASURES), "measures_issue", name)
            if name not in desk.told:
                neighbour = desk.directory.neighbour_beyond(name)
                yield desk.speak(self._for(seen, reasons.NEIGHBOUR), "call_failure", name, neighbour)

    def reporting(self) -> Advices:
        desk = self.desk
        for place, due in self.diagnosis.doubts.items():
            if due <= desk.now and desk.did("ask_clear", place) < due:
                yield desk.speak(reasons.RESET, "ask_clear", place)
        for seen in sorted(self.diagnosis.seen.values(), key=lambda each: each.matter == DEFECT):
            yield from self._resetting(seen)
            yield from self._defect(seen) if seen.matter == DEFECT else self._failure(seen)
        for name, box in self.diagnosis.boxes.items():
            if desk.directory.rules == 2024:
                yield from mains.under_2024(box)
            elif not self.diagnosis.lasts(name):
                yield from mains.under_2014(box)

    def lifting(self) -> Advices:
        desk = self.desk
        unsettled = {seen.subject for seen in self._unsettled_crossings()}
        for name in (each for each in desk.directory.crossings if each not in unsettled):
            if (FAILURE, name) in self.diagnosis.seen and not self._is_interfered_with(name):
                if name in desk.measures:
                    yield desk.speak(reasons.LIFT, "measures_lift", name)
                if name in desk.told:
                    yield desk.speak(
                        reasons.LIFT, "call_working", name, desk.directory.neighbour_beyond(name)
                    )

    def opening(self) -> Advices:
        desk = self.desk
        for seen in self._unsettled_crossings():
            name, box = seen.subject, self.diagnosis.boxes[seen.subject]
            reason = reasons.OPEN._replace(article=desk.directory.articles_of(name).opening)
            if box.is_lit("open"):
                yield waiting(say("Keep the crossing open for 2 minutes, and watch for trains."), reason)
            is_held_up = seen.sign == "c" and not box.is_interfered_with and self.diagnosis.lasts(name)
            if not is_held_up or self._has_train_coming(name) or not (act := self._way_to_open(seen, reason)):
                continue
            near = self.tracking.geography.near[name] if self.tracking else ()
            last_train = max((desk.changed_at(f"{each}.red") for each in near), default=-inf)
            if desk.heard("clear", name) > max(last_train, desk.now - _FRESH, desk.heard("taken", name)):
                yield act
            elif desk.heard("taken", name) < desk.now - _FRESH:
                yield desk.speak(reasons.MAKE_SURE, "ask_clear", name)

    def _way_to_open(self, seen: Seen, reason: reasons.Reason) -> Advice | None:
        """None once it is done, and while it is too soon."""
        desk, box = self.desk, self.diagnosis.boxes[seen.subject]
        button = f"{box.name}.{'open' if box.has('open') else 'switch_off'}"
        if box.has("open"):
            held = desk.changed_at(button) - desk.lit_at(button)
            is_done = desk.lit_at(button) >= seen.at and (held >= 2 * MINUTE or self._are_booms_stuck(seen))
            return None if is_done else desk.move(reason, button, PUSHED)
        is_due = desk.now - box.warning_since >= milliseconds(box.options.switch_off_delay)
        is_untried = desk.now - desk.lit_at(button) >= _SECOND_TRY
        return desk.tap(reasons.SWITCH_OFF, button, PUSHED) if is_due and is_untried else None

    def _are_booms_stuck(self, seen: Seen) -> bool:
        """He has opened, and the white lamp has stayed steady."""
        desk, button = self.desk, f"{seen.subject}.open"
        held = desk.lit_for(button) or desk.changed_at(button) - desk.lit_at(button)
        return held >= _TO_RISE and desk.changed_at(f"{seen.subject}.closed") < desk.lit_at(button)

    def _unsettled_crossings(self) -> list[Seen]:
        crossings, is_written_off = self.desk.directory.crossings, self.diagnosis.is_written_off
        failures = (each for each in self.diagnosis.seen.values() if each.matter == FAILURE)
        return [each for each in failures if each.subject in crossings and not is_written_off(each)]

    def _is_interfered_with(self, name: str) -> bool:
        return self.diagnosis.boxes[name].is_interfered_with

    def _for(self, seen: Seen, reason: reasons.Reason) -> reasons.Reason:
        """With the sign that he saw, and the article of that crossing's type."""
        directory, name = self.desk.directory, seen.subject
        why = reasons.after_seeing(reason.why, name, directory.signs_of(name).get(seen.sign))
        if not seen.sign and self.desk.heard(SIGNAL_FAILED, name) > seen.since:
            return reasons.SIGNAL_FAILED
        own = directory.articles_of(name).of_sign(seen.sign)
        return reasons.Reason(why, own if reason.article == reasons.FAILURES else reason.article)

    def _has_train_coming(self, name: str) -> bool:
        if not (tracking := self.tracking):
            return False
        if tracking.has_vehicle_near(name) or name in self.diagnosis.crossings_with_a_train_due:
            return True
        return any(is_free_to_reach(tracking, train, name) for train in tracking.here)

    def _trains_without_order(self, seen: Seen) -> Advices:
        """Those that neither the measures nor the neighbour will reach."""
        desk, name, box = self.desk, seen.subject, self.diagnosis.boxes[seen.subject]
        if not (tracking := self.tracking):
            return
        for train in (each for each in tracking.here if name not in each.orders):
            is_beyond_reach = tracking.is_from_beyond(train, name) or tracking.is_on_its_way_out(train)
            if not (is_beyond_reach and may_meet(tracking, train, name)):
                continue
            signal = tracking.next_signal(train)
            if not train.is_silent:
                yield desk.speak(self._for(seen, reasons.ORDER), "radio_caution", name, train.name)
            elif seen.sign == "d" and box.has("close") and not box.is_closed_by_hand:
                yield desk.work(reasons.CLOSE, f"{name}.close", PUSHED)
            elif seen.sign != "d" and signal and tracking.shows(signal, "green") == ON:
                beyond = (way.piece for way in tracking.geography.beyond(signal, tracking.lie))
                if name in tracking.geography.crossings_on(beyond):
                    yield desk.tap(reasons.MEASURES, tracking.button_for(signal), PULLED)

    def _trains_untold(self, seen: Seen) -> Advices:
        name, tracking = seen.subject, self.tracking
        for train in tracking.here if tracking else ():
            is_told = name in train.knows or name in train.orders or train.is_silent
            if tracking and not is_told and may_meet(tracking, train, name):
                yield self.desk.speak(reasons.KNOWN, "radio_known", name, train.name)

    def _resetting(self, seen: Seen) -> Advices:
        desk, button = self.desk, f"{seen.subject}.reset"
        is_untried = button in desk.values and desk.lit_at(button) < seen.at
        is_fresh = desk.heard("clear", seen.subject) >= desk.now - _FRESH
        if desk.is_lit(button):
            yield waiting(say("Hold the reset button for 3 seconds."), reasons.RESET)._replace(seconds=1)
        elif seen.is_after_a_train and is_untried and is_fresh and self.diagnosis.lasts(seen.subject):
            yield desk.move(reasons.RESET, button, PUSHED)

    def _failure(self, seen: Seen) -> Advices:
        desk, name = self.desk, seen.subject
        is_own_repair = desk.lit_at(f"{name}.reset") >= seen.at and not self.diagnosis.lasts(name)
        if desk.directory.rules == 2024 and is_own_repair and not seen.is_repeated:
            if max(desk.did("book_defect", name), desk.did("book_failure", name)) <= seen.since:
                yield desk.speak(reasons.CLEARED, "book_defect", name)
            return
        is_unnamed = self._name_signs and seen.sign and desk.named(name, seen.sign) <= seen.since
        if desk.did("call_failure", name, MAINTAINER) <= seen.since or is_unnamed:
            advice = desk.speak(reasons.REPORT, "call_failure", name, MAINTAINER, seen.sign)
            words = desk.directory.signs_of(name).get(seen.sign)
            sign = [say("Sign {letter}: {words}.", letter=seen.sign, words=words)] if words else []
            yield advice._replace(what=joined([advice.what, *sign]))
        if desk.did("book_failure", name) <= seen.since:
            yield desk.speak(reasons.ENTER, "book_failure", name, sign=seen.sign)

    def _defect(self, seen: Seen) -> Advices:
        """A yellow lamp beside the power lamp is only the mains."""
        desk, name = self.desk, seen.subject
        is_noted = desk.directory.rules == 2014 and desk.did("log_power", name) >= seen.at
        if desk.lit_at(f"{name}.power") >= seen.at - SECOND or is_noted:
            return
        if desk.directory.rules == 2024:
            if desk.did("call_failure", name, MAINTAINER) <= seen.since:
                yield desk.speak(reasons.YELLOW, "call_failure", name, MAINTAINER)
            if desk.did("book_failure", name) <= seen.since:
                yield desk.speak(reasons.YELLOW, "book_failure", name)
            return
        if max(desk.did(f"call_{matter}", name, MAINTAINER) for matter in (DEFECT, FAILURE)) <= seen.since:
            yield desk.speak(reasons.DEFECT, "call_defect", name, MAINTAINER)
        if max(desk.did(f"book_{matter}", name) for matter in (DEFECT, FAILURE)) <= seen.since:
            yield desk.speak(reasons.DEFECT, "book_defect", name)
