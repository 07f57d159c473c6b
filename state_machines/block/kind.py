"""What a type of block declares, and how its tables move the shared state. No other code asks which it is."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from state_machines.block import elements as el
from state_machines.block.state import NOBODY, THEM, US, Shared, Throat, View
from state_machines.chart import Chart
from state_machines.elements import Element
from state_machines.rules import AllOf, Indications, Rule

# Triggers that mean the same in every chart.
GRANT, CLASH, TAKE_BACK, ASK, STOP_ASKING = "grant", "clash", "take_back", "ask", "stop_asking"
DEPART, CLEAR_BACK, RESET, RESTORE = "depart", "clear_back", "reset", "restore"


@dataclass(frozen=True, eq=False)
class BlockKind:
    name: str
    chart: Chart  # every one has `free`, and `blocked.sent`
    elements: Sequence[Element]
    fittings: Mapping[str, Sequence[Element]]
    buttons: Mapping[tuple[str, str], str]  # the trigger of each button's position
    guards: Mapping[str, AllOf[View]]  # of each trigger
    automatic: Sequence[str]  # triggers that need no button
    rings: frozenset[str]  # triggers that sound the other end's bell
    sending: AllOf[View]  # for setting a departure route
    clearing: AllOf[View]  # for its signal
    entry: AllOf[Throat]
    arrival: AllOf[Throat]
    awaits_train: Callable[[View], bool]
    lamps: Indications[View]
    shown_as: Mapping[str, str]  # the value of `T.block` in each state but `free`'s, unless `blocked`
    detects_line: bool
    replaced: Mapping[str, Sequence[str]]  # the elements that a fitting takes the place of
    may_reclear: bool = False  # whether the key `reclear` means anything

    def fitted(self, fittings: Sequence[str]) -> Iterator[Element]:
        gone = {name for each in fittings for name in self.replaced.get(each, ())}
        yield from (element for element in self.elements if element.id not in gone)
        yield from (element for name in self.fittings if name in fittings for element in self.fittings[name])

    def first_state(self, has_priority: bool) -> Shared:
        is_held = not self.chart.initial.endswith("unheld")
        return Shared(self.chart.initial, (US if has_priority else THEM) if is_held else NOBODY)

    @property
    def last_sent(self) -> str:
        """The state with a train on its way."""
        return [state for state in self.chart.states if state.startswith("blocked.sent")][-1]

    def shown(self, phase: str) -> str:
        return el.FREE_BLOCK if phase in self.chart.members["free"] else self.shown_as.get(phase, el.BLOCKED)

    def refusal(self, view: View, trigger: str) -> Rule[View] | None:
        return self.guards[trigger].failing(view)

    def after(self, view: View, trigger: str) -> Shared | None:
        """The state once the end with this view has fired the trigger; None if that does nothing."""
        if trigger not in self.guards or self.refusal(view, trigger):
            return None
        if trigger == GRANT and view.has_fault("clash") and CLASH in self.chart.triggers:
            trigger = CLASH
        move = self.chart.move(view.state.phase, trigger)
        if move is None:
            return None
        state = _with_effects(view, trigger, move.target)
        return replace(state, their_bells=state.their_bells + 1) if trigger in self.rings else state


def _with_effects(view: View, trigger: str, target: str) -> Shared:
    state = replace(view.state, phase=target, has_reset=US if trigger == RESET else NOBODY)
    if target.endswith("unheld"):
        return replace(state, holder=NOBODY)
    if trigger == CLASH:
        return replace(state, run=state.run + 1)
    if trigger == DEPART:
        return replace(state, run=state.run + 1, departure=view.own.departure)
    # After a clash, the other end's grant still stands.
    return replace(state, holder={GRANT: THEM, TAKE_BACK: US}.get(trigger, state.holder))
