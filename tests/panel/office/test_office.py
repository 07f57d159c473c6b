import json
import unicodedata
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from panel.office.acts import as_word, is_dispatchers
from panel.office.books import Books, Page
from panel.office.unit import office_of
from panel.office.view import describe_forms, office_view
from panel.scenario.steps import StepReader
from panel.station.builder import build_station
from panel.station.loading import bundled_stations, load_station
from state_machines.unit import StepError
from tests.support.stations import described, powered, run, unworked_text

READER = StepReader(build_station(load_station("lhota")))


def after(steps, station="lhota"):
    station = powered(station)
    run(station, steps)
    return station


def heard(station):
    return [call["text"] for call in office_view(station, "en")["calls"] if call["incoming"]]


def cautions(station, train):
    world = office_of(station).world
    return {**world.waiting, **world.trains}[train].driver.cautions


@pytest.mark.parametrize("name", bundled_stations())
def test_the_office_adds_no_element_and_stores_nothing_unused(name):
    bare, staffed = build_station(load_station(name)), build_station(load_station(name))
    assert bare.power_up() == staffed.power_up()
    assert (bare.snapshot(), bare.memory) == (staffed.snapshot(), staffed.memory)


@pytest.mark.parametrize("station", [*bundled_stations(), described("")], ids=str)
def test_every_form_that_a_station_offers_is_a_dispatchers_step_and_gives_itself_back(station):
    station = powered(station)
    for form in (form for group in describe_forms(station, "cs") for form in group["forms"]):
        words = [
            w if isinstance(w, str) else (w["choices"] or [{"value": "x y"}])[-1]["value"]
            for w in form["words"]
        ]
        (act,) = StepReader(station).parse(" ".join(map(as_word, words))).events
        assert act.form == form["id"]
        assert is_dispatchers(act, station.catalogue)
        assert StepReader(station).parse(act.as_step()).events == (act,)
        station.apply(act, station.now + 1000)
    assert json.dumps(office_view(station, "cs"))


@settings(max_examples=300)
@given(st.text(st.sampled_from(" \"\\#„“'<=;{}é\u0301\xa0\n\t\ufeffa") | st.characters(), max_size=12))
def test_a_users_text_is_refused_or_survives_a_saved_scenario(text):
    try:
        (act,) = READER.parse(f"log note {as_word(text)}").events
    except StepError:
        return
    assert act.text == " ".join(unicodedata.normalize("NFC", text).split())
    assert READER.parse(unicodedata.normalize("NFC", act.as_step())).events == (act,)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("call Dolny failure P1", "Did you mean 'Dolany'?"),
        ("call Dolany", "call PARTY failure EQUIPMENT"),
        ("log note two words", 'in "quotes"'),
        ("measures issue L", "Use one of: P1, P2."),
        ('handover ""', "empty"),
        (f"log note {'x' * 501}", "limit of 500"),
        ("maintainer", "maintainer EQUIPMENT"),
    ],
    ids=lambda each: each[:24],
)
def test_a_bad_step_says_how_to_write_it(line, message):
    with pytest.raises(StepError) as error:
        READER.parse(line)
    assert message in str(error.value)


def test_keywords_and_choices_take_any_case():
    assert READER.parse("CALL dolany Failure p1") == READER.parse("call Dolany failure P1")


@pytest.mark.parametrize(
    "line",
    [
        "fault P1.fault.major",
        "maintainer P1",
        "reseal P1.open",
        "general_stop",
        "turn 2.local plus",
        "restart",
        "together P1.close=pushed P1.1.a=occupied",
    ],
)
def test_staging_is_not_the_dispatchers(line):
    assert not is_dispatchers(READER.parse(line).events[0], powered("lhota").catalogue)


def test_a_driver_who_is_braking_calls_back_and_one_without_radio_is_silent():
    station = after("train A from TU1; train B from TU2 radio=none; wait 10s; radio A stop; radio B report")
    assert heard(station) == ["I am braking, and will call you when I stand.", "(No answer.)"]
    run(station, "wait 1min")
    assert heard(station)[-1] == "I am standing on line TU1."


