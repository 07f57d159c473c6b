"""What the interlocking tells the dispatcher: once, under the right equipment, in both languages."""

from pathlib import Path

import pytest

from tests.support.stations import powered, run

CIRCUITS = Path(__file__).parents[2] / "scenarios" / "circuits" / "station.toml"
MISCOUNT = "fault V1.fault.missed_axle; occupy V1; clear V1"


def in_czech(rule):
    return rule.replace("[ours]", "[pravidlo trenažéru]")


def said(station, before, steps):
    station = powered(station)
    run(station, before)
    return [
        (record.element.removesuffix(".message"), record.value, record.english)
        for record in run(station, steps)
        if record.is_message
    ]


@pytest.mark.parametrize(
    ("before", "czech", "english", "rule"),
    [
        ("occupy V2", "úsek V2 je obsazen", "section V2 is occupied", "section-clear, Z1 8"),
        (
            "tap S.train; tap 2K.end",
            "úsek 2K je pod závěrem",
            "section 2K is locked",
            "section-unlocked, Z1 8",
        ),
        (
            "push 2K.possession",
            "úsek 2K je ve výluce",
            "section 2K is under a track possession",
            "section-open, [ours]",
        ),
        (
            "tap PSt1.offer",
            "úsek V2 je předán na místní obsluhu",
            "section V2 is given to a local box",
            "section-central, Z1 8.1.6",
        ),
        (
            "turn 1.switch plus",
            "výhybku 1 drží řadič",
            "point 1 is held by its switch",
            "point-switch, Z1 8.1.5.2",
        ),
        (
            "turn 3.switch minus; wait 4s; turn 3.switch centre; occupy V3",
            "výhybka 3 je obsazena",
            "point 3 is occupied",
            "point-clear, Z1 8",
        ),
    ],
)
def test_a_refused_route_names_its_first_obstacle(before, czech, english, rule):
    assert said("lhota", before, "tap L.train; tap 2K.end") == [
        (
            "routes",
            f"Cestu L–2K nelze postavit: {czech}. (pravidlo {in_czech(rule)})",
            f"Route L–2K refused: {english}. (rule {rule})",
        )
    ]


def test_buttons_that_no_route_joins_are_refused():
    assert said("lhota", "", "tap L.train; tap TU1.end") == [
        (
            "routes",
            "Cestu L–TU1 nelze postavit: taková cesta neexistuje. (pravidlo route-exists, Z1 tabulka 42)",
            "Route L–TU1 refused: there is no such route. (rule route-exists, Z1 table 42)",
        )
    ]


def test_a_route_that_a_train_has_entered_is_not_cancelled():
    assert said("lhota", "tap L.train; tap 1K.end; occupy LK", "pull L.train") == [
        (
            "routes",
            "Cestu L–1K nelze zrušit: úsek LK byl obsazen. Zbývá nouzové uvolnění závěru. "
            "(pravidlo route-entered, Z1 8.2.3.2)",
            "Route L–1K not cancelled: LK has been occupied. That leaves the emergency release. "
            "(rule route-entered, Z1 8.2.3.2)",
        )
    ]


@pytest.mark.parametrize(
    ("before", "czech", "english", "rule"),
    [
        ("", "úsek je volný", "the section reads clear", "section-counted, [ours]"),
        (
            f"{MISCOUNT}; fault V1.fault",
            "úsek je v poruše",
            "the section has failed",
            "section-sound, [ours]",
        ),
        (
            "occupy V1",
            "poslední náprava vjela do úseku",
            "the last axle was counted in",
            "last-axle-out, 2021 3.1",
        ),
        (
            f"{MISCOUNT}; fault KO1.fault",
            "kolejový obvod je obsazen",
            "the track circuit is occupied",
            "circuit-clear, 2021 3.2",
        ),
    ],
)
def test_a_refused_reset_says_why(before, czech, english, rule):
    assert said("odbocka", before, "push V1.reset; wait 3s") == [
        (
            "V1",
            f"Reset úseku V1 odmítnut: {czech}. (pravidlo {in_czech(rule)})",
            f"Reset of V1 refused: {english}. (rule {rule})",
        )
    ]


@pytest.mark.parametrize(
    ("station", "before", "steps", "expected"),
    [
        (
            "lhota",
            MISCOUNT,
            "push V1.reset; wait 3s",
            ("V1", "Počítač náprav úseku V1 uveden do základního stavu.", "Axle counter of V1 reset."),
        ),
        (
            "lhota",
            "tap L.train; tap 1K.end",
            "tap V1.release; tap V1.release; wait 3min",
            ("V1", "Nouzové uvolnění závěru úseku V1.", "Emergency release of V1."),
        ),
        (
            "lhota",
            "tap L.train; tap 2K.end",
            "tap PSt1.offer",
            (
                "PSt1",
                "PSt1 nelze předat: jeho obvod je pod závěrem. (pravidlo area-unlocked, Z1 8.1.6)",
                "PSt1 cannot be offered: its area is locked. (rule area-unlocked, Z1 8.1.6)",
            ),
        ),
        (
            "lhota",
            "turn 4.switch minus; wait 4s; push vnpn.east.exclude; train A at L1 driver=start; wait 5min",
            "restore 4; restore 4; restore 1",
            ("4", "Výhybka 4 opravena.", "Point 4 repaired."),
        ),
        (
            "odbocka",
            "fault KO1.fault",
            "wait 1min",
            ("KO1", "KO1 - Nesoulad PCN a KO.", "KO1 - axle counters and track circuit disagree."),
        ),
        (
            CIRCUITS,
            "tap L.train; tap 1K.end; occupy LK; occupy 1SK; clear LK",
            "clear 1SK",
            ("1SK", "1SK - Ztráta šuntu.", "1SK - loss of shunt."),
        ),
    ],
)
def test_what_happens_to_one_piece_of_equipment_is_told_once(station, before, steps, expected):
    assert said(station, before, steps) == [expected]
