"""The words in which the walk asks, and the terminal that it asks on."""

from collections.abc import Collection, Mapping

import click

from panel.commissioning.selftest.results import located
from state_machines.elements import MINUS, OCCUPIED, PLUS, PULLED, PUSHED, Colour, Kind
from state_machines.texts import ENGLISH, Text, Translator, joined, say
from wiring.errors import suggest
from wiring.model import Wire

YES, NO = say("yes"), say("no")
_EFFECTS = {
    Kind.BELL: say("Does it ring?"),
    Kind.SOUNDER: say("Does it sound? It starts softly."),
    Kind.SIREN: say("Does it sound?"),
    Kind.STROBE: say("Does it flash?"),
    Kind.CONTACT: say("Is the contact closed?"),
    Kind.COUNTER: say("Did it count one?"),
}
_LIGHTS = {
    None: say("Is it lit?"),
    Colour.RED: say("Is it lit red?"),
    Colour.GREEN: say("Is it lit green?"),
    Colour.YELLOW: say("Is it lit yellow?"),
    Colour.WHITE: say("Is it lit white?"),
    Colour.BLUE: say("Is it lit blue?"),
}
_MOVEMENTS = {
    PUSHED: say("Push {wire}."),
    PULLED: say("Pull {wire}."),
    PLUS: say("Turn to + {wire}."),
    MINUS: say("Turn to − {wire}."),
    OCCUPIED: say("Occupy {wire}."),
}
_OPEN, _CLOSE = say("Open the contact of {wire}."), say("Close the contact of {wire}.")


def what_should_happen(wire: Wire) -> Text:
    return joined([_named(wire), _EFFECTS.get(wire.element.kind, _LIGHTS[wire.element.colour])], ". ")


def how_to_operate(wire: Wire) -> Text:
    of_a_contact = _OPEN if wire.active_level else _CLOSE
    return _MOVEMENTS.get(wire.terminal.position, of_a_contact).filled(wire=_named(wire))


def _named(wire: Wire) -> Text:
    legend = " ".join(wire.element.legend.split())
    return located(wire, f"{wire.name} „{legend}“" if legend else wire.name)


class AtTheKeyboard:
    """No answer is a default: a key held down must not pass a panel."""

    def __init__(self, translator: Translator = ENGLISH) -> None:
        self._translate = translator

    def tell(self, text: Text) -> None:
        click.echo(self._translate(text))

    def choose(self, question: Text, answers: Mapping[str, Text]) -> str:
        """A translated answer goes by its first letter. The English keys and words work in any language."""
        self.tell(question)
        menu, spellings = [], {self._translate(NO): "n", self._translate(YES): "y", "no": "n", "yes": "y"}
        for key, meaning in answers.items():
            wording = self._translate(meaning)
            letter = key if wording == meaning else wording[0]
            menu.append(f"[{letter}] {wording}")
            spellings |= dict.fromkeys((letter, wording, meaning), key)
        while True:
            typed = str(click.prompt("  " + ", ".join(menu))).strip().lower()
            if (answer := spellings.get(typed, typed)) in answers:
                return answer

    def pick(self, question: Text, names: Collection[str]) -> str | None:
        prompt = self._translate(say("{question} (its id, or ? for a list)", question=question))
        while typed := str(click.prompt(f"  {prompt}", default="", show_default=False)).strip():
            if typed in names:
                return typed
            self.tell(indented(", ".join(names) if typed == "?" else suggest(typed, names)))
        return None


def indented(text: str) -> Text:
    return joined(["  ", text], "")
