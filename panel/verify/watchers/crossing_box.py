"""What a crossing's state lamps, bells and diagnosis must show."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from panel.verify.watchers.invariants import Check
from panel.verify.watchers.watcher import Required, lit
from state_machines.texts import say

# fmt: off
STATE_LAMPS = Check(None, say("a crossing's state lamps show its faults, opening, switch-off and DKNP"))
BOX_BELLS = Check(None, say("each bell of a crossing's box rings while its lamp and its button disagree"))
DIAGNOSIS = Check(None, say("each failure of a crossing has its letter, and calls for traffic measures"))
# fmt: on


class Facts(NamedTuple):
    """What the watcher has worked out from the crossing's history."""

    is_unsafe: bool  # it may fail to warn
    is_quiet: bool
    has_warned_too_long: bool
    warns_for_nobody: bool
    is_annulled_for_nobody: bool
    has_lost_mains_too_long: bool


def box_shows(
    facts: Facts, has: Callable[[str], bool], is_fitted: Callable[[str], bool]
) -> Iterator[Required]:
    """Names here lack the crossing's prefix."""
    works, has_no_mains = not has("fault.indication"), has("fault.mains")
    red = facts.is_unsafe or facts.has_warned_too_long
    # Only a lamp with a bell of its own takes a mains failure off the yellow one.
    has_minor_fault = has("fault.minor") or (has_no_mains and not is_fitted("power_bell"))
    yellow = has_minor_fault and not red and is_fitted("minor")
    yield STATE_LAMPS, "ready", lit(works and not red and not yellow)
    for lamp, is_lit in (("major", red), ("minor", yellow), ("power", has_no_mains)):
        yield STATE_LAMPS, lamp, lit(works and is_lit)
        yield BOX_BELLS, f"{lamp}_bell", lit(works and is_lit != has(f"mute_{lamp}"))
    signs = {
        "a,b": facts.is_unsafe,
        "c": facts.warns_for_nobody,
        "d": facts.is_annulled_for_nobody,
        "e": facts.has_lost_mains_too_long,
    }
    letters = ",".join(letter for letter, holds in signs.items() if holds) if works else "a,f"
    yield DIAGNOSIS, "failure", letters or "none"
    yield DIAGNOSIS, "measures", lit(letters not in ("", "d") if has("close") else letters or facts.is_quiet)
