"""One piece of a verification, which a process can do by itself."""

from dataclasses import dataclass, field
from typing import Protocol

from panel.verify.watchers.invariants import Breach
from state_machines.texts import Text


@dataclass
class Result:
    states: int = 0
    moves: int = 0
    breach: Breach | None = None
    steps: list[str] = field(default_factory=list)  # empty where no timing was found that shows the breach
    is_cut: bool = False  # a search stopped at its bound, with states left


class Job(Protocol):
    @property
    def title(self) -> Text: ...

    def run(self) -> Result: ...
