import subprocess
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from panel.station.builder import build_station
from state_machines.elements import FIELD_INPUTS, Kind
from tests.support.command import COMMAND, invoke
from tests.support.packs import EVERY_STATION, station_file
from tests.support.stations import described
from wiring.buses import boot_settings, buses_of
from wiring.checks import check_wiring
from wiring.desk.layout import desk_elements
from wiring.errors import BadInputError
from wiring.file import load_wiring
from wiring.proposal import propose
from wiring.proposal_text import proposal_text


def catalogue_of(name):
    return build_station(station_file(name)).catalogue


def crossings(count):
    return "".join(f'[[crossing]]\nid = "P{n}"\ntype = "new"\n' for n in range(count))


def pins(wiring):
    return {wire.name: str(wire.pin) for wire in wiring.wires}


@pytest.mark.parametrize("name", EVERY_STATION)
def test_the_file_reads_back_with_no_warning_and_wires_the_whole_desk(name, tmp_path):
    catalogue = catalogue_of(name)
    proposed = propose(catalogue)
    path = tmp_path / "wiring.toml"
    path.write_text(proposal_text('A "name" \\', catalogue, proposed), encoding="utf-8")
    wiring = load_wiring(path, catalogue)
    assert check_wiring(wiring) == []
    assert pins(wiring) == pins(proposed)
    wired = {wire.element.id for wire in wiring.wires}
    assert wired >= {element.id for element in desk_elements(catalogue) if element.kind is not Kind.SEAL}
    outputs = {each.id for each in catalogue.values() if each.is_output and not each.shown_by}
    assert outputs - wired == {name for name in outputs if ".far." in name}
    assert not any(wire.element.kind in FIELD_INPUTS for wire in wiring.wires)


@settings(max_examples=25)
@given(st.integers(0, 5), st.integers(0, 12), st.booleans(), st.booleans())
def test_any_station_that_fits_passes_the_checks(throats, crossing_count, field, heartbeat):
    text = "".join(f'[[vnpn.throat]]\nid = "t{n}"\nplaces = ["S{n}", "L{n}"]\n' for n in range(throats))
    catalogue = build_station(
        described(text + crossings(crossing_count if not field else crossing_count // 2))
    ).catalogue
    wiring = propose(catalogue, ["*"] if field and catalogue else [], heartbeat)
    assert all("will miss a fast wheel" in warning for warning in check_wiring(wiring))
    assert len(wiring.by_pin()) == len(wiring.wires)
    assert None not in buses_of(wiring).values()
    for wire in wiring.wires:
        if wire.name.endswith("sensor_a"):
            assert pins(wiring)[wire.name[:-1] + "b"].startswith(wire.pin.device or "GPIO")


def test_the_sounder_and_the_first_siren_take_the_pwm_channels_and_the_rest_make_their_own_pitch():
    wires = {wire.name: wire for wire in propose(catalogue_of("trainer")).wires}
    assert str(wires["vnpn.sounder"].pin) == "GPIO12"
    assert str(wires["vnpn.west.siren"].pin) == "GPIO13"
    assert [name for name, wire in wires.items() if not wire.tone] == ["vnpn.east.siren"]


def test_a_small_box_needs_no_expander_even_with_its_sensors():
    wiring = propose(catalogue_of("vnpn-box"), ["*.sensor_*", "*.route"])
    assert wiring.expanders == {}
    assert {"L.sensor_a", "S1.sensor_b", "S1.route"} <= set(pins(wiring))
    assert "L.fault" not in pins(wiring)


def test_a_ninth_chip_goes_on_a_second_bus_whose_pins_stay_free():
    wiring = propose(build_station(described(crossings(7))).catalogue)
    places = [(chip.bus, chip.address) for chip in wiring.expanders.values()]
    assert places[:9] == [*((1, address) for address in range(0x20, 0x28)), (3, 0x20)]
    assert {"GPIO2", "GPIO3", "GPIO4", "GPIO5"}.isdisjoint(pins(wiring).values())
    assert boot_settings(wiring) == [
        "dtoverlay=",
        "dtparam=i2c_arm=on",
        "dtparam=i2c_arm_baudrate=400000",
        "dtoverlay=i2c-gpio,bus=3,i2c_gpio_sda=4,i2c_gpio_scl=5",
    ]


def test_the_largest_proposal_keeps_every_bus_clear():
    wiring = propose(build_station(described(crossings(21))).catalogue)
    assert buses_of(wiring) == {1: (2, 3), 3: (4, 5), 5: (6, 7), 7: (8, 9)}
    assert check_wiring(wiring) == []


def test_a_station_too_large_is_told_so():
    with pytest.raises(BadInputError, match=r"would take \d+ expanders.*fewer parts"):
        propose(build_station(described(crossings(30))).catalogue)


def test_inputs_that_the_station_derives_are_never_wired():
    catalogue = catalogue_of("lhota")
    wiring = propose(catalogue, ["*"])
    assert any(wire.element.kind is Kind.FAULT for wire in wiring.wires)
    assert not any(wire.element.derived for wire in wiring.wires)
    with pytest.raises(BadInputError, match="own interlocking"):
        propose(catalogue, ["L.route"])


def test_a_misspelt_field_input_gets_the_nearest():
    result = invoke("wiring", "propose", "vnpn-box", "--field", "L.sensr_a")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Did you mean 'L.sensor_a'?" in result.stderr


def test_the_command_prints_nothing_but_the_file():
    result = invoke("wiring", "propose", "vnpn-box", "--no-heartbeat", "--field", "L")
    assert {"vnpn.ready", "L.fault"} <= set(wired := tomllib.loads(result.stdout)["pins"])
    assert {"panel.heartbeat", "S1.fault"}.isdisjoint(wired)


def test_a_full_disk_is_exit_3_and_no_traceback():
    with Path("/dev/full").open("w") as full:
        result = subprocess.run(
            [COMMAND, "wiring", "propose", "vnpn-box"],
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
            check=False,
        )
    assert result.returncode == 3
    assert len(result.stderr.splitlines()) == 1


def test_a_file_is_replaced_only_when_asked(tmp_path):
    path = tmp_path / "můj pult.toml"
    path.write_text("mine")
    refused = invoke("wiring", "propose", "trainer", "-o", path)
    assert (refused.exit_code, path.read_text()) == (2, "mine")
    assert "--force" in refused.stderr
    assert invoke("wiring", "propose", "trainer", "-o", path, "--force").exit_code == 0
    assert invoke("check", "trainer", "--wiring", path).exit_code == 0
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("output", [".", "file/below", "x" * 300])
def test_an_output_that_cannot_be_a_file_is_bad_input(output, tmp_path):
    (tmp_path / "file").touch()
    assert invoke("wiring", "propose", "trainer", "-o", tmp_path / output, "--force").exit_code == 2
