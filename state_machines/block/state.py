"""What the two ends of a block share, and what each tells the other. All of it is plain, frozen data."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from state_machines.chart import Chart

End = Literal["none", "us", "them"]
NOBODY: End = "none"
US: End = "us"
THEM: End = "them"
_OPPOSITE = {NOBODY: NOBODY, US: THEM, THEM: US}

# How far an end's latest departure route has got. `ready` would clear its signal if the block let it.
Stage = Literal["locked", "ready", "entered", "cancelled", "gone"]
Fault = Literal["block", "consent", "clearing", "clash"]


@dataclass(frozen=True, slots=True)
class Shared:
    """The state of the block, as one end sees it."""

    phase: str
    holder: End = NOBODY
    # The number of each end's last departure to block the line. A route that outlasts that never does again.
    departure: int = 0
    their_departure: int = 0
    run: int = 0  # goes up whenever a new arrival is awaited
    has_reset: End = NOBODY  # the end that has done its half of a reset
    # Each goes up whenever that end's bell is to sound.
    bells: int = 0
    their_bells: int = 0
    # Between two panels: the higher version is the later one; and the other end's moves taken so far.
    version: int = 0
    moves_taken: int = 0

    def turned(self) -> "Shared":
        """As the other end sees it."""
        return Shared(
            phase=self.phase,
            holder=_OPPOSITE[self.holder],
            departure=self.their_departure,
            their_departure=self.departure,
            run=self.run,
            has_reset=_OPPOSITE[self.has_reset],
            bells=self.their_bells,
            their_bells=self.bells,
            version=self.version,
            moves_taken=self.moves_taken,
        )


@dataclass(frozen=True, slots=True)
class Report:
    """What holds at one end. It has no edges, so a report that is lost or repeated changes nothing."""

    departure: int = 0
    stage: Stage = "gone"
    arrival: int = 0  # the run whose train has come in here
    is_clear: bool = True  # its part of the line
    bans_departures: bool = False
    is_pulling: bool = False
    faults: tuple[Fault, ...] = ()

    @property
    def has_route(self) -> bool:
        return self.stage not in ("cancelled", "gone")


@dataclass(frozen=True, slots=True)
class BlockLetter:
    """What one panel tells the other of their block."""

    state: Shared
    report: Report
    moves: tuple[tuple[int, str], ...] = ()  # numbered triggers, for the end that runs the machine


class View(NamedTuple):
    """The block as the rules see it, from the end that acts or whose lamp is asked for."""

    chart: Chart
    state: Shared
    own: Report
    other: Report
    is_connected: bool = True
    may_reclear: bool = False

    def turned(self) -> "View":
        return View(
            self.chart, self.state.turned(), self.other, self.own, self.is_connected, self.may_reclear
        )

    def is_in(self, *phases: str) -> bool:
        return any(self.state.phase in self.chart.members[phase] for phase in phases)

    def has_fault(self, fault: Fault) -> bool:
        return fault in self.own.faults or fault in self.other.faults

    @property
    def works(self) -> bool:
        return self.is_connected and not self.has_fault("block")

    @property
    def holds(self) -> bool:
        return self.state.holder == US

    @property
    def has_granted(self) -> bool:
        return self.state.holder == THEM

    @property
    def is_clear(self) -> bool:
        return self.own.is_clear and self.other.is_clear

    @property
    def is_own_departure(self) -> bool:
        """This end's latest departure is the one that blocked the line."""
        return self.holds and self.own.departure == self.state.departure

    @property
    def has_arrival(self) -> bool:
        return self.own.arrival == self.state.run != 0


class Throat(NamedTuple):
    """What an end knows of a train that comes in from the line."""

    is_line_occupied: bool
    is_occupied: bool  # the section behind the entry signal
    has_failed: bool  # that section
    has_aspect: bool  # proceed or calling-on
    is_calling_on: bool
    has_route: bool
    lacks_tail: bool  # Konec vlaku is fitted, and has not been pushed for this train
