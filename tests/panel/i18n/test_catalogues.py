import pytest

from panel.i18n import language
from state_machines.texts import say
from tests.tools.texts.catalogues import FOLDER, complaints, files_of, refreshed_catalogues
from tests.tools.texts.marks import PACKAGES, NotLiteralError, marked_texts

HEADER = 'msgid ""\nmsgstr "Language: cs\\nContent-Type: text/plain; charset=utf-8\\n"\n\n'


@pytest.fixture(scope="module")
def catalogues():
    return refreshed_catalogues()


def test_every_marked_text_has_its_czech(catalogues):
    assert list(complaints(catalogues)) == []


def test_the_catalogues_are_fresh(catalogues):
    files = {path: data for area, each in catalogues.items() for path, data in files_of(area, each).items()}
    assert set(FOLDER.iterdir()) == files.keys()
    assert [path.name for path, data in files.items() if path.read_bytes() != data] == [], "run `make texts`"


def test_once_the_catalogues_are_read_no_message_waits_for_the_disk(monkeypatch):
    language.translator.cache_clear()
    language.read_catalogues()
    monkeypatch.setattr(language, "_read", None)
    assert language.translate(say("Fault book"), "cs") == "Záznamník poruch"
    assert language.translate(say("No area has this"), "cs") == "No area has this"


def complaints_about(tmp_path, sources, **czech):
    for package in PACKAGES:
        (tmp_path / package).mkdir()
    for name, source in sources.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(source)
    for area, entries in czech.items():
        (tmp_path / f"{area}.po").write_text(HEADER + entries, encoding="utf-8")
    return list(complaints(refreshed_catalogues(marked_texts(tmp_path), tmp_path)))


@pytest.mark.parametrize(
    ("name", "source", "area"),
    [
        ("state_machines/a.py", 'say("New " "words")', "equipment"),
        ("hw/a.py", 'x = [say("New words")]', "hardware"),
        ("wiring/pack/page/a.html", "{{ t('New words') }}", "pack"),
        ("panel/web/static/desk/a.js", 'const a = `${t("New words")}!`;', "browser"),
    ],
)
def test_a_text_with_no_czech_is_found_in_any_kind_of_file(tmp_path, name, source, area):
    assert complaints_about(tmp_path, {name: source}) == [f"{area}.po: no Czech for 'New words'"]


def test_czech_with_another_blank_is_found(tmp_path):
    czech = 'msgid "Point {name}"\nmsgstr "Výhybka {jméno}"\n'
    found = complaints_about(tmp_path, {"hw/a.py": 'say("Point {name}")'}, hardware=czech)
    assert found == ["hardware.po: the Czech has other blanks than 'Point {name}'"]


def test_a_missing_plural_form_is_found(tmp_path):
    czech = 'msgid "a pin"\nmsgid_plural "pins"\nmsgstr[0] "pin"\nmsgstr[1] "piny"\nmsgstr[2] ""\n'
    found = complaints_about(tmp_path, {"hw/a.py": 'say_counted("a pin", "pins", n)'}, hardware=czech)
    assert found == ["hardware.po: no Czech for ('a pin', 'pins')"]


def test_two_areas_that_disagree_are_found(tmp_path):
    sources = dict.fromkeys(["hw/a.py", "wiring/a.py"], 'say("Wire")')
    czech = {"hardware": 'msgid "Wire"\nmsgstr "Vodič"\n', "wiring": 'msgid "Wire"\nmsgstr "Drát"\n'}
    assert complaints_about(tmp_path, sources, **czech) == [
        "wiring.po: hardware.po has other Czech for 'Wire'"
    ]


@pytest.mark.parametrize("source", ['say(f"Point {name}")', "say(template)", 'say("")'])
def test_a_mark_that_no_translator_would_see_is_refused(tmp_path, source):
    with pytest.raises(NotLiteralError):
        complaints_about(tmp_path, {"hw/a.py": source})
