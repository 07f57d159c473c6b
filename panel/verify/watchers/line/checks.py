"""What a worked line is held to."""

from panel.verify.watchers.invariants import Check
from state_machines.interlocking.layout import Layout
from state_machines.texts import say

RPB, AH83, AH88, TELEPHONE = "rpb", "ah83", "ah88", "telephone"

# fmt: off
TWO_TRAINS = Check(16, say("no exit signal clears towards a line that another train was let onto by proceed"))
ONE_HOLDER = Check(17, say("the two ends never both show the consent"))
CONSENT = Check(17, say("the consent moves just by the buttons, and under the conditions, of its type"))
WITH_CONSENT = Check(17, say("an exit signal shows proceed only at the end that holds the consent"))
WAS_FREE = Check(17, say("an exit signal shows proceed only for the route that found the block free"))
REFUSED = Check(17, say("a departure route is refused unless the block allows it"))
BLOCKED = Check(17, say("a departure blocks the line until its train is in, or the block is properly reset"))
LAMPS = Check(18, say("the lamps at both ends show the block, the consent and the line as they are"))
BELLS = Check(18, say("a block's bells ring for just the causes, and the time, of its type"))
FAULT = Check(18, say("a failed block is dark, and no fault frees the line or clears a signal"))
STRIP = Check(18, say("a line's strip is red just while the line is occupied or has failed, if its working "
                      "detects it"))
FREES = Check(8, say("a block is freed by its train, by clearing back or by the reset, as its type says"))
WAY_BACK = Check(8, say("the dispatchers can free a mended block from every state, with no maintainer or "
                        "restart"))
SENDS = Check(None, say("a departure that the working allows clears its signal, at either end"))
# fmt: on

OF_REAL_TRAINS = (TWO_TRAINS, ONE_HOLDER, WITH_CONSENT)
_OF_A_BLOCK = (*OF_REAL_TRAINS, CONSENT, WAS_FREE, REFUSED, BLOCKED, LAMPS, BELLS, FAULT, FREES, WAY_BACK)


def lines_with_a_block(layout: Layout) -> list[str]:
    return [name for name in layout.lines if layout.sections[name].working in (RPB, AH83, AH88)]


def checks_of(layout: Layout) -> list[Check]:
    return [*(_OF_A_BLOCK if lines_with_a_block(layout) else ()), STRIP, SENDS]