def test_each_train_gets_order_op_from_whoever_can_still_reach_it():
    station = after(
        "train Gone from TU1; train Next from TU1; train Ours at S1; train Through from TU2;"
        "measures issue P1; call Horky failure P1"
    )
    assert [name for name in ("Gone", "Next", "Ours", "Through") if cautions(station, name)] == [
        "Ours",
        "Through",
    ]
    run(station, "call Dolany failure P1")
    assert (cautions(station, "Gone"), cautions(station, "Next")) == (set(), {"P1"})
    run(station, "radio Gone caution P1; measures lift P1; call Dolany working P1")
    assert [name for name in ("Gone", "Next", "Ours", "Through") if cautions(station, name)] == ["Gone"]


def test_measures_do_not_reach_a_train_that_has_left():
    station = after(
        "train A at S1; tap S1.train; tap TU1.end; wait 55s; expect field.trains A:TU1; measures issue P1"
    )
    assert cautions(station, "A") == set()


def test_asking_gets_the_truth_and_not_the_lamp():
    station = after("fault V1.fault; ask clear V1; wait 20s; train A from TU1; ask clear P1; ask clear TU2")
    assert [text.split(".")[0] for text in heard(station)] == [
        "I will go and look",
        "Section V1 is clear",
        "The track at crossing P1 is not clear",
        "Line TU2 is clear",
    ]


def test_the_fault_book_has_both_pages_with_seals_and_who_was_told():
    station = after(
        "fault P1.1.fault.a; tap P1.open; call Dolany failure P1; call maintainer failure P1;"
        'book failure P1 "road blocked"; wait 5min'
    )
    (entry,) = office_view(station, "en")["fault_book"]
    assert entry["number"] == "1/2026"
    assert (
        entry["left"]["text"]
        == "Failure: crossing P1. Seal broken: Otevřeno (P1). Told: Dolany, the maintainer."
    )
    assert (entry["left"]["remark"], entry["right"]) == ("road blocked", None)
    run(station, "wait 1min; fault P1.fault.major; call Horky failure P1; book failure P1")
    first, second = office_view(station, "cs")["fault_book"]
    assert first["right"]["text"].endswith("Obnovena plomba: Otevřeno (P1).")
    assert second["left"]["text"] == "Porucha: přejezd P1. Zpraveni: Horky."


def test_the_maintainer_cannot_end_a_wired_fault_and_says_so():
    station = build_station(load_station("trainer"))
    station.power_up(found={"P1.fault.major": "on"})
    run(station, "call maintainer failure P1; book failure P1; wait 1h; expect P1.major on")
    assert heard(station)[-1] == "I cannot put crossing P1 right from here. The fault lasts."
    assert office_view(station, "en")["fault_book"][0]["right"] is None


@pytest.mark.parametrize(
    ("fault", "equipment", "cause"),
    [("P1.1.fault.a", "P1", "porucha úseku a"), ("L1.fault", "vnpn", "Porucha detekčního prvku VNPN (L1)")],
)
def test_the_maintainer_writes_the_cause_in_words(fault, equipment, cause):
    station = after(
        f"fault {fault}; call maintainer failure {equipment}; book failure {equipment}; wait 10min"
    )
    assert office_view(station, "cs")["fault_book"][0]["right"]["text"].startswith(f"Příčina: {cause}.")


def test_a_handover_lists_all_counters_and_missing_seals_and_changes_the_name():
    station = after(
        'tap P2.open; tap P1.open; measures issue P1; handover "Nová směna"; log note x', "trainer"
    )
    _, handover, note = office_view(station, "en")["log"]
    counters = [each for each in station.catalogue.values() if each.counted]
    assert all(each.legend in handover["text"] for each in counters)
    for part in ("Nouzové otevření (P2): 1;", "Seals missing: Otevřeno (P1).", "in force: P1."):
        assert part in handover["text"]
    assert (handover["name"], note["name"]) == ("Dispatcher on duty", "Nová směna")


def test_books_and_measures_come_back_and_old_entries_are_never_stored_again():
    first = after("book failure P1; maintainer P1; wait 1min; book defect P2; measures issue P2; restart")
    second = build_station(load_station("lhota"))
    second.power_up(first.now, first.memory)
    for key in ("fault_book", "log", "measures"):
        assert office_view(second, "cs")[key] == office_view(first, "cs")[key] != []
    run(second, "log note x")
    assert [key for key in second.take_unsaved() if key.startswith("office.")] == ["office.log.2"]


