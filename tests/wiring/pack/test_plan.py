"""The tables, the parts list and the budget follow from the wiring, and agree."""

from dataclasses import replace

import pytest

from state_machines.elements import Colour, Kind
from tests.support.packs import EVERY_STATION, plan_for
from tests.support.wirings import wired
from wiring.pack import currents, stages
from wiring.pack.chips import driver_chips, pin_chips
from wiring.pack.files import cautions, pack_summary
from wiring.pack.parts_list import parts_list, solder_joints

SMALL_DESK = """
"vnpn.ready" = "GPIO17"
"vnpn.alarm" = "U1.A0"
"vnpn.sounder" = "GPIO12"
"vnpn.bell" = "U1.B7"
"P1.minor_bell" = "U1.B7"
"vnpn.radio_stop" = "U2.A7"
"vnpn.acknowledge" = "U1.B0"
"vnpn.mute" = { pin = "GPIO5", invert = true }
"L.fault" = "GPIO6"
"panel.heartbeat" = "GPIO26"
"""


@pytest.fixture
def small(tmp_path):
    return plan_for("trainer", wired(tmp_path, SMALL_DESK, expanders=2))


def quantities(plan):
    counts = {}
    for item in parts_list(plan):
        counts[item.component.name] = counts.get(item.component.name, 0) + item.quantity
    return counts


def legs(chip):
    return {leg.number: (leg.name, leg.elements, leg.goes_to) for leg in chip.legs}


def test_the_connections_of_a_small_desk_by_physical_pin(small):
    header, first, second = map(legs, pin_chips(small))
    assert header[3] == ("GPIO2", "", "SDA of bus 1")
    assert header[11] == ("GPIO17", "vnpn.ready", "driver 1 pin 1")
    assert header[29] == ("GPIO5", "vnpn.mute", "contact, open while pushed")
    assert header[31] == ("GPIO6", "L.fault", "contact, closed while healthy")
    assert header[37] == ("GPIO26", "panel.heartbeat", "74HC123, then driver 2 pin 5")
    assert first[1] == ("GPB0", "vnpn.acknowledge", "contact, closed while pulled")
    assert first[8] == ("GPB7", "P1.minor_bell, vnpn.bell", "driver 112 pin 8")
    assert first[21] == ("GPA0", "vnpn.alarm", "driver 111 pin 1")
    assert (first[12], first[13]) == (("SCL", "", "header pin 5"), ("SDA", "", "header pin 3"))
    assert [second[number][2] for number in (15, 16, 17)] == ["+3.3 V", "0 V", "0 V"]
    assert second[28][:2] == ("GPA7", "vnpn.radio_stop")
    driver, _, port_a, *_ = map(legs, driver_chips(small))
    assert list(small.drivers) == [1, 2, 111, 112, 121]
    assert driver[1] == ("IN1", "", "header pin 11; 10 kΩ to 0 V")
    assert driver[18] == ("OUT1", "vnpn.ready", "green LED, guarded +12 V")
    assert port_a[18] == ("OUT1", "vnpn.alarm", "red LED")
    assert (driver[9], driver[10]) == (("GND", "", "0 V"), ("COM", "", "leave open"))


def test_the_parts_of_a_small_desk(small):
    expected = {
        "MCP23017": 2,
        "ULN2803A": 5,
        "74HC123": 1,
        "PC817": 1,
        "G5V-1 DC12": 2,
        "1N4007": 4,  # sounder, bell and two relays
        "10 kΩ": 5,  # two inputs of the header, the monostable's input and two resets
        "8 × 10 kΩ": 6,  # five drivers and one port with a contact
        "1 kΩ": 5,  # two LEDs and three inputs
        "100 nF": 4,
        "Bell": 1,
        "LED, green": 1,
        "LED, red": 1,
        "LED holder": 2,
        "Button, latching": 1,
        "Button, momentary pull": 1,
        "Supply 12 V 1 A": 1,
    }
    assert quantities(small).items() >= expected.items()
    assert "IRF9540N" not in quantities(small)


def test_the_budget_of_a_small_desk(small):
    assert currents.supply_total_ma(small) == 2 * 10 + 110 + 150 + 2 * 13
    draws = {draw.what: round(draw.milliamps, 1) for draw in currents.limited_draws(small)}
    assert draws["Output pins of the header: 3"] == 4.2
    assert draws["3.3 V from the Pi, in all"] == round(6 * 1.4 + 3 * 0.4 + 2, 1)
    assert (draws["Fuse FG"], draws["Fuse F0"], draws["Fuse F11"]) == (10, 110 + 13, 10 + 150)
    assert list(cautions(small)) == []


