"""Wiring files, scenarios, journals and engraved faceplates name elements, so these must not drift.

`released_elements.txt` has one element of each role and legend. A new one may be added to it; a line that
has to change is a change for users.
"""

from dataclasses import astuple
from pathlib import Path

from panel.i18n.language import translate
from panel.station.builder import build_station
from panel.station.loading import BUNDLED
from tests.support.stations import described

LHOTA, JUNCTION = ((BUNDLED / f"{name}.toml").read_text(encoding="utf-8") for name in ("lhota", "odbocka"))
STATIONS = (
    LHOTA,
    "rules = 2024\n" + JUNCTION.replace('"1TZ", length', '"1TZ", detection = "circuit", length'),
)


def catalogues():
    return [build_station(described(toml)).catalogue for toml in STATIONS]


def own_elements():
    return [each for catalogue in catalogues() for each in catalogue.values() if each.unit != "field"]


def line(element):
    guards = ["sealed"] * element.sealed + ["counted"] * element.counted
    build = " ".join(filter(None, (element.site, element.colour, element.action, element.kind, *guards)))
    values = " ".join(element.values[:6])
    return " | ".join(
        (element.id, element.role, element.part, build, values, element.legend, element.article)
    )


def present_lines():
    firsts = {}
    for element in own_elements():
        firsts.setdefault((element.role, element.legend), element)
    return {line(element) for element in firsts.values()}


def test_elements_keep_their_ids_values_legends_and_articles():
    released = Path(__file__).with_name("released_elements.txt").read_text(encoding="utf-8")
    assert present_lines() == set(released.splitlines())


def test_every_element_explains_itself_in_czech():
    assert [each.id for each in own_elements() if translate(each.explanation, "cs") == each.explanation] == []


def test_the_maintainer_can_restore_only_equipment_that_stays_out_of_order_by_itself():
    groups = [group for catalogue in catalogues() for group in catalogue.groups.values()]
    assert {group.kind for group in groups if group.restorable} == {"vnpn", "crossing", "section", "point"}


def test_equipment_is_shown_under_its_own_name():
    shown = {astuple(group)[:3] for catalogue in catalogues() for group in catalogue.groups.values()}
    assert shown >= {
        ("vnpn", "vnpn", "VNPN"),
        ("P1", "crossing", "PZS km 42,115 (P1)"),
        ("routes", "routes", "Volba cest"),
        ("routes.train.1L.1TV.2", "route", "1L–1TV/2"),
        ("1TZ", "section", "1TZ"),
        ("V1", "section", "V1"),
        ("KO1", "circuit", "KO1"),
        ("1", "point", "1"),
        ("1L", "signal", "1L"),
        ("PSt1", "local_box", "PSt1"),
    }


def test_a_control_is_fitted_only_where_it_has_a_use():
    catalogue = build_station(described(LHOTA)).catalogue

    def owners(role):
        return {element.part for element in catalogue.values() if element.role == role}

    assert owners("signal.calling_on") == {"L", "S"}
    assert owners("point.local") == {"2", "3"}
    assert owners("section.end").isdisjoint({"V1", "V3", "V4"})
    assert owners("section.release").isdisjoint({"TU1", "TU2"})
