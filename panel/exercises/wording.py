"""A dispatcher's act in words, for hints, findings and the debrief."""

from collections.abc import Mapping

from panel.i18n.language import marked
from panel.i18n.text import Text, say
from panel.office.acts import OfficeAct
from panel.office.directory import Directory
from panel.scenario.steps import as_step
from state_machines.elements import PULLED, PUSHED, RELEASED, Action, Catalogue
from state_machines.events import CutSeal, Event, Set

_CUT = "cut"
_TO_DO = {
    PUSHED: marked("Push {button}."),
    PULLED: marked("Pull {button}."),
    RELEASED: marked("Release {button}."),
    _CUT: marked("Cut the seal of {button}."),
}
_DONE = {
    PUSHED: marked("Pushed: {button}"),
    PULLED: marked("Pulled: {button}"),
    RELEASED: marked("Released: {button}"),
    _CUT: marked("Seal cut: {button}"),
}


def instruction(act: Event, catalogue: Catalogue, directory: Directory) -> Text:
    return (
        act.instruction(directory)
        if isinstance(act, OfficeAct)
        else _on_the_desk(act, catalogue, directory, _TO_DO)
    )


def description(act: Event, catalogue: Catalogue, directory: Directory) -> Text:
    return (
        act.description(directory)
        if isinstance(act, OfficeAct)
        else _on_the_desk(act, catalogue, directory, _DONE)
    )


def _on_the_desk(
    act: Event, catalogue: Catalogue, directory: Directory, templates: Mapping[str, str]
) -> Text:
    match act:
        case CutSeal(name):
            return say(templates[_CUT], button=directory.legend_of(catalogue[name]))
        case Set(name, position) if position in templates:
            comes_out = catalogue[name].action is Action.LATCHING and position == RELEASED
            return say(
                templates[PULLED if comes_out else position], button=directory.legend_of(catalogue[name])
            )
    return Text.same(as_step(act, catalogue))
