"""The invariants, and the checks that stand for them."""

from typing import NamedTuple

from state_machines.texts import Text, say

INVARIANTS = {
    1: say("A signal allows a movement only over a detected, locked and protected way."),
    2: say("No point moves while a route, an approaching train or a vehicle needs it."),
    3: say("Drivers who obey never collide, derail or run through a point."),
    4: say("A driver who obeys the aspects finds every sound crossing closed."),
    5: say("Each movement past a guarded signal at danger raises an NPN, unless it is eliminated."),
    6: say("No eliminated movement raises an NPN."),
    7: say("An NPN lights the red lamp and sends the radio stop, and a demand brings the booms down."),
    8: say("Rest can be reached again."),
    9: say("A closing command keeps its crossing warning until it is properly ended."),
    10: say("An exclusion at a crossing hides only what it names, and is shown while it does."),
    11: say("The box at the road and the button Tx end a warning only when they may."),
    12: say("A driver's signal shows closed only for a crossing that gives a sound warning."),
    13: say("Four booms move in their order, and all four count."),
    14: say("Each type of control box, and each sign of a failure, tells the truth."),
    15: say("A covering signal stays at danger while its crossing may fail to warn."),
    16: say("No two trains are let onto one line with a block by proceed aspects."),
    17: say("One end at most holds the consent, and its exit signal needs a block that was free."),
    18: say("The lamps of a line tell the truth, and a fault never looks like health."),
}


class Check(NamedTuple):
    """One thing that a watcher holds the equipment to."""

    invariant: int | None  # None for a rule beside them, such as an honest green lamp
    text: Text


class Breach(NamedTuple):
    check: Check
    expectation: str = ""  # the scenario step that fails at this point
    detail: str = ""  # what was seen, in a sentence


def wrong_value(check: Check, element: str, shown: str, value: str) -> Breach:
    detail = say("{element} is {shown}, and must be {value}.", element=element, shown=shown, value=value)
    return Breach(check, f"expect {element} {value}", detail)
