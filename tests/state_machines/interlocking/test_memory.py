"""What the interlocking stores is read by later versions, and by a new process after a power cut."""

import pytest

from panel.station.builder import build_station
from panel.station.loading import BUNDLED, load_station
from tests.support.stations import described, powered, run

LHOTA = (BUNDLED / "lhota.toml").read_text(encoding="utf-8")


def memory_after(steps, name="lhota"):
    station = powered(name)
    run(station, steps)
    return station.memory


def started_from(memory, station_file=None):
    station = build_station(station_file or load_station("lhota"))
    told = [
        (each.element, each.value, each.english) for each in station.power_up(0, memory) if each.is_message
    ]
    return station, told


@pytest.mark.parametrize(
    ("steps", "key", "value"),
    [
        ("", "V1.stored.miscount", "0 in"),
        ("occupy V1", "V1.stored.miscount", "0 in"),
        ("occupy V1; clear V1", "V1.stored.miscount", "0 in"),
        ("fault V1.fault.extra_axle", "V1.stored.miscount", "1 in"),
        ("fault V1.fault.missed_axle; occupy V1; clear V1", "V1.stored.miscount", "1 out"),
        ("tap L.train; tap 1K.end", "routes.train.L.1K.stored", "locked||LK V1 1K|"),
        ("tap L.train; tap 2K.end", "routes.train.L.2K.stored", "|||"),
        (
            "tap routes.emergency; tap L.train; tap 1K.end; pull L.train",
            "routes.train.L.1K.stored",
            "cancelling|emergency withdrawn|LK V1 1K|",
        ),
        (
            "tap L.train; tap 1K.end; occupy TU1; occupy V1; occupy LK; clear TU1",
            "routes.train.L.1K.stored",
            "in_use|tail_in needs_tail|LK V1 1K|LK",
        ),
    ],
)
def test_the_stored_form_is_the_released_one(steps, key, value):
    assert memory_after(steps)[key] == value


@pytest.mark.parametrize(
    "steps",
    [
        "tap routes.emergency; tap L.train; tap 1K.end; pull L.train; release L.train",
        "tap L.train; tap 1K.end; occupy TU1; occupy V1; occupy LK; clear TU1",
        "tap L.train; tap 1K.end; tap V1.release; push 1K.possession; push 4K.possession",
        "fault V1.fault.missed_axle; occupy V1; clear V1; fault V2.fault.extra_axle",
        "tap PSt1.offer; turn 1.switch minus; wait 4s",
    ],
)
def test_a_restart_forgets_nothing_that_was_stored(steps):
    station = powered("lhota")
    run(station, steps)
    before = dict(station.memory)
    run(station, "restart")
    assert station.memory == before


@pytest.mark.parametrize("stored", ["garbled", "-1 out"])
def test_a_miscount_that_cannot_be_true_reads_occupied(stored):
    station, _ = started_from({"V1.stored.miscount": stored})
    run(station, "expect V1.red on; occupy V1; expect V1.red on; clear V1; expect V1.red on")


@pytest.mark.parametrize(
    ("steps", "sections", "czech", "english"),
    [
        (
            "",
            "LK, V1, 1K",
            "Návěstidlo je na Stůj. Cestu zrušíte povytažením počátečního tlačítka.",
            "Its signal is at danger. Pull the start button to cancel it.",
        ),
        ("pull L.train", "LK, V1, 1K", "Její rušení začíná znovu.", "Its cancelling starts again."),
        (
            "occupy LK; occupy V1; clear LK",
            "V1, 1K",
            "Nejede-li po ní už nic, použijte v těchto úsecích nouzové uvolnění závěru.",
            "If nothing is moving along it any more, use the emergency release of these sections.",
        ),
    ],
)
def test_the_dispatcher_is_told_what_is_still_locked_and_how_to_free_it(steps, sections, czech, english):
    _, told = started_from(memory_after(f"tap L.train; tap 1K.end; {steps}"))
    assert told == [
        (
            "routes.message",
            f"Cesta L–1K zůstala po restartu pod závěrem ({sections}). {czech}",
            f"Route L–1K is still locked after the restart ({sections}). {english}",
        )
    ]


@pytest.mark.parametrize(
    ("old", "new", "is_kept"),
    [
        ("length = 250", "length = 260", True),
        ('at = "26,1"', 'at = "26,1", plus = "diverging"', False),
        ('["V2", "V3"]', '["V2", "V3", "V1"]', False),
    ],
)
def test_stored_locks_are_dropped_with_a_warning_only_if_the_layout_locks_differently(old, new, is_kept):
    station, told = started_from(memory_after("tap L.train; tap 1K.end"), described(LHOTA.replace(old, new)))
    warning = (
        "routes.message",
        "Kolejiště se v souboru stanice změnilo, a proto byly uložené závěry zrušeny. "
        "Než postavíte cestu, zjistěte, kde stojí vozidla.",
        "The layout in the station file has changed, so the stored locks were dropped. "
        "Find out where vehicles stand before you set a route.",
    )
    assert (station["V1.white"] == "on", warning not in told) == (is_kept, is_kept)
    with_the_old_file, _ = started_from(station.memory)
    assert (with_the_old_file["V1.white"] == "on") == is_kept


def test_a_changed_layout_with_nothing_locked_needs_no_warning():
    changed = described(LHOTA.replace('at = "26,1"', 'at = "26,1", plus = "diverging"'))
    assert started_from(memory_after("tap L.train; tap 1K.end; pull L.train; wait 5s"), changed)[1] == []
