import pytest

from panel.live.pins.contacts import Contacts
from panel.live.pins.tester import open_tester
from state_machines.elements import Action, Catalogue, Element, Kind
from tests.support.command import PATIENCE, eventually
from tests.support.mcp23017 import FakeI2c
from tests.support.wirings import wired
from wiring.model import Wire
from wiring.pin_names import Pin
from wiring.terminals import terminals_of


def values_after(action, readings):
    """Each reading gives the states of a three-position control's two contacts; None is unknown."""
    element = Element("x", Kind.BUTTON, action=action)
    first, second, _heartbeat = terminals_of(Catalogue([element])).values()
    wires = [Wire(first, Pin("", 9)), Wire(second, Pin("", 10))]
    contacts = Contacts(wires)
    changes = [contacts.learn(zip(wires, reading, strict=True)) for reading in readings]
    return [change.value for each in changes for change in each], contacts.is_contradictory(element)


@pytest.mark.parametrize(
    ("action", "readings", "values"),
    [
        (Action.PUSH_PULL, [(0, 0), (1, 0), (0, 0), (0, 1)], ["released", "pushed", "released", "pulled"]),
        (Action.PUSH_PULL, [(0, 1), (None, None), (0, 1), (0, 0), (0, 1)], ["pulled", "released", "pulled"]),
        (Action.PUSH_PULL, [(None, None), (1, 0)], ["released"]),
        (Action.SWITCH, [(0, 0), (1, 0), (1, 1), (0, 1)], ["centre", "plus", "minus"]),
        (Action.SWITCH, [(0, 1), (None, None), (0, 1)], ["minus"]),
        (Action.SWITCH, [(0, 1), (0, None), (1, 0)], ["minus", "plus"]),
        (Action.SWITCH, [(None, None)], []),
    ],
)
def test_two_contacts_make_one_control(action, readings, values):
    assert values_after(action, readings) == (values, False)


def test_both_contacts_closed_operate_nothing_and_are_noticed():
    assert values_after(Action.PUSH_PULL, [(0, 0), (1, 1)]) == (["released"], True)


def test_the_bench_works_wires_by_name_and_leaves_them_off(tmp_path, monkeypatch):
    chip = FakeI2c().install(monkeypatch).add(0x20)
    pins = '"P1.road.red.2" = "U1.A0"\n"vnpn.mute" = "U1.A1"\n"L.fault" = "U1.A2"'
    with open_tester(wired(tmp_path, pins, expanders=1)) as tester:
        assert (tester.active(), tester.lost(), tester.next_change(0)) == ({"L.fault"}, {}, None)
        tester.switch("P1.road.red.2", True)
        chip.ground(1)
        assert tester.next_change(PATIENCE) == ("vnpn.mute", True)
        eventually(lambda: chip.output(0))
    assert chip.lit() == set()
