"""What the journal says of failed hardware, in both languages."""

import pytest

from hw.backends import open_header
from hw.device import DeviceError, Lines
from hw.mcp23017 import Mcp23017, open_bus
from panel.i18n.language import translate
from panel.live.pins import problems
from panel.live.pins.tester import open_tester
from tests.support.command import invoke
from tests.support.mcp23017 import FakeI2c
from tests.support.pigpiod import Pigpiod
from tests.support.wirings import wired, wiring_file


@pytest.fixture
def wiring(tmp_path):
    return wired(tmp_path, '"vnpn.mute" = "GPIO6"\n"vnpn.ready" = "U1.A0"', expanders=1, backend="pigpio")


def test_a_lost_expander(wiring, monkeypatch):
    FakeI2c().install(monkeypatch).add(0x20).unplug()
    with pytest.raises(DeviceError) as raised:
        Mcp23017(Lines(), 0x20, lambda: open_bus(1)).open()
    text = problems.lost(wiring, "U1", raised.value).text
    assert text == f"Expander U1 (I2C 1, 0x20) is lost. {raised.value}"
    assert translate(text, "cs") == (
        "Ztráta spojení s expandérem U1 (I2C 1, 0x20). Neodpovídá: chyba přenosu na straně zařízení. "
        "Zkontrolujte jeho napájení a sběrnici I2C: vodiče SDA a SCL a adresové propojky."
    )


def test_a_lost_header(wiring, monkeypatch):
    with Pigpiod() as daemon:
        daemon.install(monkeypatch)
        header = open_header("pigpio", Lines())
        daemon.drop()
        with pytest.raises(DeviceError) as raised:
            header.read()
        header.close()
    text = problems.lost(wiring, "", raised.value).text
    assert text == f"The header's pins are lost. {raised.value}"
    czech = translate(text, "cs")
    assert czech.startswith(
        "Ztráta spojení s piny GPIO (pigpio). Jejich vstupy nelze číst. Démon pigpiod na "
    )
    assert "přerušil spojení. Spusťte jej" in czech


def test_a_faulty_input(wiring):
    (wire,) = wiring.inputs
    assert [translate(problem(wire).text, "cs") for problem in (problems.chatters, problems.stuck)] == [
        "Vstup vnpn.mute na pinu GPIO6 kmitá. Zkontrolujte kontakt a vedení.",
        "Vstup vnpn.mute na pinu GPIO6 je aktivní příliš dlouho. Zkontrolujte, zda neuvízl.",
    ]


def test_what_hw_logs_can_be_translated(tmp_path, monkeypatch, caplog):
    chip = FakeI2c().install(monkeypatch).add(0x20)
    with open_tester(wired(tmp_path, '"vnpn.ready" = "U1.A0"', expanders=1)):
        chip.unplug()
    (record,) = caplog.records
    assert translate(record.msg, "cs").startswith(
        "Výstupy se nepodařilo vypnout: expandér U1 (I2C 1, 0x20). Neodp"
    )


def test_off_warns_and_fails_in_czech(tmp_path, monkeypatch):
    FakeI2c().install(monkeypatch).add(0x20).unplug()
    path = wiring_file(tmp_path, '"L.sensor_a" = "U1.A0"', expanders=1)
    result = invoke("off", "vnpn-box", "--wiring", path, "--language", "cs")
    warning, error = result.stderr.splitlines()
    assert warning.startswith("varování: ")
    assert warning.endswith("Použijte konektor GPIO s ovladačem lgpio nebo pigpio.")
    assert f"{path}: expandér U1 (I2C 1, 0x20): Neodpovídá: " in error
    assert result.exit_code == 3
