"""What a dispatcher's browser is told of the lines, and the train register on paper."""

import json
import re

from panel.office.books_page import books_page, register_of
from panel.office.line.composing import wording
from panel.office.line.register_view import stored_register
from panel.office.line.steps import FORMS
from panel.office.unit import office_of
from panel.office.view import describe_forms, office_view, worked_lines
from panel.scenario.steps import StepReader
from tests.support.stations import powered, run
from tests.support.worked_lhota import worked_lhota

ANSWERS = {"line": "TU2", "neighbour": "Horky", "train": "Os1", "offered": "Os2", "time": "12:03"}


def preview(station, step):
    (event,) = StepReader(station).parse(step).events
    return wording(event, office_of(station), worked_lines(station))


def known(station):
    return {key: value for key, value in office_view(station, "en").items() if key != "clock"}


def test_a_station_with_no_worked_line_has_no_register():
    station = powered("lhota")
    assert not {"lines", "register"} & {
        *known(station),
        *(each["id"] for each in describe_forms(station, "en")),
    }
    assert "register" not in books_page("", office_of(station).books, "en", register_of(station))
    assert stored_register({}) is None


def test_every_message_can_be_composed_and_is_spoken_as_it_was_shown():
    station = powered(worked_lhota("telephone", "ah88"))
    (group,) = (each for each in describe_forms(station, "cs") if each["id"] == "lines")
    assert len(group["messages"]) == len(FORMS)  # without the note, and with `call NEIGHBOUR hold`
    calls = office_of(station).switchboard.calls
    for form in group["messages"]:
        step = " ".join(w if isinstance(w, str) else ANSWERS.get(w["name"], w["name"]) for w in form["words"])
        count = len(calls)
        shown = preview(station, step)
        assert len(calls) == count
        run(station, step)
        assert calls[count].text == shown


def test_nothing_shows_that_a_train_has_left_until_the_neighbour_says_so():
    station = powered(worked_lhota("telephone", "ah88"))
    run(station, "train Os1 from TU1; wait 10s; accept TU1 Os1; neighbour TU1 manual")
    before = known(station)
    run(station, "neighbour TU1 send Os1; wait 5s; expect TU1.agreed running")
    assert known(station) == before
    run(station, "neighbour TU1 departed Os1")
    assert [each["stage"] for each in known(station)["lines"][0]["runs"]] == ["running"]


def test_an_unannounced_train_has_no_name_until_one_asks():
    station = powered(worked_lhota("telephone", "ah88"))
    run(station, "train Pn77 from TU1 announced=no; wait 10s; expect TU1 occupied")
    assert "Pn77" not in json.dumps(known(station)) + preview(station, "last TU1")
    run(station, "ask train TU1; wait 6s")
    assert known(station)["trains"] == ["Pn77"]
    assert "Pn77" in preview(station, "last TU1")


def test_the_pointsman_tells_of_a_train_that_nobody_announced_and_of_no_other():
    def warnings(steps):
        station = powered(worked_lhota("telephone", "ah88"))
        run(station, steps)
        return [call.text for call in office_of(station).switchboard.calls if "nobody" in call.text]

    assert len(warnings("train Pn77 from TU1 announced=no; wait 10s")) == 1
    assert not warnings("train Os1 from TU1; wait 10s; accept TU1 Os1; wait 6min; expect TU1.agreed running")


def test_the_printed_register_has_double_rows_and_keeps_a_struck_one():
    station = powered(worked_lhota("telephone", "ah88"))
    run(station, 'offer TU1 Os1 6:03; wait 6s; withdraw TU1 Os1; note Os1 "<b>late</b>"')
    page = books_page("Lhota", office_of(station).books, "cs", register_of(station))
    (body,) = re.findall(r'<tbody class="is-struck">(.*?)</tbody>', page, re.DOTALL)
    upper, lower = (re.findall(r"<td[^>]*>(.*?)</td>", row, re.DOTALL) for row in body.split("</tr>")[:2])
    assert (len(upper), len(lower)) == (17, 14)
    assert (upper[0], lower[:3]) == ("Os", ["1", "6:00", "6:03"])
    assert '<span class="is-red">V 6:00 přijetí vlaku Os1 zrušeno.</span>' in upper[16]
    assert "&lt;b&gt;late" in upper[16]
