"""A dispatcher's act in words, for hints, findings and the debrief."""

from collections.abc import Mapping

from panel.office.acts import OfficeAct
from panel.office.directory import Directory
from panel.office.line.steps import LineAct, form_of
from panel.scenario.steps import as_step
from state_machines.elements import (
    CENTRE,
    LEFT,
    MINUS,
    PLUS,
    PULLED,
    PUSHED,
    RELEASED,
    RIGHT,
    Action,
    Catalogue,
)
from state_machines.events import CutSeal, Event, Set
from state_machines.interlocking.reminders import Remind
from state_machines.texts import Phrase, joined, say

_CUT = "cut"
_TO_DO = {
    PUSHED: say("Push {button}."),
    PULLED: say("Pull {button}."),
    RELEASED: say("Release {button}."),
    _CUT: say("Cut the seal of {button}."),
    PLUS: say("Turn {button} to plus."),
    MINUS: say("Turn {button} to minus."),
    CENTRE: say("Turn {button} back to the centre."),
    LEFT: say("Turn {button} to the left."),
    RIGHT: say("Turn {button} to the right."),
}
_DONE = {
    PUSHED: say("Pushed: {button}"),
    PULLED: say("Pulled: {button}"),
    RELEASED: say("Released: {button}"),
    _CUT: say("Seal cut: {button}"),
    PLUS: say("Turned to plus: {button}"),
    MINUS: say("Turned to minus: {button}"),
    CENTRE: say("Turned to the centre: {button}"),
    LEFT: say("Turned to the left: {button}"),
    RIGHT: say("Turned to the right: {button}"),
}


def instruction(act: Event, catalogue: Catalogue, directory: Directory) -> str:
    if isinstance(act, LineAct):
        return act.instruction(directory.lines[act.line].neighbour if act.line else "")
    return (
        act.instruction(directory)
        if isinstance(act, OfficeAct)
        else _on_the_desk(act, catalogue, directory, _TO_DO)
    )


def description(act: Event, catalogue: Catalogue, directory: Directory) -> str:
    if isinstance(act, LineAct):
        parts = (
            directory.lines[act.line].neighbour if act.line else "",
            form_of(act.message).title,
            act.message.train,
        )
        return joined(filter(None, parts), " › ")
    if isinstance(act, Remind):
        words = say("Reminder hung: {button}") if act.is_hung else say("Reminder taken off: {button}")
        return words.filled(button=directory.legend_of(catalogue[act.button]))
    return (
        act.description(directory)
        if isinstance(act, OfficeAct)
        else _on_the_desk(act, catalogue, directory, _DONE)
    )


def _on_the_desk(
    act: Event, catalogue: Catalogue, directory: Directory, templates: Mapping[str, Phrase]
) -> str:
    match act:
        case CutSeal(name):
            return templates[_CUT].filled(button=directory.legend_of(catalogue[name]))
        case Set(name, position) if position in templates:
            comes_out = catalogue[name].action is Action.LATCHING and position == RELEASED
            return templates[PULLED if comes_out else position].filled(
                button=directory.legend_of(catalogue[name])
            )
    return as_step(act, catalogue)
