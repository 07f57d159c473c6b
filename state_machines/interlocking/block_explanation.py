"""Why a lamp of a block is lit, and why one of its buttons would do nothing, as things stand now."""

from collections.abc import Iterator

from state_machines.block import elements as el
from state_machines.block import kind as triggers
from state_machines.block.state import NOBODY, THEM, US, View
from state_machines.block.unit import Block
from state_machines.elements import FLASHING, OFF, PULLED, PUSHED, Element, Kind, Site
from state_machines.interlocking.reasons import Reason, Statement, against_the_block
from state_machines.texts import OURS, Text, joined, say

_HOLDERS = {
    US: say("This end holds the consent."),
    THEM: say("The other end holds the consent."),
    NOBODY: say("Neither end holds the consent."),
}
_STATES = {
    el.FREE_BLOCK: say("The block of line {name} is free."),
    el.BLOCKED: say("Line {name} is blocked."),
    el.ARRIVED: say("Line {name} is blocked, and its train has come in."),
}
_WOULD_ACT = {
    triggers.GRANT: say("{move} would grant the consent now."),
    triggers.TAKE_BACK: say("{move} would take the consent back now."),
    triggers.ASK: say("{move} would ask for the consent now."),
    triggers.STOP_ASKING: say("{move} would end the request now."),
    triggers.CLEAR_BACK: say("{move} would free the block now. The train must be known to be complete."),
    triggers.RESET: say("{move} for 5 s would reset this end. The line must be known to be empty."),
}
_MOVES = {PUSHED: say("Pushing {button}"), PULLED: say("Pulling {button}")}
# Where every row holds, but the chart has no such move.
_POINTLESS = {
    triggers.ASK: say("this end is asking already"),
    triggers.STOP_ASKING: say("this end is not asking"),
    triggers.RESET: say("line {name} is not blocked"),
}


def about_a_block(block: Block, element: Element) -> Iterator[Statement]:
    """For a lamp, bell or button at our end."""
    if element.site is not Site.DESK:
        return
    view, name = block.view(), element.role.removeprefix("line.")
    if not view.works:
        text = say(
            "The block of line {name} has failed, or its other end cannot be reached.", name=block.line
        )
        yield Statement(text, "Z1 13.3, 14.3.2")
        return
    yield Statement(_state(block, view))
    if element.kind is Kind.LAMP:
        yield _lamp(block, view, name)
        yield _departure(block)
    for (button, position), trigger in block.kind.buttons.items():
        if button == name:
            yield _move(block, view, _MOVES[position].filled(button=element.legend), trigger)
    if name == el.TAIL.id:
        yield _tail(block)


def _state(block: Block, view: View) -> Text:
    if view.state.phase.startswith(triggers.CLASH):
        return say("Both ends of line {name} have granted the consent at once.", name=block.line)
    state = _STATES[block.kind.shown(view.state.phase)].filled(name=block.line)
    return joined([state, _HOLDERS[view.state.holder]])


def _lamp(block: Block, view: View, name: str) -> Statement:
    row = next((row for row in block.kind.lamps.rows if row.element.id == name and row.holds(view)), None)
    if row is None:
        return Statement(say("The lamp is rightly dark."))
    if row.result == OFF:
        lead = say("The lamp is dark.")
    elif block.port.values[f"{block.line}.{name}"] == OFF:
        lead = say("The lamp ought to be lit, so its bulb has failed.")
    else:
        lead = say("The lamp flashes.") if row.result == FLASHING else say("The lamp is lit.")
    return Statement(joined([lead, row.condition]), row.article)


def _departure(block: Block) -> Statement:
    if found := against_the_block(block, block.kind.sending.rows):
        return Statement(say("The block would refuse a new departure route now:"), reasons=found)
    return Statement(say("The block would allow a departure route now."))


def _move(block: Block, view: View, move: Text, trigger: str) -> Statement:
    guard = block.kind.guards[trigger]
    if block.kind.after(view, trigger):
        rows = (row for row in block.kind.chart.rows if row.trigger == trigger)
        return Statement(_WOULD_ACT[trigger].filled(move=move), next(rows).article)
    if trigger == triggers.CLEAR_BACK and view.state.phase.startswith(triggers.CLASH):
        text = say(
            "{move} frees the block only once a train has come in at each end, and both ends pull together.",
            move=move,
        )
        return Statement(text, "Z1 13.2.10")
    found = against_the_block(block, guard.rows)
    if not found and trigger in _POINTLESS:
        found = [Reason(_POINTLESS[trigger].filled(name=block.line), trigger, OURS)]
    return Statement(say("{move} would do nothing now:", move=move), reasons=found)


def _tail(block: Block) -> Statement:
    if block.ours.arrival.is_in("entering.unseen"):
        return Statement(say("A train has entered, and the block waits for this button."), el.TAIL.article)
    return Statement(say("The block is not waiting for this button now."), el.TAIL.article)