def test_fault_numbers_start_again_each_year():
    books = Books({})
    for year in (2026, 2026, 2027):
        books.enter_fault(Page(datetime(year, 1, 1), "x", "y"))
    assert [fault.number for fault in Books(books.unsaved).faults] == ["1/2026", "2/2026", "1/2027"]


def test_damaged_memory_keeps_its_place_and_never_looks_like_measures_lifted():
    station = build_station(load_station("trainer"))
    station.power_up(0, {"office.log.2": "{", "office.measures": "[]"})
    run(station, "log note x")
    view = office_view(station, "en")
    assert ["damaged" in entry["text"] for entry in view["log"]] == [True, True, False]
    assert [each["crossing"] for each in view["measures"]] == ["P1", "P2"]


def test_only_a_failure_gets_a_number_under_2024_and_a_restart_keeps_that():
    station = after(
        "book power P1; book failure P2; book defect P3; book power_back P1; book failure P4", "boxes"
    )
    numbers = ["", "1/2026", "", "", "2/2026"]
    assert [each["number"] for each in office_view(station, "en")["fault_book"]] == numbers
    assert [each.number for each in Books(station.memory).faults] == numbers
    assert office_view(after("book defect 1K"), "en")["fault_book"][0]["number"] == "1/2026"


def test_what_no_lamp_shows_is_reported_once_and_only_while_it_lasts():
    station = after(
        "fault P2.fault.boom; fault P4.fault.boom; wait 10s; repair P4.fault.boom; wait 1min; "
        "fault P3.fault.driver_signal; wait 1min; danger P1 on; danger P1 on; danger P1 off",
        "boxes",
    )
    assert heard(station) == [
        "A car has broken a boom of crossing P2.",
        "A driver tells me that the signal of crossing P3 shows no valid aspect.",
        "A lorry is stuck on crossing P1. Stop the trains!",
        "The lorry has gone, and crossing P1 is free.",
    ]


@pytest.mark.parametrize(
    ("told", "trouble", "reports"),
    [
        ("wait 1s", "fault P3.fault.minor", ["is flashing"]),
        ("wait 1s", "push P3.stop", ["Otevřený přejezd"]),
        ("radio Os1 known P3", "fault P3.fault.minor", []),
        ("radio Os1 known P3", "fault P3.fault.driver_signal", ["no valid aspect"]),
    ],
)
def test_a_driver_reports_his_signal_unless_told_that_the_failure_is_known(told, trouble, reports):
    steps = f"train Os1 from TU2; {told}; tap S.train; tap 1K.end; wait 1min; {trouble}; wait 4min"
    said = [text for text in heard(after(steps, described(unworked_text("podlesi")))) if "signal of" in text]
    assert len(said) == len(reports)
    assert all(words in text for words, text in zip(reports, said, strict=True))


def test_beside_a_drivers_signal_the_neighbour_gives_order_op_only_under_measures():
    told = "call Javorná failure P3; train Os1 from TU1"
    assert cautions(after(told, "podlesi"), "Os1") == set()
    assert cautions(after(f"measures issue P3; {told}", "podlesi"), "Os1") == {"P3"}


def test_the_worker_opens_the_crossing_for_a_minute_once_he_has_consent():
    after(
        "fault P2.1.fault.a; consent open P2; wait 59s; expect P2.opened on; wait 1s; expect P2.opened off",
        "boxes",
    )


def test_each_crossing_is_offered_the_signs_of_its_own_type():
    forms = {form["id"]: form for group in describe_forms(powered("boxes"), "en") for form in group["forms"]}
    signs = forms["call_failure"]["words"][-1]["choices"]

    def offered(crossing):
        return {each["value"][-1]: each["label"] for each in signs if crossing in each["only_for"]}

    assert ["".join(offered(name)) for name in ("P1", "P2", "P4")] == ["bcdefhi", "bcdefghjk", "abcdefghk"]
    assert (offered("P1")["b"], offered("P4")["b"]) == ("L1 and L2 are both dark", "Red is lit")
