"""One end of a block: its buttons, its bell, its departure route and the train that comes in."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from typing import get_args

from state_machines.block import elements as el
from state_machines.block.kind import CLEAR_BACK, RESET, BlockKind
from state_machines.block.state import Fault, Report, Stage, Throat, View
from state_machines.chart import Chart
from state_machines.elements import ON, Element, Kind
from state_machines.texts import OURS, say
from state_machines.timers import SECOND
from state_machines.unit import Port

RESET_HOLD, BELL_TIME, TOGETHER = 5 * SECOND, 3 * SECOND, 2 * SECOND

# fmt: off
ARRIVAL = Chart(
    say("A train that comes in from the line"),
    ["awaited", "entering.unseen", "entering.tail_seen", "in"],
    [
        ("awaited", "enter", "entering", "Z1 13.2, 14.2", say("the rows for entering hold")),
        ("entering.unseen", "tail", "entering.tail_seen", "Z1 13.1.5", say("Konec vlaku is pushed")),
        ("entering", "come_in", "in", "Z1 13.2, 14.2", say("the rows for coming in hold")),
        ("entering", "forget", "awaited", OURS,
         say("no train is awaited; or the section clears while a detected line stays occupied")),
        ("in", "forget", "awaited", OURS, say("no train is awaited, or clearing back has failed")),
    ],
)
# fmt: on


@dataclass(frozen=True)
class Fitting:
    """A block as it is fitted to one line."""

    line: str
    kind: BlockKind
    fittings: Sequence[str]
    has_priority: bool
    may_reclear: bool
    entry: str  # the entry signal
    throat: str  # the section behind it
    is_throat_detected: bool = True

    @property
    def elements(self) -> list[Element]:
        return list(self.kind.fitted(self.fittings))

    def button_for(self, trigger: str) -> tuple[str, str] | None:
        """Its name and position, if this type has one."""
        names = {element.id for element in self.elements}
        found = (key for key, each in self.kind.buttons.items() if each == trigger and key[0] in names)
        return next(found, None)


class BlockEnd:
    """What both our end and the simulated neighbour's have."""

    def __init__(self, fitting: Fitting, prefix: str, port: Port, stored: str) -> None:
        self.fitting, self.prefix, self.port = fitting, prefix, port
        names = {element.id for element in fitting.elements}
        self._buttons = sorted({name for name, _ in fitting.kind.buttons} & names)
        self._shown = [each.id for each in fitting.elements if each.kind in (Kind.LAMP, Kind.BELL)]
        self._lamps = fitting.kind.lamps.fitted(self._shown)
        self._is_reset_due = False
        self._reset = port.timer(lambda: setattr(self, "_is_reset_due", True))
        self._bell, self._pull = port.timer(lambda: None), port.timer(lambda: None)
        self.arrival = port.machine(ARRIVAL)
        self.departure = self.run = 0
        self.stage: Stage = "gone"
        self.is_approached = False
        self._recall(stored.split())

    def has(self, name: str) -> bool:
        """False for one that is not fitted."""
        return self.port.is_fitted(self.prefix + name) and self.port.is_active(self.prefix + name)

    def is_pushed(self, name: str, changed: Set[str]) -> bool:
        return self.has(name) and self.prefix + name in changed

    def moves(self, changed: Set[str]) -> Iterator[str]:
        for name in (each for each in self._buttons if self.prefix + each in changed):
            trigger = self.fitting.kind.buttons.get((name, self.port.values[self.prefix + name]))
            if name == el.RESET.id:
                self._reset.start(RESET_HOLD) if trigger else self._reset.cancel()
            elif trigger:
                if trigger == CLEAR_BACK:
                    self._pull.start(TOGETHER)
                yield trigger
        if self._is_reset_due:
            self._is_reset_due = False
            yield RESET

    def report(self, is_clear: bool = True, faults: tuple[Fault, ...] = ()) -> Report:
        arrival = self.run if self.arrival.is_in("in") else 0
        is_pulling = self._pull.due is not None or self.has(el.CLEAR_BACK.id)
        return Report(self.departure, self.stage, arrival, is_clear, self.has(el.BAN.id), is_pulling, faults)

    def follow_departure(self, view: View, is_locked: bool, is_ready: bool, is_entered: bool) -> None:
        if not is_locked:
            if view.own.has_route:
                self.stage = "gone" if self.stage == "entered" else "cancelled"
            return
        if not view.own.has_route:
            self.departure, self.stage = max(self.departure, view.state.departure) + 1, "locked"
        if self.stage != "entered":
            self.stage = "entered" if is_entered else "ready" if is_ready else "locked"

    def follow_approach(self, changed: Set[str], is_incoming: bool) -> None:
        line = f"{self.fitting.line}.reading"
        if self.is_pushed(el.MUTE.id, changed):
            self.is_approached = False
        elif el.MUTE.id in self.fitting.fittings and line in changed and self.port.is_active(line):
            self.is_approached |= is_incoming

    @property
    def lacks_tail(self) -> bool:
        return el.TAIL.id in self.fitting.fittings and not self.arrival.is_in("entering.tail_seen")

    def awaits_train(self, view: View) -> bool:
        """And forgets a train that was not the awaited one."""
        kind = self.fitting.kind
        is_awaited = kind.awaits_train(view)
        is_missed = kind.detects_line and view.has_fault("clearing") and self.arrival.is_in("in")
        if is_missed or not is_awaited or self.run != view.state.run:
            self.arrival.fire("forget")
        self.run = view.state.run
        return is_awaited

    def hear_bell(self, before: View, after: View) -> None:
        if after.state.bells != before.state.bells and before.works:
            self._bell.start(BELL_TIME)

    def lamps(self, view: View) -> dict[str, str]:
        shown = dict.fromkeys(self._shown, "off")
        if view.works:
            shown |= self._lamps.values(view)
            if self._bell.due is not None or self.is_approached:
                shown[el.BELL.id] = ON
        return shown

    def stored(self) -> str:
        return f"{self.departure} {self.stage} {self.run} {self.arrival.state}"

    def _recall(self, words: Sequence[str]) -> None:
        if len(words) == 4 and words[0].isdecimal() and words[2].isdecimal():
            self.departure, self.run = int(words[0]), int(words[2])
            self.stage = next((each for each in get_args(Stage) if each == words[1]), "gone")
            self.arrival.resume(words[3])


