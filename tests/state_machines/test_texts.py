import copy
import pickle
from gettext import NullTranslations

import pytest

from panel.i18n.language import translate
from panel.i18n.text import Bilingual, capitalised, in_both
from state_machines.texts import NO_TEXT, Translator, citation, joined, say, say_counted


class Dictionary(NullTranslations):
    def gettext(self, message):
        return {"Lamp {name}": "Světlo {name}", "red": "červené", " and ": " a "}.get(message, message)

    def ngettext(self, singular, plural, count):
        return "{count} kolej" if count == 1 else "{count} koleje" if count < 5 else "{count} kolejí"


CZECH = Translator("cs", Dictionary(), ",")


@pytest.mark.parametrize(
    ("text", "english", "czech"),
    [
        (say("Lamp {name}", name=say("red")), "Lamp red", "Světlo červené"),
        (say("Lamp {name}", name="red"), "Lamp red", "Světlo red"),
        (say("Lamp {name}").filled(name="{name} 1.5"), "Lamp {name} 1.5", "Světlo {name} 1.5"),
        (say("Lamp {name}"), "Lamp {name}", "Světlo {name}"),
        (say("{metres:,.1f} m", metres=1234.56), "1,234.6 m", "1\xa0234,6 m"),
        (joined([say("red"), "red"], say(" and ")), "red and red", "červené a red"),
        (say_counted("{count} track", "{count} tracks", 1), "1 track", "1 kolej"),
        (say_counted("{count} track", "{count} tracks", 5), "5 tracks", "5 kolejí"),
        (Bilingual.of("red", "rudá"), "red", "rudá"),
        ("red", "red", "red"),
        (NO_TEXT, "", ""),
    ],
)
def test_a_text_reads_as_english_and_only_what_is_marked_is_translated(text, english, czech):
    for each in (text, copy.deepcopy(text), pickle.loads(pickle.dumps(text))):
        assert (each, CZECH(each)) == (english, czech)


def test_a_citation_keeps_its_numbers():
    assert translate(citation("Z2/4 art. 2c, T100 annex J"), "cs") == "Z2/4 čl. 2c, T100 příloha J"


def test_a_text_is_stored_in_both_languages():
    assert in_both(capitalised(say("the maintainer"))) == {
        "en": "The maintainer",
        "cs": "Udržující zaměstnanec",
    }
