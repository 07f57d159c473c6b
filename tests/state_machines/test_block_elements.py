"""What each type of block is fitted with (Z1 13.1.4, 13.1.5, 14.1.4 to 14.1.9)."""

from pathlib import Path

import pytest

from state_machines.elements import Action, Colour, Kind
from tests.support.stations import powered

LAMPS = {
    "free": ("Volnost tratě", Colour.WHITE),
    "received": ("Příjem souhlasu", Colour.GREEN),
    "given": ("Udělení souhlasu", Colour.RED),
}
CONSENT = {"consent": ("Traťový souhlas", Action.PUSH_PULL)}
GRANT = {"grant": ("Udělení souhlasu", Action.PUSH)}
RESET = {"block_reset": ("Rušení blokové podmínky", Action.PUSH)}
MUTE = {"mute": ("Vypnutí zvonku předhlášky", Action.PUSH)}
RPB = CONSENT | {
    "clear_back": ("Udělení odhlášky", Action.PULL),
    "clear_back_lamp": ("Výzva k udělení odhlášky", Colour.WHITE),
}
AH83 = GRANT | RESET | {"request": ("Žádost o souhlas", Action.PUSH)}
AH88 = GRANT | RESET | {"request": ("Žádost o souhlas", Action.PUSH_PULL)}
BAN = {"no_departure": ("Zákaz odjezdu", Action.LATCHING), "no_departure_lamp": ("Zákaz odjezdu", Colour.RED)}


@pytest.mark.parametrize(
    ("working", "plain", "fitted"),
    [
        ("rpb", RPB, RPB | {"tail": ("Konec vlaku", Action.PUSH)}),
        ("ah83", AH83, CONSENT | RESET | MUTE),
        ("ah88", AH88, AH88 | MUTE | BAN),
    ],
)
def test_both_ends_have_the_same_lamps_and_buttons_with_one_counter_and_no_seal(working, plain, fitted):
    catalogue = powered(Path(__file__).parents[1] / "scenarios/line" / working / "station.toml").catalogue
    for end, own in {"W": plain, "W.far": plain, "E": fitted, "E.far": fitted}.items():
        found = {
            name: each
            for each in catalogue.values()
            if each.role.startswith("line.") and each.kind in (Kind.LAMP, Kind.BUTTON)
            if each.id == f"{end}.{(name := each.id.rpartition('.')[2])}" and name not in ("exit", "arrival")
        }
        assert {name: (it.legend, it.action or it.colour) for name, it in found.items()} == LAMPS | own
        assert {name for name, it in found.items() if it.counted} == own.keys() & RESET.keys()
        assert not any(it.sealed for it in found.values())