class OurEnd(BlockEnd):
    @staticmethod
    def watched(fitting: Fitting) -> Iterator[str]:
        yield from (f"{fitting.line}.{link}" for link in (*el.ROUTE_LINKS, el.IN_TRANSIT, "reading"))
        yield from (fitting.line, f"{fitting.entry}.aspect", fitting.throat)
        if fitting.is_throat_detected:
            yield from (f"{fitting.throat}.reading", f"{fitting.throat}.fault")

    def follow(self, view: View, changed: Set[str]) -> None:
        self.follow_departure(view, *map(self.has, el.ROUTE_LINKS))
        is_leaving = self.has("outbound") or self.port.is_active(self._throat_element)
        self.follow_approach(changed, is_incoming=not is_leaving)
        if not self.awaits_train(view):
            return
        fitting, arrival = self.fitting, self.arrival
        if self.is_pushed(el.TAIL.id, changed):
            arrival.fire("tail")
        throat = self._throat()
        if throat.is_occupied and self._throat_element in changed and fitting.kind.entry.holds(throat):
            arrival.fire("enter")
        if fitting.kind.arrival.holds(throat):
            arrival.fire("come_in")
        elif fitting.kind.detects_line and throat.is_line_occupied and not throat.is_occupied:
            arrival.fire("forget")

    @property
    def _throat_element(self) -> str:
        """Where its detection is missing or has failed, a rail contact stands for it: a fault is no train."""
        throat = self.fitting.throat
        is_sound = self.fitting.is_throat_detected and not self.port.is_active(f"{throat}.fault")
        return f"{throat}.reading" if is_sound else throat

    def _throat(self) -> Throat:
        fitting, is_active = self.fitting, self.port.is_active
        return Throat(
            is_line_occupied=self.has("reading"),
            is_occupied=is_active(self._throat_element),
            has_failed=fitting.is_throat_detected and is_active(f"{fitting.throat}.fault"),
            has_aspect=is_active(f"{fitting.entry}.aspect"),
            is_calling_on=is_active(f"{fitting.entry}.calling_on"),
            has_route=is_active(f"{fitting.entry}.authorised"),
            lacks_tail=self.lacks_tail,
        )


class FarEnd(BlockEnd):
    """The neighbour's station is not simulated: three elements stand for it."""

    def follow(self, view: View, changed: Set[str]) -> None:
        line, kind = self.fitting.line, self.fitting.kind
        is_locked = self.has("departure") and (view.own.has_route or kind.sending.holds(view))
        self.follow_departure(view, is_locked, True, line in changed and self.port.is_active(line))
        self.follow_approach(changed, is_incoming=view.other.has_route)
        if not self.awaits_train(view):
            return
        if self.is_pushed("arrival", changed):
            self.arrival.fire("enter")
        if self.is_pushed(el.TAIL.id, changed):
            self.arrival.fire("tail")
        if not self.lacks_tail:
            self.arrival.fire("come_in")
