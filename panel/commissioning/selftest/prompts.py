"""The words in which the walk asks, and the terminal that it asks on."""

import unicodedata
from collections.abc import Collection, Mapping

import click

from panel.commissioning.selftest.results import located
from state_machines.elements import MINUS, OCCUPIED, PLUS, PULLED, PUSHED, RIGHT, Colour, Guard, Kind
from state_machines.texts import ENGLISH, Text, Translator, joined, say
from wiring.errors import suggest
from wiring.model import Wire

YES, NO, NOTHING, SKIP = say("yes"), say("no"), say("nothing"), say("skip")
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
    Colour.ORANGE: say("Is it lit orange?"),
    Colour.BLUE: say("Is it lit blue?"),
}
_MOVEMENTS = {
    PUSHED: say("Push {wire}."),
    PULLED: say("Pull {wire}."),
    PLUS: say("Turn to + {wire}."),
    MINUS: say("Turn to − {wire}."),
    RIGHT: say("Turn to the right {wire}."),
    OCCUPIED: say("Occupy {wire}."),
}
_GUARDED_MOVEMENTS = {
    Guard.LOCK: say("Turn the key of {wire}, or unlock and push it."),
    Guard.COVER: say("Lift the cover, and push {wire}."),
}
_OPEN, _CLOSE = say("Open the contact of {wire}."), say("Close the contact of {wire}.")


def what_should_happen(wire: Wire) -> Text:
    question: Text = _EFFECTS.get(wire.element.kind, _LIGHTS[wire.element.colour])
    if wire.element.role == "local_box.hooter":
        question = _EFFECTS[Kind.SIREN]
    if len(wire.leds) > 1:
        question = joined([question, say("Say yes only if all its LEDs are.")])
    return joined([_named(wire), question], ". ")


def how_to_operate(wire: Wire) -> Text:
    if wire.element.guard:
        return _GUARDED_MOVEMENTS[wire.element.guard].filled(wire=_named(wire))
    if wire.element.role == "lock.key_out":
        return say("Take the key out: {wire}.", wire=_named(wire))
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
        menu, spellings = (
            [],
            {_plain(self._translate(NO)): "n", _plain(self._translate(YES)): "y", "no": "n", "yes": "y"},
        )
        for key, meaning in answers.items():
            wording = self._translate(meaning)
            letter = key if wording == meaning else wording[0]
            menu.append(f"[{letter}] {wording}")
            spellings |= dict.fromkeys(map(_plain, (letter, wording, meaning)), key)
        while True:
            typed = _plain(click.prompt("  " + ", ".join(menu)))
            if (answer := spellings.get(typed, typed)) in answers:
                return answer
            self.tell(indented(say("Type one of the letters in brackets, and Enter.")))

    def pick(self, question: Text, names: Collection[str]) -> str | None:
        prompt = self._translate(say("{question} (its id, or ? for a list)", question=question))
        while typed := str(click.prompt(f"  {prompt}", default="", show_default=False)).strip():
            if name := next((each for each in (typed, typed.upper()) if each in names), None):
                return name
            self.tell(indented(", ".join(names) if typed == "?" else suggest(typed, names)))
        return None


def _plain(typed: str) -> str:
    """A Pi's keyboard is often an English one, so accents are optional."""
    return unicodedata.normalize("NFKD", typed).encode("ascii", "ignore").decode().strip().lower()


def indented(text: str) -> Text:
    return joined(["  ", text], "")
