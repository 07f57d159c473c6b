"""The block of one line, with both its ends.

One machine serves the two ends. With a simulated neighbour it runs here. Between two panels it runs at the
one with `priority`; the other sends it numbered moves, and keeps a copy of its state. Each exit signal waits
until that state names its own departure, so a late letter can delay a train but never admit one.
"""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, replace

from state_machines.block import elements as el
from state_machines.block import rules
from state_machines.block.ends import BlockEnd, FarEnd, Fitting, OurEnd
from state_machines.block.kind import CLASH, CLEAR_BACK, GRANT, RESTORE, STOP_ASKING
from state_machines.block.state import NOBODY, THEM, US, BlockLetter, End, Fault, Report, Shared, View
from state_machines.block.stored import recall, stored
from state_machines.elements import OFF, Element, Group, Kind, on_if
from state_machines.events import Command, Restore
from state_machines.rules import Rule
from state_machines.texts import say
from state_machines.unit import Port, Unit

# Every row that can refuse a departure route, in any type. Each has a link that is on while it fails.
BARS = (rules.WORKS, rules.HOLDS, rules.FREE, rules.CLEAR, rules.UNBANNED)
_FAULTS: tuple[Fault, ...] = ("block", "consent", "clearing")
_MOVES_KEPT = 20


def bar_link(rule: Rule[View]) -> str:
    return f"fails_{rule.name}"


def block_id(line: str) -> str:
    return f"{line}.block"


@dataclass(frozen=True)
class HearFarEnd(Command):
    """From the link to another panel; with no letter, the link is lost. It is never recorded."""

    letter: BlockLetter | None