@pytest.mark.parametrize("name", EVERY_STATION)
def test_a_proposal_can_be_built_within_every_limit(name):
    plan = plan_for(name, field_inputs=["*.local"] if name in ("lhota", "podlesi", "brezina") else [])
    assert list(cautions(plan)) == []
    assert plan.unwired == []
    on_pins = [leg.elements for chip in pin_chips(plan) for leg in chip.legs if leg.connection]
    on_drivers = [leg.elements for chip in driver_chips(plan) for leg in chip.legs if leg.connection]
    assert sorted(on_pins) == sorted(wire.name for wire in plan.wiring.wires)
    assert sorted(on_drivers) == sorted(wire.name for wire in plan.wiring.outputs)
    counts = quantities(plan)
    assert counts["ULN2803A"] + counts.get("TBD62083A", 0) == len(driver_chips(plan))
    leds = sum(count for part, count in counts.items() if part.startswith("LED, "))
    assert leds == sum(connection.loads for connection in plan.using(stages.LAMP))
    controls = ("Button", "Switch", "Key switch", "Rotary switch")
    buttons = sum(count for part, count in counts.items() if part.startswith(controls))
    # Those in the field are proposed only on request.
    wanted = (
        (each.site == "desk" and not each.shown_by) or each.id.endswith(".local")
        for each in plan.catalogue.of_kind(Kind.BUTTON)
    )
    assert buttons == sum(wanted)
    total_ma = currents.supply_total_ma(plan)
    assert total_ma == sum(draw.milliamps for draw in currents.supply_draws(plan))
    assert currents.supply_amps(plan) * 1000 >= total_ma * 1.25
    greens = [each for each in plan.using(stages.LAMP) if each.wire.element.colour is Colour.GREEN]
    assert all(each.is_guarded for each in greens)


def test_a_driver_that_would_overheat_gets_another_chip_and_keeps_its_channels(tmp_path):
    bells = [element.id for element in plan_for("trainer").catalogue.of_kind(Kind.BELL)]
    pins = "\n".join(f'"{bell}" = "U1.A{bit}"' for bit, bell in enumerate(bells))
    plan = plan_for("trainer", wired(tmp_path, pins, expanders=1))
    assert list(plan.drivers[111]) == [(111, channel) for channel in range(1, 9)]
    assert (quantities(plan)["TBD62083A"], "ULN2803A" in quantities(plan)) == (1, False)
    assert "TBD62083A" in driver_chips(plan)[0].note
    assert list(pack_summary(plan))[1].endswith("would overheat: 111.")
    five = plan_for("trainer", wired(tmp_path, "\n".join(pins.splitlines()[:5]), expanders=1))
    assert five.hot_drivers == []


def test_the_joints_of_a_small_desk(tmp_path):
    plan = plan_for("trainer", wired(tmp_path, '"vnpn.alarm" = "U1.A0"\n"vnpn.mute" = "U1.B0"', expanders=1))
    supply = 2 + 2  # a fuse and the 470 µF
    expander = 8 + 2 + 2 + 2  # its own pins, two ports' pins, its capacitor and its reset
    lamp = 3 + 2 + 2 + 2  # a driver, its network, the resistor and the LED
    button = 2 + 2 + 2  # a network, the resistor and the contact
    assert solder_joints(plan).total() == supply + expander + lamp + button


def test_an_inverted_output_gets_no_driver_that_would_light_it_at_rest(tmp_path):
    plan = plan_for("trainer", wired(tmp_path, '"vnpn.alarm" = { pin = "GPIO17", invert = true }'))
    assert plan.drivers == {}
    assert "vnpn.alarm" in next(cautions(plan))


def test_a_green_lamp_with_no_heartbeat_is_pointed_out(tmp_path):
    plan = plan_for("trainer", wired(tmp_path, '"vnpn.ready" = "GPIO17"'))
    assert not plan.using(stages.LAMP)[0].is_guarded
    assert "panel.heartbeat" in next(cautions(plan))
    assert "vnpn.alarm" in plan.unwired


def test_too_many_leds_on_one_lamp_are_pointed_out(small):
    pin, lamp = next(iter(small.connections.items()))
    plan = replace(small, connections={**small.connections, pin: replace(lamp, loads=21)})
    assert "vnpn.ready: 210 mA is over its 200 mA" in next(cautions(plan))


def test_a_further_bus_gets_pull_ups_and_an_unknown_one_a_caution(tmp_path):
    assert quantities(plan_for("many-crossings"))["2.2 kΩ 0.6 W"] == 2
    plan = plan_for("trainer", wired(tmp_path, '"vnpn.alarm" = "U9.A0"', expanders=9))
    assert "I2C bus 2" in next(cautions(plan))
