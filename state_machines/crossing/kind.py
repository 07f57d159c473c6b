"""What a type of crossing declares about itself. No other code asks which type a crossing is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic

from state_machines.crossing.common_options import OwnOptions
from state_machines.crossing.state import CrossingState
from state_machines.crossing.track import Track
from state_machines.elements import Element
from state_machines.options import Rules
from state_machines.rules import AnyOf, Indications, Rule, Table


@dataclass(frozen=True)
class CrossingType(Generic[OwnOptions]):
    options: type[OwnOptions]  # the common keys and its own
    annex: str  # put before an element's article that begins with "art."
    failure_article: str  # the list of failures
    opening_article: str  # when the dispatcher may end a warning
    box: Callable[[OwnOptions, Rules], Iterable[Element]]
    box_for_a_track: Callable[[OwnOptions], Iterable[Element]]
    lamps: Indications[CrossingState[OwnOptions]]
    track_lamps: Indications[Track[OwnOptions]]
    red: AnyOf[CrossingState[OwnOptions]]  # when it may fail to warn; also holds a covering signal at danger
    failure_signs: Table[Rule[CrossingState[OwnOptions]]]  # each row's result is its letter
