"""Refusals and the explanation card, at the socket."""

from dataclasses import astuple

import pytest

from panel.classroom.viewers import EXAMINEE, INSTRUCTOR
from panel.live.runtime import Runtime
from panel.office.acts import is_dispatchers
from panel.scenario.steps import StepReader
from panel.station.builder import build_station
from panel.station.loading import load_station
from panel.web.refusals import Refusals, z1_selector_of
from panel.web.served_desk import ServedDesk
from panel.web.viewer import RefusedError, Viewer
from state_machines.interlocking.explanation import Explainer
from tests.support import classroom
from tests.support.served import client_of, served
from tests.support.stations import powered, run

lesson = classroom.lesson
ENTRY = "tap L.train; tap 1K.end"


def next_with(client, key):
    while key not in (state := client.next("state")):
        pass
    return state[key]


def noticed(steps):
    station = powered("lhota")
    refusals = Refusals(station.catalogue)
    refusals.follow(run(station, steps))
    return refusals.latest and (refusals.latest.text, *astuple(refusals.latest.question)[:4])


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (f"occupy V1; {ENTRY}", ("Route L–1K was refused.", "L.train", "1K.end", False, False)),
        ("tap L.train; tap TU1.end", ("Route L–TU1 was refused.", "L.train", "TU1.end", False, False)),
        (
            f"push 1K.possession; tap routes.emergency; {ENTRY}",
            ("Route L–1K was refused.", "L.train", "1K.end", True, False),
        ),
        (
            f"{ENTRY}; occupy LK; pull L.train",
            ("The route from L was not cancelled.", "L.train", None, False, True),
        ),
        ("fault V2.fault; tap PSt1.offer", ("PSt1 cannot be offered.", "PSt1.offer", None, False, False)),
        (ENTRY, None),
        (f"occupy V1; {ENTRY}; tap S.train", None),
        ("tap L.train; push 1K.end; restart", None),
    ],
)
def test_a_refusal_is_noticed_and_nothing_else(steps, expected):
    assert noticed(steps) == expected


def test_the_answer_follows_the_station_until_the_card_closes(monkeypatch):
    with served("lhota") as desk, client_of(desk.url, "?lang=cs") as client:
        client.steps("occupy V1", *ENTRY.split("; "))
        refusal = next_with(client, "refusal")
        assert refusal["text"] == "Cestu L–1K nelze postavit."
        assert "explainer" not in vars(desk.desk)
        client.send(type="why", **refusal["question"])
        assert next_with(client, "why")["statements"][0]["reasons"] == [
            {"text": "úsek V1 hlásí obsazení", "article": "Z1 8", "rule": "section-clear"}
        ]
        client.steps("clear V1")
        assert next_with(client, "why")["statements"] == [
            {"text": "Vlaková cesta L–1K se nyní dá postavit.", "article": "", "reasons": []}
        ]
        client.send(type="why", element=None)
        client.steps("occupy 1K")
        client.sees("1K", "occupied")
        monkeypatch.delattr(Explainer, "choice")
        client.steps("occupy V1")
        client.sees("V1", "occupied")

        for wrong in (
            {"element": "L.rde"},
            {"element": ["L.red"]},
            {"element": "L.red", "cancel": True},
            {"element": "L.train", "end": "S.train"},
            {"element": "L.train", "end": "1K.end", "through": [["L.red"]]},
            {"element": "L.train", "end": "1K.end", "emergency": "yes"},
        ):
            client.send(type="why", **wrong)
            assert client.next("refused")["text"].startswith("Dotaz musí")


def test_an_exam_is_told_no_reason_even_if_it_asks(lesson):
    steps = ("tap L.train", "tap TU1.end", "push 1K.possession", *ENTRY.split("; "))
    learner = lesson.sit(lesson.join("Petr"), "practice", "first-train")
    learner.steps(*steps)
    assert next_with(learner, "refusal")["text"] == "Route L–1K was refused."
    learner.send(type="why", element="L.red")
    assert "track possession" in str(next_with(learner, "why"))

    examinee = lesson.sit(lesson.join("Jana"), "exam", "first-train")
    examinee.send(type="why", element="L.red")
    assert examinee.next("refused")["text"] == "There are no explanations in an exam."
    examinee.steps(*steps, "push 2K.possession")
    examinee.sees("2K.possession", "pushed")
    for hint in ('"why"', '"refusal"', "(rule ", "L–1K", "L–TU1", "Z1 8"):
        assert hint in "".join(learner.heard)
        assert hint not in "".join(examinee.heard)


def test_a_crossing_with_no_booms_is_described_with_its_closing_time():
    station_file = load_station("lhota")
    station_file = station_file.model_copy(
        update={"crossing": [each.model_copy(update={"barriers": False}) for each in station_file.crossing]}
    )
    desk = ServedDesk(Runtime(build_station(station_file)), station_file)
    desk.runtime.power_up({}, {})
    crossings = desk.description(Viewer(), "en")["crossings"]
    assert {each["id"]: each["closing"] for each in crossings} == {"P1": 0, "P2": 20}


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ("occupy 2K; tap L.train; tap S2.shunt", ("Route L–2K was refused.", "L.train", "S2.shunt", ())),
        (
            "occupy 2K; tap L.train; tap Se1.shunt; tap S2.shunt",
            ("Route L–2K was refused.", "L.train", "S2.shunt", ("Se1.shunt",)),
        ),
        (
            "occupy V1; tap L.train; tap routes.cancel; tap Se1.shunt; tap S1.shunt",
            ("Route Se1–1K was refused.", "Se1.shunt", "S1.shunt", ()),
        ),
        (
            "tap L.train; tap S3.shunt; wait 9s; tap EZ1.offer",
            ("The key of EZ1 was not released.", "EZ1.offer", None, ()),
        ),
        ("tap PSt1.offer; set PSt1.take_over on; push PSt1.take_back; pull PSt1.offer", None),
        ("tap L.train; tap S2.shunt", None),
    ],
)
def test_a_refusal_on_the_z1_desk_names_the_buttons_that_were_pushed(steps, expected):
    station = powered("brezina")
    refusals = Refusals(station.catalogue, z1_selector_of(station))
    refusals.follow(run(station, steps))
    asked = refusals.latest and refusals.latest.question
    assert (asked and (refusals.latest.text, asked.element, asked.end, asked.through)) == expected


def test_a_tag_is_hung_by_whoever_works_the_desk_and_by_nobody_else():
    station = powered("brezina")
    (tag,) = StepReader(station).parse("reminder 5.switch on").events
    EXAMINEE.check(tag, station.catalogue)
    assert is_dispatchers(tag, station.catalogue)
    with pytest.raises(RefusedError):
        INSTRUCTOR.check(tag, station.catalogue)
