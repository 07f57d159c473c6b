import re

import pytest

from state_machines.crossing.elements import MAJOR, READY
from state_machines.rules import AllOf, AnyOf, FirstOf, Indications, Rule, Shows, always
from state_machines.texts import OURS, Text, say
from tests.support.sources import ROOT
from tests.support.stations import powered, run
from tests.tools.manual.diagrams import all_charts
from tests.tools.manual.tables import all_tables

WORDS = say("Otherwise.")
EVEN = Rule("even", OURS, WORDS, lambda number: number % 2 == 0, "yes")
SMALL = Rule("small", "Z1 table 42", WORDS, lambda number: number < 10, "no")
_NUMBER = r"[0-9]+(\.[0-9]+)*[a-j]?"
_BOOK = r"TS|2021|Z1|Z1 table|Z2-2024|(Z2(/[45])?|Z11|D1|D2) art\."
_PARAGRAPHS = r"[0-9]+\([0-9]+\)((,| to) [0-9]*\([0-9]+\))*"  # of D1, as in 316(2), (4)
_ARTICLE = (
    rf"\[ours\]|2010 [A-D]|T100( annex J)?|D1 {_PARAGRAPHS}(, art\. [0-9]+)?"
    rf"|({_BOOK}) {_NUMBER}((,|, table| to) {_NUMBER})*"
)


@pytest.mark.parametrize(
    ("number", "failing", "first"), [(2, None, EVEN), (3, EVEN, SMALL), (11, EVEN, None), (12, SMALL, EVEN)]
)
def test_a_table_names_the_row_that_decides(number, failing, first):
    all_of, any_of = AllOf(WORDS, EVEN, SMALL), AnyOf(WORDS, EVEN, SMALL)
    assert (all_of.failing(number), all_of.holds(number)) == (failing, failing is None)
    assert (any_of.first(number), any_of.holds(number)) == (first, first is not None)
    otherwise = Rule("otherwise", OURS, WORDS, always, "no")
    first_of = FirstOf(WORDS, {"yes": WORDS, "no": WORDS}, EVEN, SMALL, otherwise)
    assert first_of.deciding(number) is (first or otherwise)


def test_a_lamp_takes_its_first_row_that_holds_and_is_otherwise_off():
    lamps = Indications(
        WORDS,
        Shows(READY, "flashing", "even", OURS, WORDS, EVEN.holds),
        Shows(MAJOR, "on", "red", OURS, WORDS, always),
        Shows(READY, "on", "small", OURS, WORDS, SMALL.holds),
    )
    assert [lamps.values(number)["ready"] for number in (2, 3, 11)] == ["flashing", "on", "off"]
    assert lamps.fitted(["major"]).values(2, "P.") == {"P.major": "on"}


def test_a_table_that_is_unclear_is_refused():
    with pytest.raises(ValueError, match="one name"):
        AllOf(WORDS, EVEN, EVEN)
    with pytest.raises(ValueError, match="must always hold"):
        FirstOf(WORDS, {"yes": WORDS}, EVEN)


@pytest.mark.parametrize(("name", "table"), [*all_tables().items(), *all_charts().items()])
def test_every_row_has_its_condition_and_its_article(name, table):
    for row in table.rows:
        assert isinstance(row.condition, Text) and row.condition, row
        assert re.fullmatch(rf"({_ARTICLE})([,;] ({_ARTICLE}))*", row.article), row


@pytest.mark.parametrize(("page", "station"), [("vnpn", "trainer"), ("interlocking", "lhota")])
def test_the_example_in_the_manual_plays(page, station):
    steps = re.search("```text\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(encoding="utf-8"), re.DOTALL)[
        1
    ]
    assert "expect" in steps
    assert run(powered(station), steps)
