"""Plays steps at the stations of the line's scenarios, and reads what was said and written."""

from functools import cache
from pathlib import Path

from panel.office.line.unit import lines_of
from panel.office.view import office_view
from panel.station.loading import load_station
from tests.support.stations import powered, run

_FOLDER = Path(__file__).parents[1] / "scenarios" / "line"
LEAVE = "tap S1.train; tap W.end"
ENTER = "tap L.train; tap 1K.end"


@cache
def _station_file(name):
    return load_station(_FOLDER / name / "station.toml")


def after(steps, station="telephone"):
    """The clock starts at 6:00, with the dispatcher Novák on duty at Střed."""
    station = powered(_station_file(station))
    run(station, f'handover "Jan Novák"; {steps}')
    return station


def talk(station, party="Západ"):
    """In Czech, each with whether we heard it."""
    calls = office_view(station, "cs")["calls"]
    return [(call["incoming"], call["text"]) for call in calls if call["party"] == party]


def said(station):
    return [text for is_heard, text in talk(station) if not is_heard]


def heard(station, party="Západ"):
    return [text for is_heard, text in talk(station, party) if is_heard]


def rows(station):
    """The register's rows of trains."""
    return [entry for entry in lines_of(station).register.entries if entry.train]


def red_lines(station):
    entries = (entry for entry in lines_of(station).register.entries if not entry.train)
    return [note.czech for entry in entries for note in entry.notes if note.is_red]
