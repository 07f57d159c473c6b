"""One route with all that it depends on: a row of the locking table. `routes.py` derives them."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from math import inf
from typing import NamedTuple

from state_machines.interlocking.flanks import (
    FlankSection,
    Setting,
)
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.lines import Working
from state_machines.interlocking.roads import RoadAhead
from state_machines.interlocking.track import Piece, opposite

# Why a way between two buttons is no route.
PASSES_NO_EXIT, ENTERS_TWICE, FORBIDDEN = "passes no exit signal", "enters a section twice", "forbidden"


class Tie(NamedTuple):
    """A signal, crossing or circuit, and the section whose release ends the route's hold on it."""

    id: str
    held_by: str


@dataclass(frozen=True, eq=False)
class Route:
    kind: str  # "train" or "shunt"
    signal: Signal
    destination: str  # its last section, or the line that it leads to
    sections: tuple[str, ...]
    next_section: str | None
    end_signal: Signal | None
    length: float
    points: tuple[Setting, ...]
    flank_points: tuple[Setting, ...]
    flank_signals: tuple[str, ...]
    passed_signals: tuple[Tie, ...]  # shunt and group signals, and detection places, along it
    crossings: tuple[Tie, ...]
    coded: tuple[Tie, ...]  # circuits that carry its cab-signal code, and must be clear (2021 5.2)
    code_off: tuple[str, ...] = ()  # circuits whose code must be off (2021 5.3)
    variant: int = 1  # among the ways between the same two buttons
    pieces: tuple[Piece, ...] = ()
    flank_sections: tuple[FlankSection, ...] = ()
    own_flank_points: tuple[Setting, ...] = ()  # and the hand points of the track that a train starts from
    roads: tuple[RoadAhead, ...] = ()
    barred_as: str = ""
    group_signal: Signal | None = None  # the group exit signal that it passes, and clears
    diamonds: tuple[Tie, ...] = ()
    diamond_lines: tuple[Tie, ...] = ()  # which of the two tracks of each it takes
    lit_points: tuple[Tie, ...] = ()  # those on its path whose strips light apart from their section's
    fouled: tuple[str, ...] = ()  # other sections that touch those diamonds
    locks: tuple[Tie, ...] = ()  # of the hand points that it needs
    may_end_occupied: bool = False
    speed_limit: float = inf  # of its sections
    working: Working | None = None  # of the line that it leads to

    @cached_property
    def id(self) -> str:
        variant = f".{self.variant}" if self.variant > 1 else ""
        return f"routes.{self.kind}.{self.signal.name}.{self.destination}{variant}"

    @property
    def name(self) -> str:
        return f"{self.signal.name}–{self.destination}{f'/{self.variant}' if self.variant > 1 else ''}"

    @property
    def button(self) -> str:
        return self.signal.button(self.kind)

    @property
    def shown_by(self) -> Signal:
        """The signal whose lamps permit the movement."""
        return self.group_signal or self.signal

    @property
    def line(self) -> str | None:
        return None if self.destination == self.sections[-1] else self.destination

    @property
    def has_block(self) -> bool:
        return bool(self.working and self.working.block)

    @property
    def settings(self) -> tuple[Setting, ...]:
        return self.points + self.flank_points

    @property
    def entered_twice(self) -> str | None:
        """A section that it leaves and enters again."""
        entered = Counter(name for name, _ in groupby(piece.section for piece in self.pieces))
        return next((name for name, times in entered.items() if times > 1), None)

    @property
    def must_be_clear(self) -> tuple[str, ...]:
        """A shunt may go onto occupied track, as long as its passing of the signal can be seen."""
        if self.kind == "shunt":
            return (*(self.sections[:-1] if self.may_end_occupied else self.sections), *self.fouled)
        line = None if self.working and not self.working.detects_line else self.line
        return (*self.sections, *filter(None, [line]), *self.fouled)

    def speed(self, line_speed: float) -> float:
        return min(
            [
                line_speed,
                self.speed_limit,
                *(point.speed for point, side, _ in self.points if side == point.diverging),
            ]
        )

    def conflicts_with(self, other: "Route") -> bool:
        return not (self._track.isdisjoint(other._track) and self._lies[1].isdisjoint(other._lies[0]))

    @cached_property
    def _track(self) -> frozenset[str]:
        """Its sections and diamonds."""
        return frozenset((*self.sections, *(tie.id for tie in self.diamonds)))

    @cached_property
    def _lies(self) -> tuple[set[tuple[str, str]], set[tuple[str, str]]]:
        """The positions that it needs, and those that it rules out."""
        needed = {(point.id, position) for point, position, _ in self.settings}
        return needed, {(name, opposite(position)) for name, position in needed}