class Block(Unit):
    state: Shared

    def __init__(self, fitting: Fitting, is_linked: bool = False) -> None:
        self.fitting, self.kind, self.line, self.is_linked = fitting, fitting.kind, fitting.line, is_linked
        self.group = Group(block_id(self.line), "block", self.line, True, type_name=self.kind.name)
        self._bulbs = [each for each in fitting.elements if each.kind is Kind.LAMP]
        self._may_clash = CLASH in self.kind.chart.triggers
        self.elements = list(self._fitted())
        self.watches = tuple(OurEnd.watched(fitting))
        # A block shared with a real neighbour is another than the one played with the simulated neighbour.
        self._key = f"{self.line}.stored.{'linked_' if is_linked else ''}block"
        self._runs_machine = fitting.has_priority or not is_linked
        # The link outlasts a cut of the desk's power.
        self._heard: Report | None = None
        self._moves: list[tuple[int, str]] = []

    def _fitted(self) -> Iterator[Element]:
        own = self.fitting.elements
        faults = (*el.FAULTS, *([el.CLASH] if self._may_clash else []), *map(el.bulb_fault, self._bulbs))
        links = (Element(name, Kind.LINK) for name in (el.GIVEN, *map(bar_link, BARS)))
        yield from el.at_our_end(self.line, (*own, *el.STATES, *faults, *links))
        yield from el.at_the_far_end(self.line, (*own, *el.FAR_STATION))

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        key = self._key
        self.state = recall(self.fitting, memory.get(key))
        self.ours = OurEnd(self.fitting, f"{self.line}.", port, memory.get(f"{key}_end", ""))
        self.far = FarEnd(self.fitting, f"{self.line}.{el.FAR}.", port, memory.get(f"{key}_far_end", ""))
        self._has_clashed = False  # since that fault came
        self._forgets_request = True
        self._is_restored = False
        self._letter: BlockLetter | None = None
        # At power-up the routes and trains have yet to say where they are.
        self._waking = port.timer(lambda: None)
        self._waking.start(0)

    def view(self, end: End = US) -> View:
        is_clear = not (self.ours.has("reading") or self.ours.has(el.IN_TRANSIT))
        own = self.ours.report(is_clear, tuple(self._faults()))
        other = (self._heard or Report(is_clear=False)) if self.is_linked else self.far.report()
        is_connected = self._waking.due is None and (self._heard is not None or not self.is_linked)
        state = self.state
        if state.holder == US and any(trigger == GRANT for _, trigger in self._moves):
            state = replace(state, holder=NOBODY)  # the other end may hold it already
        view = View(self.kind.chart, state, own, other, is_connected, self.fitting.may_reclear)
        return view if end == US else view.turned()

    def letter(self) -> BlockLetter:
        return BlockLetter(self.state, self.view().own, tuple(self._moves))

    def handle(self, command: Command) -> None:
        if isinstance(command, Restore):
            self._is_restored = True
        elif isinstance(command, HearFarEnd) and command.letter:
            self._letter = command.letter
        elif isinstance(command, HearFarEnd):
            self._heard, self._moves, self._forgets_request = None, [], True

    def react(self, changed: Set[str]) -> None:
        before = self.view()
        if letter := self._letter:
            self._letter = None
            self._take(letter)
        if self._waking.due is not None:
            return
        self._follow_ends(changed)
        self._follow_rules()
        ends: dict[End, BlockEnd] = {US: self.ours} if self.is_linked else {US: self.ours, THEM: self.far}
        # A pull that has just ended a clash has done its work.
        has_ended_clash = self._may_clash and before.is_in(CLASH) and not self.view().is_in(CLASH)
        for end, hands in ends.items():
            for trigger in hands.moves(changed):
                if not (has_ended_clash and trigger == CLEAR_BACK):
                    self._press(end, trigger)
        if self._is_restored:
            self._is_restored = False
            self._move(US, RESTORE)
        self._follow_rules()
        self._follow_ends(frozenset())
        self._follow_rules()
        after = self.view()
        self.ours.hear_bell(before, after)
        self.far.hear_bell(before.turned(), after.turned())
        is_clash = self._may_clash and after.is_in(CLASH) and not before.is_in(CLASH)
        self._has_clashed = (self._has_clashed or is_clash) and self.ours.has(el.CLASH.id)

    def outputs(self) -> dict[str, str]:
        view, kind = self.view(), self.kind
        far = view.turned()
        own = self.ours.lamps(view)
        own |= {each.id: OFF for each in self._bulbs if self.ours.has(f"fault.lamp.{each.id}")}
        own |= {f"{el.FAR}.{name}": value for name, value in self.far.lamps(far).items()}
        own[f"{el.FAR}.exit"] = on_if(far.own.stage == "ready" and kind.clearing.holds(far))
        own[el.GIVEN] = on_if(kind.clearing.holds(view))
        own |= {bar_link(rule): on_if(not rule.holds(view)) for rule in kind.sending.rows}
        own["block"] = kind.shown(view.state.phase)
        own["holder"] = NOBODY if self.is_linked and self._heard is None else view.state.holder
        return {f"{self.line}.{name}": value for name, value in own.items()}

    def memory(self) -> dict[str, str]:
        key = self._key
        return {
            key: stored(self.fitting, self.state),
            f"{key}_end": self.ours.stored(),
            f"{key}_far_end": self.far.stored(),
        }

    def _faults(self) -> Iterator[Fault]:
        yield from (name for name in _FAULTS if self.ours.has(f"fault.{name}"))
        if self.ours.has(el.CLASH.id) and not self._has_clashed:
            yield "clash"

    def _follow_ends(self, changed: Set[str]) -> None:
        self.ours.follow(self.view(), changed)
        if not self.is_linked:
            self.far.follow(self.view(THEM), changed)

    def _follow_rules(self) -> None:
        if not self._runs_machine:
            return
        if self._forgets_request and self.view().is_connected:
            self._forgets_request = False
            if STOP_ASKING in self.kind.guards and (
                move := self.kind.chart.move(self.state.phase, STOP_ASKING)
            ):
                self._change(replace(self.state, phase=move.target))
        while state := next(self._automatic_moves(), None):
            self._change(state)

    def _automatic_moves(self) -> Iterator[Shared]:
        ours = self.view()
        theirs = ours.turned()
        for trigger in self.kind.automatic:
            if state := self.kind.after(ours, trigger):
                yield state
            if state := self.kind.after(theirs, trigger):
                yield state.turned()

    def _press(self, end: End, trigger: str) -> None:
        view = self.view(end)
        rule = self.kind.refusal(view, trigger)
        if rule is None:
            self._move(end, trigger)
        elif end == US and not (view.own.is_pulling and view.has_arrival and view.is_in(CLASH)):
            button, _ = self.fitting.button_for(trigger) or ("", "")
            legend = next(each.legend for each in self.fitting.elements if each.id == button)
            # A fault's row is not cited: the desk does not know which fault it is.
            text = say("{button} did nothing: {reason}.", button=legend, reason=rule.why(name=self.line))
            self.port.report(self.line, text if rule.reason is rules.WORKS.reason else rule.cited(text))

    def _move(self, end: End, trigger: str) -> None:
        if self._runs_machine:
            self._fire(end, trigger)
        elif self._heard and len(self._moves) < _MOVES_KEPT:
            last = self._moves[-1][0] if self._moves else self.state.moves_taken
            self._moves.append((last + 1, trigger))

    def _fire(self, end: End, trigger: str) -> None:
        if state := self.kind.after(self.view(end), trigger):
            self._change(state if end == US else state.turned())

    def _change(self, state: Shared) -> None:
        self.state = replace(state, version=self.state.version + self.is_linked)

    def _take(self, letter: BlockLetter) -> None:
        theirs = letter.state.turned()
        if theirs.phase not in self.kind.chart.states:
            return
        if not self._runs_machine:
            # An older state is that of a panel that has lost its latest. It takes ours, and writes again.
            if theirs.version >= self.state.version:
                self.state, self._heard = theirs, letter.report
                self._moves = [move for move in self._moves if move[0] > theirs.moves_taken]
            return
        if theirs.version > self.state.version:
            self.state = theirs
        self._heard = letter.report
        self._follow_rules()
        for number, trigger in letter.moves:
            if number > self.state.moves_taken:
                self._change(replace(self.state, moves_taken=number))
                if trigger in (*self.kind.buttons.values(), RESTORE):
                    self._fire(THEM, trigger)
