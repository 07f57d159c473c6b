"""The words in which the walk asks, and the terminal that it asks on."""

from collections.abc import Collection, Mapping

import click

from panel.commissioning.selftest.results import where
from state_machines.elements import MINUS, OCCUPIED, PLUS, PULLED, PUSHED, Kind
from wiring.errors import suggest
from wiring.model import Wire

_EFFECTS = {
    Kind.BELL: "Does it ring?",
    Kind.SOUNDER: "Does it sound? It starts softly.",
    Kind.SIREN: "Does it sound?",
    Kind.STROBE: "Does it flash?",
    Kind.CONTACT: "Is the contact closed?",
    Kind.COUNTER: "Did it count one?",
}
_MOVEMENTS = {PUSHED: "Push", PULLED: "Pull", PLUS: "Turn to +", MINUS: "Turn to −", OCCUPIED: "Occupy"}


def what_should_happen(wire: Wire) -> str:
    lamp = f"Is it lit {wire.element.colour}?" if wire.element.colour else "Is it lit?"
    return f"{_named(wire)}. {_EFFECTS.get(wire.element.kind, lamp)}"


def how_to_operate(wire: Wire) -> str:
    of_a_contact = "Open the contact of" if wire.active_level else "Close the contact of"
    return f"{_MOVEMENTS.get(wire.terminal.position, of_a_contact)} {_named(wire)}."


def _named(wire: Wire) -> str:
    legend = " ".join(wire.element.legend.split())
    return f"{wire.name}{f' „{legend}“' if legend else ''} on {where(wire)}"


class AtTheKeyboard:
    """No answer is a default: a key held down must not pass a panel."""

    def tell(self, text: str) -> None:
        click.echo(text)

    def choose(self, question: str, answers: Mapping[str, str]) -> str:
        click.echo(question)
        menu = "  " + ", ".join(f"[{key}] {meaning}" for key, meaning in answers.items())
        spellings = {meaning: key for key, meaning in answers.items()} | {"no": "n", "yes": "y"}
        while True:
            typed = str(click.prompt(menu)).strip().lower()
            if (answer := spellings.get(typed, typed)) in answers:
                return answer

    def pick(self, question: str, names: Collection[str]) -> str | None:
        while typed := str(
            click.prompt(f"  {question} (its id, or ? for a list)", default="", show_default=False)
        ).strip():
            if typed in names:
                return typed
            click.echo(f"  {', '.join(names) if typed == '?' else suggest(typed, names)}")
        return None
