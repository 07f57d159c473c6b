"""Finds a station's file, bundled or the user's own, and reads it."""

from collections.abc import Iterator
from itertools import accumulate, groupby
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING

from panel.station.builder import equipment_of
from panel.station.collector import collector_paused
from panel.station.file import StationFile
from state_machines.elements import Kind
from state_machines.texts import Text, say
from wiring.errors import BadInputError, suggest
from wiring.toml_file import TomlFile
from wiring.toml_lines import KeyPath

if TYPE_CHECKING:
    from state_machines.interlocking.plan import Plan

BUNDLED = Path(__file__).with_name("bundled")
DEFAULT_STATION = "lhota"
ELEMENT_LIMIT = 20_000
_MOST_OF_A_PART = 50  # elements; so a small station need not be built just to be counted
Complaint = tuple[KeyPath, Text, Text]  # the key at fault, the cause and the remedy


def bundled_stations() -> list[str]:
    return sorted(path.stem for path in BUNDLED.glob("*.toml") if not path.stem.endswith(".wiring"))


def find_station(name: str) -> Path:
    """`name` is a file, or else a bundled station."""
    path = Path(name)
    if name in bundled_stations() and not path.is_file():
        return BUNDLED / f"{name}.toml"
    if name.replace("-", "").isalnum() and len(name) < 100 and not path.exists():
        bundled = bundled_stations()
        raise BadInputError(
            name,
            say("There is no such file or bundled station."),
            suggest(name, bundled, say("Name a station file, or one of: {names}.", names=", ".join(bundled))),
        )
    return path


@collector_paused()
def load_station(name: str | Path, *, must_be_safe: bool = False) -> StationFile:
    """A layout with an unsafe way still opens, less that route, unless it `must_be_safe`."""
    toml = TomlFile(find_station(str(name)))
    station_file = toml.validate(StationFile)
    for complaint in late_complaints(station_file, must_be_safe=must_be_safe):
        raise toml.error(*complaint)
    return station_file


def late_complaints(station_file: StationFile, *, must_be_safe: bool) -> Iterator[Complaint]:
    """What is wrong with a file whose keys are all right."""
    if _is_too_large(station_file):
        cause = say("The station has more than the limit of {limit:,} elements.", limit=ELEMENT_LIMIT)
        yield (), cause, say("Split it into several.")
    if must_be_safe and station_file.plan:
        yield from _unsafe_ways(station_file.plan)


def _unsafe_ways(plan: "Plan") -> Iterator[Complaint]:
    for route in plan.ways:
        if name := route.entered_twice:
            visits = [
                list(pieces)
                for section, pieces in groupby(route.pieces, attrgetter("section"))
                if section == name
            ]
            leaves, returns = (
                visits[0][-1].end(route.signal.direction),
                visits[1][0].end(-route.signal.direction),
            )
            cause = say(
                "The way {route} leaves section {section} at {leaves} and enters it again at {returns}, so "
                "the section could be freed ahead of a train.",
                route=route.name,
                section=name,
                leaves="{},{}".format(*leaves),
                returns="{},{}".format(*returns),
            )
            remedy = say(
                "Divide {section} in two with a joint at about column {column}, between those places.",
                section=name,
                column=(leaves[0] + returns[0]) // 2,
            )
            yield ("layout", "section", list(plan.layout.sections).index(name)), cause, remedy


def _is_too_large(station_file: StationFile) -> bool:
    # A route has one element, but is slow to build.
    routes = len(station_file.plan.routes) if station_file.plan else 0
    if (station_file.part_count - routes) * _MOST_OF_A_PART + routes < ELEMENT_LIMIT:
        return False
    units = equipment_of(station_file)
    counts = (sum(each.kind is not Kind.LINK for each in unit.elements) for unit in units)
    return any(total > ELEMENT_LIMIT for total in accumulate(counts))
