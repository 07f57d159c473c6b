"""A build pack and a proposal are wholly in the language that was asked for."""

import re
from gettext import NullTranslations
from xml.etree import ElementTree

import pytest
from babel.messages.pofile import read_po

from panel.i18n.language import LOCALE, translator
from state_machines.texts import Translator
from tests.support.command import invoke
from tests.support.packs import Page, plan_for, rows_of, tool
from tests.support.wirings import wired
from wiring.buses import boot_settings
from wiring.pack.files import cautions, pack_files
from wiring.pack.marks import letters_lacking
from wiring.proposal_text import proposal_text

SAME_IN_CZECH = {
    "mm",
    "mA",
    "nF",
    "Raspberry",
    "Pi",
    "Microchip",
    "Toshiba",
    "Sharp",
    "Infineon",
    "Omron",
    "Bourns",
}
# With no heartbeat, an inverted output and contact, a self-flashing strobe and a bus of the builder's own.
ODD_WIRING = """
"vnpn.ready" = { pin = "GPIO17", current_ma = 60 }
"vnpn.alarm" = { pin = "U9.A0", invert = true }
"vnpn.mute" = { pin = "GPIO5", invert = true }
"vnpn.strobe" = { pin = "GPIO16", flash = false }
"P1.ready" = "LED2"
"P1.minor" = "LED2, 52"
"P1.road.white" = "LED53"
"vnpn.bell" = "SOUND"
"P1.major" = "GPIO14"
"P1.closed" = "GPIO12"
"""


class Blotted(NullTranslations):
    """Blots out the words of each marked text, but not its blanks. What can still be read is unmarked."""

    def gettext(self, message):
        return re.sub(r"(\{.*?\}|<.*?>)|[A-Za-z]+", lambda match: match[1] or "×", message)

    def ngettext(self, singular, plural, count):
        return self.gettext(plural)


BLOTTED = Translator("xx", Blotted())


def readable_words(text, plan):
    """All but the station's own ids and legends, part numbers, and what must be typed."""
    elements = [*plan.catalogue.values(), *(wire.element for wire in plan.wiring.wires)]
    plates = plan.desk.plates
    own = {
        plan.station_name,
        *plan.unwired,
        plan.wiring.source,
        "pins",
        *boot_settings(plan.wiring),
        *(wire.name for wire in plan.wiring.wires),
        *(" ".join(element.legend.split()) for element in elements),
        *(group.label for group in plan.catalogue.groups.values()),
        *(plate.title or plate.id for plate in plates),
        *(line for plate in plates for legend in plate.legends for line in legend.lines),
    }
    present = [each for each in own if each and each in text] or [plan.station_name]
    whole = "|".join(map(re.escape, sorted(present, key=len, reverse=True)))
    left = re.sub(rf"(?<!\w)({whole})(?!\w)", " ", text)
    return set(re.findall(r"\b[A-Za-z]*[a-z]{2}\b", left)) - SAME_IN_CZECH


def shown_in(name, content):
    if name.endswith(".html"):
        return Page(re.sub("<style>.*</style>", "", content.decode(), flags=re.DOTALL)).text
    if name.endswith(".csv"):
        return "\n".join(cell for row in rows_of(content) for cell in row.values())
    if name.endswith(".svg"):
        return "\n".join(ElementTree.fromstring(content).itertext())
    return tool("pdftotext", "-raw", "-", "-", input=content).stdout.decode()


@pytest.mark.parametrize("case", ["lhota", "field inputs", "odd wiring"])
def test_no_english_is_left_unmarked_in_a_pack(case, tmp_path):
    if case == "lhota":
        plan = plan_for("lhota", field_inputs=["*.local"])
    elif case == "field inputs":
        plan = plan_for("trainer", field_inputs=["*"])
    else:
        plan = plan_for("trainer", wired(tmp_path, ODD_WIRING, expanders=9))
    files = pack_files(plan, list(cautions(plan)), BLOTTED)
    shown = {name: shown_in(name, content) for name, content in files.items()}
    assert all("×" in text for text in shown.values())
    left = {name: readable_words(text, plan) for name, text in shown.items()}
    # A sheet's edge may cut a legend in two.
    legends = " ".join(line for plate in plan.desk.plates for each in plate.legends for line in each.lines)
    left["faceplate.pdf"] = {word for word in left["faceplate.pdf"] if word not in legends}
    # The summary names the back end as the wiring file does.
    left["index.html"] -= {plan.wiring.backend, plan.wiring.sound_device.device}
    assert {name: words for name, words in left.items() if words} == {}


def test_no_english_is_left_unmarked_in_the_comments_of_a_proposal():
    plan = plan_for("lhota")
    text = proposal_text(plan.station_name, plan.catalogue, plan.wiring, BLOTTED)
    assert readable_words("\n".join(re.findall("#.*", text)), plan) == set()


def test_the_font_has_every_czech_letter_and_all_that_the_catalogue_uses():
    with (LOCALE / "cs" / "LC_MESSAGES" / "pack.po").open("rb") as file:
        czech = "".join("".join(message.string) for message in read_po(file) if message.id)
    letters = "áčďéěíňóřšťúůýž"
    assert letters_lacking(letters + letters.upper() + czech) == []


def test_the_commands_write_czech_with_the_same_pins_file_names_and_csv_headers(tmp_path):
    written = {}
    for language in ("en", "cs"):
        wiring, folder = tmp_path / f"{language}.toml", tmp_path / language
        assert invoke("wiring", "propose", "vnpn-box", "-o", wiring, "--language", language).exit_code == 0
        result = invoke(
            "wiring", "pack", "vnpn-box", "--wiring", wiring, "-o", folder, "--language", language
        )
        written[language] = (
            re.sub("#.*", "", wiring.read_text(encoding="utf-8")),
            sorted(path.name for path in folder.iterdir()),
            [list(rows_of(path.read_bytes())[0]) for path in sorted(folder.glob("*.csv"))],
        )
    assert written["cs"] == written["en"]
    assert result.stdout.startswith("Zapsáno 20 souborů.")
    assert wiring.read_text(encoding="utf-8").startswith("# Zapojení stanice Skříňka VNPN.")
    page = (folder / "index.html").read_text(encoding="utf-8")
    assert '<html lang="cs">' in page
    assert "Budič odebírá ze svého pinu 1,4 mA" in page


def test_the_czech_page_has_the_same_tags_and_links():
    plan = plan_for("trainer")
    english, czech = (
        re.findall(
            r'<(/?\w+(?: href="[^"]*")?)', pack_files(plan, (), translator(each))["index.html"].decode()
        )
        for each in ("en", "cs")
    )
    assert czech == english
