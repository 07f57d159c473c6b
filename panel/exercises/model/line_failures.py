"""What the model dispatcher does when a block shows a failure, and how he goes back to it."""

from math import inf

from panel.exercises import line_reasons as reasons
from panel.exercises.model.advice import Advice, Advices, waiting
from panel.exercises.model.diagnosis import FAILURE, Diagnosis
from panel.exercises.model.line_view import LineView
from panel.office import message as kinds
from panel.office.directory import CONTROL
from panel.office.line.dealings import AGREED, RUNNING
from panel.office.line.phrases import ALL_DARK
from state_machines.block.elements import FREE
from state_machines.block.ends import RESET_HOLD
from state_machines.block.kind import CLEAR_BACK, GRANT
from state_machines.elements import PUSHED, RELEASED
from state_machines.interlocking.reminders import REMINDERS, tagged
from state_machines.texts import say
from state_machines.timers import MINUTE, SECOND

_DOUBT, _FOR_HIS_RESET, _RESETS_FAIL = 12 * SECOND, 20 * SECOND, 2 * MINUTE
_FRESH = 90 * SECOND


class LineFailures:
    def __init__(self, view: LineView, diagnosis: Diagnosis) -> None:
        self.view, self.desk, self.dealings, self._diagnosis = view, view.desk, view.dealings, diagnosis
        self._unexplained: float = inf  # since when Volnost tratě is dark, with no train or route about
        self._reset = f"{view.name}.block_reset"

    def follow(self) -> None:
        view, desk, name = self.view, self.desk, self.view.name
        if view.is_cut_off or view.is_consent_stuck or self._has_failed_to_clear():
            self._diagnosis.see_line(name)
        if not view.fitting:
            return
        view.has_dark_bulb &= not desk.is_lit(f"{name}.free")
        is_prompted = view.shows("clear_back_lamp") and view.pressed_at(CLEAR_BACK) < desk.lit_at(
            f"{name}.clear_back_lamp"
        )
        is_in_use = (
            self.dealings.at(RUNNING) or view.has_departure_route or view.tracking.is_red(name) or is_prompted
        )
        # From another desk a train takes minutes to show, and the AH-83 rings no bell for it.
        darkened = desk.changed_at(f"{name}.free")
        is_doubtful = view.pressed_at(GRANT) == darkened or view.heard(kinds.BLOCK_FAILED) >= darkened
        is_coming = (
            view.shows("given")
            and not is_doubtful
            and any(
                desk.lit_at(f"{name}.bell") >= darkened or view.changed_at.get(run, inf) <= darkened
                for run in self.dealings.at(AGREED, is_ours=False)
            )
        )
        if view.is_free or ((is_in_use or is_coming) and not view.is_dark):
            self._unexplained = inf
        else:
            self._unexplained = min(self._unexplained, desk.now)
        if view.heard(kinds.LAMPS) >= self._unexplained:
            # Behind a train, the neighbour's white lamp may burn because he has reset.
            last = self.dealings.last
            is_behind_a_train = last and view.changed_at[last] >= desk.changed_at(f"{name}.free")
            view.has_dark_bulb |= FREE.legend in view.far_lamps and not is_behind_a_train
            throat = view.entry.beyond.section
            is_stuck = not view.has_gone_over and (FAILURE, throat) not in self._diagnosis.seen
            is_news = self._unexplained > desk.heard("repaired", name)
            if is_news and (view.has_dark_bulb or view.far_lamps == ALL_DARK or is_stuck):
                self._diagnosis.see_line(name)

    def _has_failed_to_clear(self) -> bool:
        view, desk = self.view, self.desk
        if view.shows("clear_back_lamp"):
            pulled = view.pressed_at(CLEAR_BACK)
            since = max(desk.lit_at(f"{view.name}.clear_back_lamp"), desk.heard("repaired", view.name))
            return since <= pulled <= desk.now - _DOUBT / 2
        is_excused = (FAILURE, view.entry.beyond.section) in self._diagnosis.seen or view.is_free
        if (
            is_excused
            or not view.working.detects_line
            or view.tracking.is_red(view.name)
            or view.has_dark_bulb
        ):
            return False
        runs = (run for run in self.dealings.at(RUNNING, is_ours=False) if not view.is_by_word(run))
        return any(desk.now - view.out_at.get(run, desk.now) >= _DOUBT for run in runs)

    @property
    def is_stuck(self) -> bool:
        return self.view.heard(kinds.LAMPS) >= self._unexplained and not self.view.has_dark_bulb

    @property
    def needs_telephone(self) -> bool:
        view, seen = self.view, self._diagnosis.seen.get((FAILURE, self.view.name))
        is_held = bool(seen and seen.is_of_a_section) and self._diagnosis.lasts(view.name)
        is_lasting = is_held and self.desk.lit_for(f"{view.name}.red") >= _RESETS_FAIL / 2
        can_reset = self._reset in self.desk.values and not view.is_dark
        has_failed = self.is_stuck and (not can_reset or self.desk.now - self._unexplained >= _RESETS_FAIL)
        return bool(view.fitting) and (is_lasting or has_failed)

    def letting_go(self) -> Advices:
        desk = self.desk
        if desk.lit_for(self._reset) > RESET_HOLD:
            yield desk.move(reasons.RESET, self._reset, RELEASED, seconds=0)
        elif desk.is_lit(self._reset):
            yield waiting(say("Hold the reset button for 5 seconds."), reasons.RESET)._replace(seconds=1)

    def mending(self) -> Advices:
        view, desk = self.view, self.desk
        if view.is_cut_off or not view.fitting:
            return
        if desk.now - self._unexplained >= _DOUBT and view.said(kinds.ASK_LAMPS) < self._unexplained:
            yield view.speak(reasons.LAMPS, kinds.ASK_LAMPS)
        if (
            self.is_stuck
            and self._reset in desk.values
            and not view.is_dark
            and not self.dealings.at(RUNNING)
        ):
            yield from self._resetting()
        yield from self._going_back() if view.has_gone_over else self._going_over()
        yield from self._reminding()

    def _resetting(self) -> Advices:
        view, desk, since = self.view, self.desk, self._unexplained
        if desk.lit_at(self._reset) >= since:
            return
        if desk.heard("clear", view.name) < max(since, desk.now - _FRESH):
            if desk.now - desk.did("ask_clear", view.name) >= _FOR_HIS_RESET:
                yield desk.speak(reasons.RESET, "ask_clear", view.name)
        elif view.said(kinds.ASK_RESET) < since:
            yield view.speak(reasons.RESET, kinds.ASK_RESET)
        elif view.shows("received") or desk.now - view.said(kinds.ASK_RESET) >= _FOR_HIS_RESET:
            yield desk.move(reasons.RESET, self._reset, PUSHED)

    def _going_over(self) -> Advices:
        view, desk = self.view, self.desk
        if not self.needs_telephone:
            return
        began = min(
            self._unexplained, desk.lit_at(f"{view.name}.red") if view.tracking.is_red(view.name) else inf
        )
        if not view.working.has_priority:
            if desk.did("call_failure", view.name, view.neighbour) < began:
                yield desk.speak(reasons.GO_OVER, "call_failure", view.name, view.neighbour)
        elif view.said(kinds.ASK_LAST) < began:
            yield view.speak(reasons.LAST_TRAIN, kinds.ASK_LAST)
        else:
            yield view.speak(reasons.GO_OVER, kinds.TO_TELEPHONE)

    def _going_back(self) -> Advices:
        view, desk, dealings = self.view, self.desk, self.dealings
        if view.said(kinds.TO_TELEPHONE) > desk.did("call_failure", view.name, CONTROL):
            yield desk.speak(reasons.GO_OVER, "call_failure", view.name, CONTROL)
        last = None if dealings.at(RUNNING) else dealings.last
        went_over = max(view.said(kinds.TO_TELEPHONE), view.heard(kinds.TO_TELEPHONE))
        is_awaited = last and last.is_ours and not last.is_reported and desk.now - went_over >= _FOR_HIS_RESET
        if last and is_awaited and desk.now - view.said(kinds.ASK_ARRIVED) >= MINUTE:
            yield view.speak(reasons.LAST_TRAIN, kinds.ASK_ARRIVED, last.train)
        seen = self._diagnosis.seen.get((FAILURE, view.name))
        is_mended = not seen or self._diagnosis.is_written_off(seen)
        if (
            view.working.has_priority
            and is_mended
            and view.is_free
            and not (dealings.runs or view.tracking.is_red(view.name))
        ):
            yield view.speak(reasons.GO_BACK, kinds.TO_BLOCK)

    def _reminding(self) -> Advices:
        view, desk = self.view, self.desk
        last = self.dealings.latest
        lacks_tail = bool(last and not last.is_ours and view.lacks_tail(last.train))
        is_for_consent = (
            view.has_gone_over and view.shows("received") and not self.dealings.at(AGREED, is_ours=True)
        )
        wanted = {
            f"{view.name}.clear_back": (lacks_tail, reasons.MARK),
            f"{view.name}.consent": (is_for_consent, reasons.REMINDER),
            f"{view.name}.grant": (is_for_consent, reasons.REMINDER),
        }
        hung = tagged(desk.values[REMINDERS])
        for button, (is_wanted, reason) in wanted.items():
            if button in desk.values and is_wanted != (button in hung):
                words = (
                    say("Hang a reminder on {button}.")
                    if is_wanted
                    else say("Take the reminder off {button}.")
                )
                what = words.filled(button=desk.directory.legend_of(desk.catalogue[button]))
                yield Advice((f"reminder {button} {'on' if is_wanted else 'off'}",), what, *reason, 3)
