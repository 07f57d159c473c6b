"""The set phrases of D1, word for word in Czech, and when the simulated neighbour speaks them."""

from pathlib import Path

from panel.i18n.language import translate
from panel.office.unit import office_of
from panel.scenario.script import parse_scenario, play
from panel.station.builder import build_station
from panel.station.loading import load_station
from tests.support.line_talk import ENTER, LEAVE, after, heard, said, talk
from tests.support.stations import powered, run
from tests.support.worked_lhota import worked_lhota

OURS, HIS = " Novák.", " Výpravčí."


def test_a_train_of_ours_is_offered_accepted_and_reported():
    station = after(f"train 7841 at S1; offer W 7841 6:01; wait 1min; {LEAVE}; wait 30s; departed W 7841")
    run(station, "ask arrived W 7841; wait 4min")
    assert talk(station) == [
        (False, "Přijmete vlak 7841 s odjezdem ze stanice Střed v 6:01?" + OURS),
        (True, "Ano, přijímám vlak 7841 s odjezdem ze stanice Střed v 6:01." + HIS),
        (False, "Vlak 7841 odjel v 6:01." + OURS),
        (False, "Dojel vlak 7841 do stanice Západ?"),
        (True, "Rozumím."),  # to the departure, 5 s after it
        (True, "Trať obsazena." + HIS),
        (True, "Vlak 7841 ve stanici Západ." + HIS),
        (False, "Vlak 7841 ve stanici Západ. Rozuměl Novák."),
    ]


def test_a_train_of_his_is_offered_accepted_and_reported():
    station = after(f"train 7842 from W; accept W 7842; {ENTER}; wait 6min; arrived W 7842; wait 5s")
    assert talk(station) == [
        (True, "Přijmete vlak 7842 s odjezdem ze stanice Západ v 6:03?" + HIS),
        (False, "Ano, přijímám vlak 7842 s odjezdem ze stanice Západ v 6:03." + OURS),
        (True, "Vlak 7842 odjel v 6:03." + HIS),
        (False, "Vlak 7842 ve stanici Střed." + OURS),
        (True, "Vlak 7842 ve stanici Střed. Rozuměl výpravčí."),
    ]


def test_a_passing_train_a_refusal_and_a_withdrawal():
    station = after('offer W 1 6:05 pass; wait 5s; withdraw W 1 "Má závadu."; wait 5s; neighbour W manual')
    assert heard(station)[0] == "Ano, přijímám vlak 1 s průjezdem ve stanici Střed v 6:05." + HIS
    run(station, 'neighbour W offer 2 6:06; refuse W 2 "Posunujeme, asi 5 minut."')
    assert said(station) == [
        "Přijmete vlak 1 s průjezdem ve stanici Střed v 6:05?" + OURS,
        "Ruším přijetí a předvídaný odjezd vlaku 1. Vlak 1 ze stanice Střed neodjede. Má závadu." + OURS,
        "Nikoliv, čekejte. Posunujeme, asi 5 minut." + OURS,
    ]


def test_predictions_are_unsigned_and_are_repeated():
    station = after("predict W 1 6:05; wait 5s; predict W 3 6:07 pass; wait 5s", "ah88")
    run(station, 'withdraw W 1 "Má závadu."; neighbour W predict 2 6:09; confirm W 2')
    assert talk(station) == [
        (False, "Vlak 1 odjede ze stanice Střed v 6:05."),
        (True, "Vlak 1 odjede ze stanice Střed v 6:05. Rozumí Západ."),
        (False, "Vlak 3 projede ve stanici Střed v 6:07."),
        (True, "Vlak 3 projede ve stanici Střed v 6:07. Rozumí Západ."),
        (False, "Ruším předvídaný odjezd vlaku 1, vlak 1 ze stanice Střed neodjede. Má závadu." + OURS),
        (True, "Vlak 2 odjede ze stanice Západ v 6:09."),
        (False, "Vlak 2 odjede ze stanice Západ v 6:09. Rozumí Střed."),
    ]


def test_accepting_an_offer_acknowledges_the_report_that_came_with_it():
    station = after(f"train 2 from W; accept W 2; {ENTER}; wait 6min; arrived W 2 offer 1 6:08; wait 10s")
    assert talk(station)[-2:] == [
        (False, "Vlak 2 ve stanici Střed, přijmete vlak 1 s odjezdem ze stanice Střed v 6:08?" + OURS),
        (True, "Ano, přijímám vlak 1 s odjezdem ze stanice Střed v 6:08." + HIS),
    ]


