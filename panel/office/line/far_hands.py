"""How the simulated neighbour works his end of the block [ours]. He goes by what its type declares."""

from collections.abc import Iterator
from dataclasses import replace

from panel.office import message as kinds
from panel.office.line.dealings import AGREED, NAMED, RUNNING
from panel.office.line.patience import Patience
from panel.office.line.worked_line import WorkedLine
from panel.office.message import Message
from state_machines.block.elements import FAR, MUTE, TAIL
from state_machines.block.ends import RESET_HOLD
from state_machines.block.kind import ASK, CLASH, CLEAR_BACK, GRANT, RESET, STOP_ASKING, TAKE_BACK
from state_machines.block.state import NOBODY, THEM, View
from state_machines.block.unit import Block
from state_machines.elements import OFF, ON, PUSHED, RELEASED
from state_machines.events import Set
from state_machines.texts import say
from state_machines.timers import MINUTE, SECOND
from state_machines.unit import Port

ANSWER = 5 * SECOND
_ROUTE_STANDS = _PULL_FOR_BOTH = 10 * SECOND
_SIGNAL_OF_THREE = 3  # grants, each taken back, ask for the consent with no telephone (Z1 13.2.1.2)


class FarHands:
    def __init__(self, line: WorkedLine, block: Block, port: Port, patience: Patience) -> None:
        self._line, self._block, self._port, self._patience = line, block, port, patience
        self._prefix = f"{line.name}.{FAR}."
        self.is_asked = False  # for the consent, in words
        self.knows_line_empty = False  # from a word with us, since the block was last free
        self.knows_consent_stuck = False
        self.owes_take_back = False
        self._has_asked = False  # by his button
        self._told: set[str] = set()
        self._held = ""
        self._letting_go = port.timer(self._let_go)
        self._route = port.timer(lambda: port.send(Set(f"{self._prefix}departure", OFF)))
        self._signals: list[int] = []
        self._held_consent = False
        self._is_all_reported = True

    @property
    def view(self) -> View:
        return self._block.view(THEM)

    @property
    def may_send(self) -> bool:
        return self._block.kind.sending.holds(self.view)

    @property
    def is_broken(self) -> bool:
        """As far as he can see: dark, held by a failed section, or blocked with no way to reset it."""
        view, kind, line = self.view, self._block.kind, self._line
        if not view.works or (kind.detects_line and line.has("fault")):
            return True
        is_in_use = view.own.has_route or view.other.has_route or line.dealings.at(RUNNING)
        can_go_on = any(
            kind.after(each, CLEAR_BACK) or kind.sending.holds(each) for each in (view, view.turned())
        )
        return not (view.is_in("free") or RESET in kind.guards or is_in_use or can_go_on)

    @property
    def is_sound(self) -> bool:
        view = self.view
        return view.works and not view.other.faults and view.is_in("free") and view.is_clear

    def set_route(self) -> None:
        if self.may_send:
            self._port.send(Set(f"{self._prefix}departure", ON))
            self._route.start(_ROUTE_STANDS)

    def let_train_in(self) -> None:
        self._tap("arrival")
        if MUTE.id in self._block.fitting.fittings:
            self._tap(MUTE.id)

    def clear_back(self) -> None:
        lights_prompt = TAIL.id in self._block.fitting.fittings and self._block.far.arrival.is_in("entering")
        if lights_prompt:
            self._tap(TAIL.id)
        if lights_prompt or self._could(CLEAR_BACK):
            self._press(CLEAR_BACK)

    def help_to_reset(self) -> None:
        view = self.view
        self.knows_line_empty = True
        if CLEAR_BACK in self._block.kind.guards and view.has_arrival and view.turned().has_arrival:
            self._say(Message(kinds.TELL, text=say("I am pulling Udělení odhlášky now. Pull yours too.")))
            self._press(CLEAR_BACK, _PULL_FOR_BOTH)

    def follow(self, has_train_to_report: bool) -> None:
        view = self.view
        self._is_all_reported = not (has_train_to_report or self._line.dealings.at(RUNNING))
        self.knows_line_empty &= not view.is_in("free")
        self.knows_consent_stuck &= view.has_fault("consent")
        self.is_asked &= not view.has_granted
        self._has_asked &= not view.holds
        self.owes_take_back &= view.has_granted
        self._count_signals(view)
        wish = None if self._held else next((each for each in self._wishes(view) if self._could(each)), None)
        if wish and self._patience.has_lasted(wish, ANSWER):
            self._patience.forget(wish)
            self._press(wish, RESET_HOLD + SECOND if wish == RESET else 0)
            self._note(wish, view)
        elif not wish:
            self._speak_up(view)

    def _wishes(self, view: View) -> Iterator[str]:
        dealings = self._line.dealings
        if self.knows_line_empty and not (dealings.at(RUNNING) or view.own.has_route):
            yield RESET
            if CLASH in view.chart.triggers and view.is_in(CLASH):
                yield TAKE_BACK
        if self._is_all_reported and not view.has_fault("clearing"):
            yield CLEAR_BACK  # which a fault had kept him from
        if self.knows_consent_stuck:
            yield from [STOP_ASKING] if self._has_asked else []
            return
        is_ours_coming = (
            bool(dealings.at(NAMED, AGREED, is_ours=True)) or self.is_asked or view.other.has_route
        )
        if dealings.at(AGREED, is_ours=False):
            yield ASK
            yield from [] if is_ours_coming else [TAKE_BACK]
            return
        if self._has_asked:
            yield STOP_ASKING
        if not dealings.at(RUNNING, is_ours=False) and (is_ours_coming or ASK in self._block.kind.guards):
            yield GRANT
        if self.owes_take_back and not is_ours_coming and self._line.working.one_way != "out":
            yield TAKE_BACK

    def _note(self, done: str, view: View) -> None:
        self._has_asked = done == ASK or (self._has_asked and done != STOP_ASKING)
        self.knows_line_empty &= done != RESET
        if done in (GRANT, TAKE_BACK) and view.has_fault("consent"):
            self.find_consent_stuck()

    def find_consent_stuck(self) -> None:
        if self.view.has_fault("consent") and not self.knows_consent_stuck:
            self.knows_consent_stuck = True
            self._say(Message(kinds.CONSENT_STUCK))

    def _speak_up(self, view: View) -> None:
        dealings, needs = self._line.dealings, set()
        is_by_word = view.works and view.is_in("free") and TAKE_BACK in self._block.kind.guards
        if dealings.at(AGREED, is_ours=False):
            if is_by_word and view.state.holder == NOBODY:
                needs.add(kinds.ASK_CONSENT)
            if not view.holds and view.has_fault("consent") and self._patience.has_lasted("stuck", MINUTE):
                self.find_consent_stuck()
        elif is_by_word and view.holds and (self.is_asked or dealings.at(AGREED, is_ours=True)):
            needs.add(kinds.TELL)
        self._told &= needs
        for kind in sorted(needs - self._told):
            if not self.knows_consent_stuck and self._patience.has_lasted(kind, ANSWER):
                self._told.add(kind)
                text = say("Take back the consent that you granted me, and I will grant you mine.")
                self._say(Message(kind, text=text if kind == kinds.TELL else ""))

    def _count_signals(self, view: View) -> None:
        now = self._port.now
        if self._held_consent and view.state.holder == NOBODY:
            self._signals = [*(each for each in self._signals if now - each < MINUTE), now]
            if len(self._signals) >= _SIGNAL_OF_THREE:
                self.is_asked, self._signals = True, []
        self._held_consent = view.holds

    def _could(self, trigger: str) -> bool:
        """By his lamps, which show no fault."""
        view, kind = self.view, self._block.kind
        hidden = tuple(each for each in view.other.faults if each == "block")
        seen = view._replace(other=replace(view.other, faults=hidden))
        return self._block.fitting.button_for(trigger) is not None and kind.after(seen, trigger) is not None

    def _press(self, trigger: str, held_for: int = 0) -> None:
        if self._held or not (button := self._block.fitting.button_for(trigger)):
            return
        self._held = self._prefix + button[0]
        self._port.send(Set(self._held, button[1]))
        self._letting_go.start(held_for)

    def _tap(self, button: str) -> None:
        for position in (PUSHED, RELEASED):
            self._port.send(Set(self._prefix + button, position))

    def _let_go(self) -> None:
        self._port.send(Set(self._held, RELEASED))
        self._held = ""

    def _say(self, message: Message) -> None:
        self._line.say_for_neighbour(message)
