import pytest

from state_machines.vnpn.siting import siren_distance, throats_lacking_siren
from tests.support.stations import described, messages, powered, run

THROAT = '[[vnpn.throat]]\nid = "west"\nplaces = ["L"]\n'


def said(steps, station="trainer"):
    return [
        (each.element, each.value, each.english) for each in run(powered(station), steps) if each.is_message
    ]


def test_an_npn_is_journalled_once_with_its_signal():
    assert said("axle S1 forward; axle S1 forward") == [
        ("S1.message", "Nedovolené projetí návěstidla S1.", "Signal S1 passed at danger.")
    ]


def test_faults_are_journalled_when_they_begin():
    assert said("fault L.fault; fault vnpn.fault; repair L.fault") == [
        ("L.message", "Porucha detekčního prvku VNPN - L", "VNPN detector fault - L"),
        ("vnpn.message", "Porucha funkce VNPN", "VNPN system fault"),
    ]


def test_a_latched_part_that_fails_again_is_journalled_again():
    station = described("[vnpn]\nlatch_faults = true\n" + THROAT)
    assert len(said("fault L.fault; repair L.fault; fault L.fault", station)) == 2


def test_writing_off_a_latched_fault_is_journalled():
    station = described("[vnpn]\nlatch_faults = true\n" + THROAT)
    assert said("fault L.fault; repair L.fault; restore vnpn", station)[1:] == [
        ("vnpn.message", "Porucha VNPN odepsána.", "VNPN fault written off.")
    ]


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ("set L.route on", "postavená jízdní cesta"),
        ("set L.track_exclusion on", "kolejová výluka"),
        ("set L.local_control on", "místní obsluha pomocného stavědla"),
        ("set L.counter_reset on", "reset počítače náprav"),
        ("push vnpn.west.exclude", "výluka VNPN"),
        (
            "together L.reversal_route=on L.reversal_locked=on L.before_occupied=on L.beyond_occupied=on",
            "úvraťová jízda",
        ),
        ("fault L.fault", "porucha VNPN"),
    ],
)
def test_an_eliminated_passage_is_journalled_once_with_its_reason(steps, reason):
    station = powered("trainer")
    run(station, steps)
    records = run(station, "set L.passed on; wait 59s; axle L forward; wait 59s; axle L forward")
    assert messages(records) == [f"Jízda kolem návěstidla L bez výstrahy: {reason}."]


def test_a_new_route_or_a_minutes_gap_is_a_new_movement():
    steps = 2 * "set L.route off; set L.route on; axle L forward;" + "wait 60s; axle L forward"
    assert [(element, english) for element, _, english in said(steps)] == 3 * [
        ("L.message", "Signal L passed with the warning eliminated: a route is set.")
    ]


def test_a_pull_read_together_with_an_axle_does_not_hide_it():
    station = powered("trainer")
    run(station, "together L.passed=on vnpn.acknowledge=pulled")
    assert (station["vnpn.alarm"], station["vnpn.sounder"]) == ("on", "on")


@pytest.mark.parametrize(("speed", "metres"), [(60, (117, 175)), (100, (194, 292)), (160, (194, 292))])
def test_siren_distance(speed, metres):
    assert tuple(map(round, siren_distance(speed))) == metres


@pytest.mark.parametrize(
    ("radio", "siren", "lacking"),
    [("trs", "false", []), ("gsm-r", "false", ["west"]), ("none", "false", ["west"]), ("none", "true", [])],
)
def test_only_trs_can_do_without_sirens(radio, siren, lacking):
    options = described(f'[vnpn]\nradio = "{radio}"\n{THROAT}siren = {siren}').vnpn
    assert throats_lacking_siren(options) == lacking