def test_changes_of_working():
    station = after("working W telephone; wait 6h; working W block", "ah88")
    run(station, f"train 1 at S1; {LEAVE}; wait 1min; working W telephone")
    assert said(station) == [
        "V 6:00 zavádím mezi stanicemi Střed – Západ telefonické dorozumívání." + OURS,
        "Ve 12:00 obnovena mezi stanicemi Střed – Západ jízda vlaků podle traťového zabezpečovacího zařízení."
        + OURS,
        "Počínaje vlakem 1 zavádím mezi stanicemi Střed – Západ telefonické dorozumívání." + OURS,
    ]


def test_every_hour_has_its_preposition():
    prepositions = ["v"] * 2 + ["ve"] * 3 + ["v"] * 7 + ["ve"] * 3 + ["v"] * 5 + ["ve"] * 4
    station = after("neighbour W manual;" + ";".join(f"offer W 1 {hour}:05" for hour in range(24)))
    assert said(station) == [
        f"Přijmete vlak 1 s odjezdem ze stanice Střed {word} {hour}:05?" + OURS
        for hour, word in enumerate(prepositions)
    ]


def test_he_reports_30_s_after_our_train_has_left_the_layout():
    station = after(f"train 1 at S1; offer W 1 6:01; wait 5s; {LEAVE}; wait 80s; expect field.trains 1:W")
    while station["field.trains"] != "none":
        run(station, "wait 1s")
    run(station, "wait 28s; expect W.agreed running; wait 2s; expect W.agreed free")


def test_he_asks_after_a_train_that_is_3_min_overdue_and_only_once():
    station = after("train 2 from W; accept W 2; wait 7min")  # it leaves at 6:03, and needs over a minute
    question = "Dojel vlak 2 do stanice Střed?"
    assert question not in heard(station)
    run(station, "wait 2min")
    assert heard(station)[-1] == question
    run(station, "wait 20min")
    assert heard(station).count(question) == 1


def test_he_refuses_under_a_possession_and_later_invites_a_new_offer():
    station = after("push W.possession; offer W 1 6:05; wait 5s; expect W.agreed free")
    assert heard(station)[-1].startswith("Nikoliv, čekejte. ")
    run(station, "pull W.possession; wait 10s")
    assert "vlak 1" in heard(station)[-1]


def test_he_withdraws_a_train_that_will_not_run_before_he_offers_another():
    station = after("train 2 from W; accept W 2; train 4 from W; remove 2; wait 10s")
    assert heard(station)[1].startswith("Ruším přijetí a předvídaný odjezd vlaku 2. ")
    assert heard(station)[2].startswith("Přijmete vlak 4 ")


def test_with_the_priority_he_announces_each_change_of_working():
    station = after("fault E.fault.block; train 2 from E; wait 1min; expect E.working telephone", "ah88")
    assert any("zavádím mezi stanicemi Východ – Střed" in each for each in heard(station, "Východ"))
    run(station, "remove 2; book failure E; maintainer E; wait 3min; expect E.working block")
    assert "obnovena mezi stanicemi Východ – Střed" in heard(station, "Východ")[-1]


def test_a_missing_tail_signal_is_told_and_the_crew_checks_the_train():
    station = after(f"train 2 from W tail=missing; accept W 2; {ENTER}; wait 6min; ask complete 2; wait 4min")
    gists = [call.gist.kind for call in office_of(station).switchboard.calls if call.gist]
    assert [kind for kind in gists if not kind.startswith("line")] == ["no_tail", "no_tail", "complete"]


def test_the_words_fit_a_woman_a_typed_reason_and_an_offer_that_was_never_accepted():
    station = powered(worked_lhota("telephone", "ah88"))
    run(station, 'neighbour TU1 manual; handover "Jana Nováková"; offer TU1 7 6:03; withdraw TU1 7 "posun"')
    run(station, "neighbour TU1 arrived 7")
    calls = [translate(call.text, "cs") for call in office_of(station).switchboard.calls]
    assert calls[1].endswith("vlak 7 ze stanice Lhota neodjede. Posun. Nováková.")
    assert calls[-1].endswith("Rozuměla Nováková.")


def test_the_neighbour_objects_to_a_train_that_he_has_not_accepted():
    station = powered(worked_lhota("telephone", "ah88"))
    run(station, "train 7 at S1 to=TU1; tap S1.train; tap TU1.end; wait 60s; departed TU1 7; wait 6s")
    assert any("not accepted train 7" in call.text for call in office_of(station).switchboard.calls)


def test_the_pull_that_ends_a_clash_is_not_said_to_have_done_nothing():
    folder = Path(__file__).parents[2] / "scenarios" / "line" / "rpb"
    station, records = build_station(load_station(folder / "station.toml")), []
    scenario = parse_scenario((folder / "clash.scenario").read_text("utf-8"), station)
    station.power_up()
    play(scenario, station, observe=records.extend)
    assert [each.value for each in records if each.at == station.now and "did nothing" in each.english] == []
