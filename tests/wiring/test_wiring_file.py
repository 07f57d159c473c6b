import re
from pathlib import Path

import pytest

from hw.patterns import Patterns
from panel.live.pins.wiring_option import load_checked_wiring
from state_machines.elements import Action, Catalogue, Element, Kind
from tests.support.wirings import built, wired, wiring_file
from wiring.errors import BadInputError
from wiring.file import load_wiring
from wiring.header import HEADER, PHYSICAL_PIN
from wiring.terminals import terminals_of


def table(wiring):
    return {wire.name: str(wire.pin) for wire in wiring.wires}


def refusal(folder, pins, **options):
    with pytest.raises(BadInputError) as raised:
        wired(folder, pins, **options)
    return str(raised.value)


def test_the_header_agrees_with_gpiozeros():
    from gpiozero.pins.pi import PiBoardInfo

    pins = PiBoardInfo.from_revision(0xC03111).headers["J8"].pins
    assert {position: pin.name for position, pin in pins.items()} == HEADER
    assert sorted(PHYSICAL_PIN) == list(range(28))


def test_the_bundled_box_fits_the_bare_header_with_its_whole_desk(capsys):
    catalogue = built("vnpn-box").catalogue
    wiring = load_checked_wiring("vnpn-box", catalogue)
    needed = {each.id for each in catalogue.values() if each.is_output or each.kind is Kind.BUTTON}
    assert needed <= set(table(wiring))
    assert wiring.summary == "9 inputs and 10 outputs on 19 header pins; back end auto"
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("written", ["GPIO17", "gpio17", "BCM17", "bcm 17", " Gpio 17 ", "GPIO_17"])
def test_a_header_pin_as_people_write_it(tmp_path, written):
    assert table(wired(tmp_path, f'"vnpn.alarm" = "{written}"')) == {"vnpn.alarm": "GPIO17"}


@pytest.mark.parametrize("written", ["U1.B3", "u1.b3", "U1.GPB3", "U1 . B3"])
def test_an_expanders_pin_as_people_write_it(tmp_path, written):
    assert table(wired(tmp_path, f'"vnpn.alarm" = "{written}"', expanders=1)) == {"vnpn.alarm": "U1.B3"}


@pytest.mark.parametrize(
    "pins",
    [
        '"P1.ready" = { pin = "GPIO9", invert = true }\n"P1.1.a" = "GPIO10"',
        'P1.ready = { pin = "GPIO9", invert = true }\nP1.1.a = "GPIO10"',
        'P1.ready.pin = "GPIO9"\nP1.ready.invert = true\nP1."1.a" = "GPIO10"',
        '" P1.ready " = { pin = "GPIO9", invert = true }\n\tP1 . 1 . a\t=\t"GPIO10"  ',
        '[pins.P1]\nready = { pin = "GPIO9", invert = true }\n1.a = "GPIO10"',
    ],
)
def test_dotted_keys_mean_the_same_with_or_without_quotes(tmp_path, pins):
    wiring = wired(tmp_path, pins)
    assert table(wiring) == {"P1.ready": "GPIO9", "P1.1.a": "GPIO10"}
    assert [wire.invert for wire in wiring.wires] == [True, False]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_file_as_windows_saves_it(tmp_path, encoding):
    path = tmp_path / "zapojení pultu.toml"
    path.write_bytes('format = 1\r\n# červená\r\n[pins]\r\nvnpn.alarm = "gpio17"\r\n'.encode(encoding))
    assert table(load_wiring(path, built("trainer").catalogue)) == {"vnpn.alarm": "GPIO17"}


