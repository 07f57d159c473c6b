"""What the steps and the trains write into each column of the train register (D1 annex C.3)."""

from tests.support.line_talk import ENTER, LEAVE, after, red_lines, rows
from tests.support.stations import run


def notes(row):
    return [(note.czech, note.is_red) for note in row.notes]


def test_a_row_is_begun_by_the_acceptance_and_not_by_the_offer():
    station = after("train Os7842 from W; wait 1min")
    assert rows(station) == []
    run(station, "accept W Os7842")
    (row,) = rows(station)
    assert (row.kind_and_number, row.upper, row.lower) == (("Os", "7842"), {2: "6:01", 3: "6:03"}, {})


def test_a_train_that_stops_fills_both_halves():
    station = after(
        f"train Os1 from W length=90 arrives=3min departs=9min; accept W Os1; {ENTER}; wait 6min;"
        "arrived W Os1; offer E Os1 6:08; wait 2min; tap L1.train; tap E.end; wait 4min"
    )
    (row,) = rows(station)
    assert row.upper == {2: "6:00", 3: "6:03", 6: "6:03", 7: "1K", 13: "6:04", 14: "+1", 15: "90", 16: "6:06"}
    assert row.lower == {2: "6:06", 3: "6:08", 7: "1K", 13: "6:08", 14: "−1", 15: "90", 16: "6:10"}


def test_a_passing_freight_train_has_both_tracks_and_no_lateness():
    station = after(
        f"train Pn1 from W kind=freight arrives=1min; accept W Pn1; {ENTER}; offer E Pn1 6:04 pass; wait 5s;"
        "tap L1.train; tap E.end; wait 6min"
    )
    (row,) = rows(station)
    assert (row.upper[7], row.lower[7], row.upper[13], row.lower[13]) == ("1K", "1K", "pr", "6:04")
    assert 14 not in row.upper | row.lower


def test_a_train_that_starts_here_has_its_upper_half_struck_and_an_unconfirmed_prediction_noted():
    station = after(f"neighbour W manual; train 1 at S1; predict W 1 6:01; {LEAVE}; wait 1min", "ah88")
    (row,) = rows(station)
    assert row.upper == {13: "/", 4: "Západ"}
    assert (row.lower[3], row.lower[13], 2 in row.lower) == ("6:01", "6:00", False)


def test_a_refusal_is_noted():
    (row,) = rows(after("train 2 from W; wait 1min; refuse W 2"))
    assert (notes(row), row.upper, row.is_struck) == ([("6:01 čekat.", False)], {}, False)


def test_a_withdrawn_train_is_struck_out_legibly_and_gets_a_new_row():
    station = after("offer W 1 6:05; wait 1min; withdraw W 1; offer W 1 6:09; wait 5s")
    old, new = rows(station)
    assert (old.is_struck, old.lower) == (True, {2: "6:00", 3: "6:05"})
    assert notes(old) == [("V 6:01 přijetí vlaku 1 zrušeno.", True)]
    assert (new.is_struck, new.lower, new.notes) == (False, {2: "6:01", 3: "6:09"}, [])


def test_a_withdrawn_prediction_has_its_own_words():
    (row,) = rows(after("wait 7h; predict W 1 13:05; wait 5s; withdraw W 1", "ah88"))
    assert (row.is_struck, notes(row)) == (True, [("Ve 13:00 předvídaný odjezd vlaku 1 zrušen.", True)])


def test_a_note_carries_the_counter_with_all_its_digits():
    (row,) = rows(after('tap L.calling_on; note 2 "Porucha návěstidla."'))
    assert row.notes[0].czech == "Porucha návěstidla."
    assert row.notes[1].czech.endswith("(L): 00001")


def test_changes_of_working_and_each_new_date_are_red_and_outlast_a_power_cut():
    station = after("working W telephone; restart; wait 1h; wait 23h; working W block", "ah88")
    first, over, second, back = red_lines(station)
    assert (first, second) == ("2. 3. 2026", "3. 3. 2026")
    assert "zavádím" in over and "obnovena" in back
