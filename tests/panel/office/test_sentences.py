"""The office speaks in whole sentences, with each Czech name in its case."""

import re

import pytest

from panel.i18n.language import translate
from panel.office.acts import OFFICE, OfficeAct
from panel.office.forms import FIELDS, FORMS
from panel.office.unit import office_of
from panel.office.view import office_view
from panel.scenario.steps import StepReader
from panel.station.loading import bundled_stations
from state_machines.texts import Phrase
from tests.support.stations import described, powered, run

# Its ids tell nothing, and two parts of one track bear one label.
ODD = """
[layout]
section = [
  { id = "West", length = 900, track = "0,1 2,1", line = "A" },
  { id = "7", length = 100, track = ["2,1 6,1", "3,1 5,3 6,3"] },
  { id = "Main", length = 400, track = "6,1 10,1", label = "1" },
  { id = "Near", length = 200, track = "6,3 8,3", label = "2" },
  { id = "Far", length = 200, track = "8,3 10,3", label = "2" },
]
point = [{ id = "W", at = "3,1", label = "5" }]
signal = [{ id = "L", type = "entry", from = "West", to = "7" }]
"""


def calls(steps, language, station="lhota"):
    station = powered(station)
    run(station, steps)
    return [call["text"] for call in office_view(station, language)["calls"]]


@pytest.mark.parametrize(
    ("step", "czech", "english"),
    [
        ("failure P1", "Hlásím poruchu přejezdu P1.", "I am reporting a failure of crossing P1."),
        ("failure 3", "Hlásím poruchu výhybky 3.", "I am reporting a failure of point 3."),
        ("failure 1K", "Hlásím poruchu úseku 1K.", "I am reporting a failure of section 1K."),
        ("failure S1", "Hlásím poruchu návěstidla S1.", "I am reporting a failure of signal S1."),
        ("failure vnpn", "Hlásím poruchu VNPN.", "I am reporting a failure of VNPN."),
        ("defect P2", "Hlásím závadu přejezdu P2.", "I am reporting a defect of crossing P2."),
        ("power P2", "Hlásím výpadek sítě u přejezdu P2.", "that the mains is off at crossing P2."),
        ("overrun L1", "Hlásím nedovolené projetí návěstidla L1.", "that signal L1 was passed at danger."),
    ],
)
def test_a_report_says_who_speaks_and_declines_its_subject(step, czech, english):
    assert calls(f"call maintainer {step}", "cs")[0] == f"Zde Lhota. {czech}"
    assert calls(f"call maintainer {step}", "en")[0].endswith(english)


def test_holding_trains_is_the_set_phrase_and_then_the_reason_as_it_was_typed():
    assert calls("call Dolany hold", "cs")[0] == "Zadržte vlaky!"
    assert calls('call Dolany hold "Na trati je {strom}."', "cs")[0] == "Zadržte vlaky! Na trati je {strom}."
    station = powered("lhota")
    run(station, 'call Dolany hold "why"; train A from TU1; expect field.waiting A')


@pytest.mark.parametrize(
    ("steps", "question", "answer"),
    [
        ("ask clear 1K", "Je kolej 1 volná?", "Kolej 1 je volná."),
        ("occupy V1; ask clear V1", "Je úsek V1 volný?", "Úsek V1 není volný."),
        ("ask clear TU2", "Je trať TU2 volná?", "Trať TU2 je volná."),
        ("ask clear P1", "Je kolej u přejezdu P1 volná?", "Kolej u přejezdu P1 je volná."),
    ],
)
def test_clear_agrees_with_the_place(steps, question, answer):
    said = calls(f"{steps}; wait 20s", "cs")
    assert said[0] == question
    assert said[-1].startswith(answer)


def test_a_driver_says_where_he_stands_and_what_he_passed():
    assert calls("train A at S1; radio A report", "cs")[-1] == "Stojím na koleji 1."
    said = calls("train A at L1 driver=start; wait 1min; radio A report", "cs")
    assert said[-1] == "Stojím na výhybce 4. Nedovoleně jsem projel návěstidlo L1."


def test_the_maintainer_takes_the_accusative_and_the_genitive():
    said = calls("fault 3.fault; book failure 3; maintainer 3; wait 1min", "cs")
    assert said[0].startswith("Přezkoušel jsem výhybku 3 ")
    assert said[1] == "Poruchu výhybky 3 jsem v záznamníku odepsal."


def test_the_train_list_is_in_sentences():
    station = powered("lhota")
    run(station, "train A from TU1 track=1K to=TU2; train B at S2")
    assert [each["text"] for each in office_view(station, "cs")["expected"]] == [
        "Jede ze stanice Dolany po trati TU1. Je určen na kolej 1. Pojede do stanice Horky po trati TU2.",
        "Svou jízdu začíná u návěstidla S2.",
    ]


def test_a_number_names_a_track_only_where_it_tells_which_section_is_meant():
    directory = office_of(powered(described(ODD))).directory
    assert [translate(directory.place_of(name), "cs") for name in directory.sections] == [
        "na trati West",
        "v úseku 7",
        "na koleji 1",
        "v úseku Near (2)",
        "v úseku Far (2)",
    ]
    assert translate(directory.place_of("7", by_point=True), "cs") == "na výhybce 5"


@pytest.mark.parametrize("name", bundled_stations())
def test_no_instruction_leaves_a_name_after_a_colon_or_a_blank_open(name):
    directory = office_of(powered(name)).directory
    for form in FORMS.values():
        fields = [FIELDS[word] for word in form.words if word in FIELDS and FIELDS[word].slot == "subject"]
        for subject in fields[0].choices(directory) if fields else [""]:
            czech = translate(OfficeAct(OFFICE, form.id, "control", subject).instruction(directory), "cs")
            assert not re.search("[:{]", czech.replace(str(directory.name_of(subject or "vnpn")), "")), czech


def test_an_instruction_declines_its_subject():
    station = powered("lhota")
    (act,) = StepReader(station).parse("call maintainer failure 3").events
    czech = translate(act.instruction(office_of(station).directory), "cs")
    assert czech == "Ohlaste udržujícímu zaměstnanci poruchu výhybky 3."


def test_a_plain_word_in_a_declined_blank_stays_as_it_is():
    text = Phrase.of("I am reporting a failure of {subject}.", {"subject": "X9"})
    assert translate(text, "cs") == "Hlásím poruchu X9."