@pytest.mark.parametrize(
    ("pins", "words"),
    [
        ('"vnpn.alarm" = 17', [":4", "vnpn.alarm", "ambiguous", '"GPIO17"', "physical pin 17 is 3V3"]),
        ('"vnpn.alarm" = "11"', [":4", "ambiguous", "physical pin 11 is GPIO17"]),
        ('"vnpn.alarm" = { pin = 40 }', ["ambiguous", "physical pin 40 is GPIO21"]),
        ('"vnpn.alarm" = "BOARD11"', ["physical pin 11 is GPIO17"]),
        ('"vnpn.alarm" = "GPIO28"', [":4", "vnpn.alarm", "GPIO28 does not exist"]),
        ('"vnpn.alarm" = ""', ["is not a pin"]),
        ('"vnpn.alarm" = true', [":4", "wrong type"]),
        ('"vnpn.alarm" = ["GPIO17", "GPIO18"]', ["wrong type"]),
        ('"vnpn.alarm" = “GPIO17”', [":4", "curly quotes"]),
        ('"vnpn.alarm" = GPIO17', [":4", "without quotes"]),
        ('"vnpn.alarm" = "U1.A0"', ["U1.A0", "no expander 'U1'"]),
        ('"vnpn.alram" = "GPIO17"', [":4", "vnpn.alram", "GPIO17", "Did you mean 'vnpn.alarm'?"]),
        ('vnpn.alram = "GPIO17"', [":4", "Did you mean 'vnpn.alarm'?"]),
        ('"P1.road.red" = "GPIO17"', ["'P1.road.red.1' and 'P1.road.red.2'"]),
        ('"P1.open.seal" = "GPIO17"', ["only shown on screen"]),
        ('"vnpn.alarm" = { pin = "GPIO17", inverted = true }', [":4", "Did you mean 'invert'?"]),
        ('"vnpn.alarm" = { pn = "GPIO17" }', ["Did you mean 'pin'?"]),
        ('"vnpn.alarm" = { invert = true }', ["pin", "missing"]),
        ('"vnpn.alarm" = {}', ["missing"]),
        ('"vnpn.alarm" = { pin = "GPIO17", tone = false }', ["'tone' is for a sounder or siren"]),
        ('"vnpn.alarm" = { pin = "GPIO17", flash = false }', ["'flash' is for a strobe"]),
        ('vnpn.acknowledge = "GPIO5"\nvnpn.acknowledge.count = "GPIO9"', [":5", "collides", "quotes"]),
        ('vnpn.acknowledge.count = "GPIO9"\nvnpn.acknowledge = "GPIO5"', [":5", "collides", "quotes"]),
        ('"vnpn.alarm" = "GPIO17"\nvnpn.alarm = "GPIO9"', [":5", "given twice"]),
        ('vnpn.alarm = "GPIO17"\n"vnpn.alarm" = "GPIO9"', [":4", "given twice"]),
        ("[sounder]\nmax_db = 6", ["sounder.max_db"]),
        ("[sounder]\nmax_db = -41", ["sounder.max_db"]),
        ("[siren]\nperiod = 2", ["siren.period", "take 2.5 s"]),
        ("[expanders.U1]\naddress = 20", ["0x14", "0x20 to 0x27"]),
        ('[expanders.U1]\naddress = 0x20\nchip = "pcf8574"', ["mcp23017"]),
        ("[expanders.U1]\naddress = 0x20\n[expanders.U2]\naddress = 0x20", [":7", "U2 and U1 both"]),
        ("[expanders.U1]\naddress = 0x20\n[expanders.u1]\naddress = 0x21", ["only in case"]),
        ('[expanders.""]\naddress = 0x20', ["cannot be an expander's name"]),
        ("a." * 900 + 'b = "GPIO1"', ["no such key"]),
        ("\n".join(f'x{index} = "GPIO1"' for index in range(2001)), ["limit of 2000"]),
        ("\n".join(f"[expanders.U{index}]\naddress = 32" for index in range(65)), ["over 64"]),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_a_slip_is_named_with_its_line_and_remedy(tmp_path, pins, words):
    message = refusal(tmp_path, pins)
    assert [word for word in words if word not in message] == [], message


@pytest.mark.parametrize("pin", ["U1.A8", "U1.C0", "U1.7"])
def test_an_expander_has_only_its_sixteen_pins(tmp_path, pin):
    assert f"'{pin}' does not exist" in refusal(tmp_path, f'"vnpn.alarm" = "{pin}"', expanders=1)


def test_an_unknown_back_end_lists_the_known(tmp_path):
    assert "'lgpio'" in refusal(tmp_path, "", backend="native")


def test_polarity(tmp_path):
    pins = """
        "vnpn.alarm" = "GPIO9"
        "vnpn.mute" = "GPIO10"
        "L.fault" = "GPIO11"
        "P1.1.a" = "GPIO12"
    """
    assert [wire.active_level for wire in wired(tmp_path, pins).wires] == [True, False, True, True]
    inverted = pins.replace('"GPIO', '{ invert = true, pin = "GPIO').replace('"\n', '" }\n')
    assert [wire.active_level for wire in wired(tmp_path, inverted).wires] == [False, True, False, False]


def test_the_sounds_are_settings(tmp_path):
    assert wired(tmp_path, "").patterns == Patterns()
    settings = "[sounder]\nmax_db = -12\n[siren]\ntones = 2\ntone_length = 1\ngap = 0.25\nperiod = 4"
    patterns = wired(tmp_path, settings).patterns
    assert patterns.sounder.max_db == -12
    assert (patterns.siren.pulses, patterns.siren.period_ms) == (((0, 1000), (1250, 2250)), 4000)


def test_a_three_position_control_has_two_contacts(tmp_path):
    catalogue = Catalogue(
        [
            Element("L.start", Kind.BUTTON, action=Action.PUSH_PULL),
            Element("1", Kind.BUTTON, action=Action.SWITCH),
        ]
    )
    positions = {name: each.position for name, each in terminals_of(catalogue).items() if each.is_input}
    assert positions == {
        "L.start.push": "pushed",
        "L.start.pull": "pulled",
        "1.plus": "plus",
        "1.minus": "minus",
    }
    with pytest.raises(BadInputError, match=r"Wire '1\.plus' and '1\.minus'"):
        load_wiring(wiring_file(tmp_path, '1 = "GPIO9"'), catalogue)


def test_the_manuals_examples_pass_in_silence(tmp_path, capsys):
    page = (Path(__file__).parents[2] / "docs/wiring-file.md").read_text(encoding="utf-8")
    first, *fuller = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    path = tmp_path / "desk.toml"
    for text, expected in ((first, (2, 0)), ("".join(fuller), (13, -12))):
        path.write_text(text, encoding="utf-8")
        wiring = load_checked_wiring(str(path), built("trainer").catalogue)
        assert (len(wiring.wires), wiring.patterns.sounder.max_db) == expected
    assert capsys.readouterr().err == ""

    path.write_text(first.replace("vnpn.alarm", "vnpn.alarn"), encoding="utf-8")
    with pytest.raises(BadInputError) as raised:
        load_checked_wiring(str(path), built("trainer").catalogue)
    assert str(raised.value).replace(str(path), "error: desk.toml") in page


def test_a_misspelt_bundled_name_gets_the_nearest():
    with pytest.raises(BadInputError, match="Did you mean 'vnpn-box'"):
        load_checked_wiring("vnpn-bx", built("vnpn-box").catalogue)
