"""What a student did wrong, with the right action and its article."""

from dataclasses import dataclass
from enum import StrEnum

from panel.i18n.text import Json, in_both


class Fault(StrEnum):
    UNSAFE = "unsafe"  # fails the exercise, whatever the score
    FORBIDDEN = "forbidden"
    FALSE_REPORT = "false_report"
    NEEDLESS = "needless"
    MISSED = "missed"  # these three cost their duty's points
    LATE = "late"
    EARLY = "early"


@dataclass(frozen=True)
class Finding:
    id: str  # the same mistake counts once
    kind: Fault
    at: int
    what: str
    right: str
    article: str
    cost: int  # off the score of 100

    def as_json(self) -> Json:
        return vars(self) | {
            "kind": str(self.kind),
            "what": in_both(self.what),
            "right": in_both(self.right),
        }
