"""The watchers' own account of a block, and what they may read of its line."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from panel.verify.watchers.line.checks import AH83, AH88, RPB
from panel.verify.watchers.scene import Scene

NOBODY, US, THEM = "none", "us", "them"
OTHER = {US: THEM, THEM: US}
FREE, BLOCKED, ARRIVED = "free", "blocked", "arrived"
# A departure route that stands has yet to block the line, blocks it now, or has outlasted that.
NEW, BLOCKING, SPENT = "unused", "blocking", "spent"
# After both ends have granted at once.
BOTH_GRANTED, TAKEN_BACK = "both granted", "taken back"
ENTERING, TAIL_SEEN, IN = "entering", "tail seen", "in"
SURELY, PERHAPS = "surely", "perhaps"


class LineFacts(NamedTuple):
    name: str
    # The elements that show the state of each train route to the line, and from it.
    departures: Sequence[str]
    entries: Sequence[str]
    exits: Sequence[str]  # the aspects of the departure that is searched


@dataclass
class End:
    route: str = ""
    is_entered: bool = False
    arrival: str = ""
    is_arrival_sure: bool = True  # else the sources do not say whether it counts
    approach_bell: str = ""
    # Moments, which a search never has to keep: it lets them all pass within a move.
    bell_ends: int | None = None
    pull_ends: int | None = None
    reset_acts: int | None = None

    def forget_arrival(self) -> None:
        self.arrival, self.is_arrival_sure = "", True


@dataclass
class Shared:
    holder: str
    block: str = FREE
    is_used: bool = False  # a train has entered the route that blocked the line
    is_asked: bool = False
    has_reset: str = NOBODY  # the end that has done its half
    clash: str = ""
    will_clash: str = ""
    entry_was: str = ""  # what the entry signal and its route allowed before this moment


class Account:
    def __init__(self, scene: Scene, facts: LineFacts) -> None:
        self.scene, self.facts, self.line = scene, facts, facts.name
        section = scene.layout.sections[facts.name]
        self.type, self.fittings, self.may_reclear = section.working, section.fittings, section.reclear
        self.entry = scene.layout.entry_of(facts.name)
        self.prefixes = {US: f"{facts.name}.", THEM: f"{facts.name}.far."}
        first_holder = (US if section.priority else THEM) if self.type == AH88 else NOBODY
        self.shared, self.ends = Shared(first_holder), {US: End(), THEM: End()}

    def saved(self) -> Hashable:
        return tuple([tuple(vars(part).values()) for part in (self.shared, *self.ends.values())])

    def load(self, saved: Any) -> None:
        self.shared, self.ends = Shared(*saved[0]), {US: End(*saved[1]), THEM: End(*saved[2])}

    def value(self, name: str, end: str = US) -> str:
        """Off for one that is not fitted."""
        return self.scene.values.get(self.prefixes[end] + name, "off")

    def has_fault(self, name: str) -> bool:
        return self.value(f"fault.{name}") == "on"

    @property
    def works(self) -> bool:
        return not self.has_fault("block")

    @property
    def is_occupied(self) -> bool:
        """Or has failed. A line with no detection never is, to the equipment."""
        has_vehicle = self.scene.values[self.line] == "occupied" and self.scene.layout.is_detected(self.line)
        return has_vehicle or self.value("fault") == "on"

    @property
    def reads_clear(self) -> bool:
        """The RPB does not look."""
        return self.type == RPB or not self.is_occupied

    @property
    def is_free(self) -> bool:
        return self.shared.block == FREE and not self.shared.clash

    def sees_free(self, end: str) -> bool:
        """On the AH-83, also the holder that alone has reset."""
        shared = self.shared
        return self.is_free or (self.type == AH83 and shared.has_reset == end and not shared.clash)

    def is_barred(self, end: str) -> bool:
        return not (self.works and self.reads_clear) or self.value("no_departure", end) == "pushed"

    def may_block(self, end: str) -> bool:
        shared = self.shared
        is_unused = self.may_reclear and shared.block == BLOCKED and not shared.is_used
        return self.works and shared.holder == end and (self.sees_free(end) or is_unused)

    def may_send(self, end: str) -> bool:
        return self.may_block(end) and not self.is_barred(end)

    def may_show_proceed(self, end: str) -> bool:
        return self.ends[end].route == BLOCKING and not self.is_barred(end)

    def turn_to(self, block: str) -> None:
        """Whatever route blocked the line no longer does."""
        shared = self.shared
        shared.block, shared.is_used, shared.has_reset, shared.clash = block, False, NOBODY, ""
        for end in self.ends.values():
            end.route = SPENT if end.route == BLOCKING else end.route
            end.forget_arrival()
