"""Generates an exam: an ordinary exercise file, the same for the same seed.

The incidents are drawn first, so that each is as likely as its like. Trains and times are then drawn until
the model dispatcher passes with full marks, and the exam is fair. All the figures are [ours].
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, islice

from panel.exercises.generation.chance import Chance
from panel.exercises.generation.fairness import is_fair
from panel.exercises.generation.incidents import (
    CROSSING,
    DANGER,
    LEFT_ON,
    LINE,
    TRAFFIC,
    Incident,
    incidents_of,
    of_trains,
)
from panel.exercises.generation.staging import OVERRUN, REVEALED_BY, Staging, revealing_step
from panel.exercises.generation.trains import Trains
from panel.exercises.geography import Geography
from panel.exercises.reading.library import exercise_of_text
from panel.office.directory import VNPN, Directory
from panel.office.unit import office_of
from panel.station.builder import build_station
from panel.station.file import StationFile
from state_machines.texts import Text, joined, say
from wiring.errors import BadInputError

TOPICS = {
    CROSSING: say("Level crossings"),
    VNPN: say("VNPN"),
    TRAFFIC: say("Trains and the interlocking"),
    LINE: say("Working the line"),
}
LEVELS = (1, 2, 3)
_MINUTES = {1: 20, 2: 22, 3: 25}
_FOR_THE_LINE = 10  # minutes more, where each train is first named and agreed
_TRAINS = {1: 1, 2: 2, 3: 3}
_WITHOUT_INCIDENT = 6  # one exam in so many
_TRIES_FOR_AN_INCIDENT, _TRIES = 4, 64
# The first level has only what shows by itself, and needs no more than the telephone.
_HARDER = (
    "annulation", "mains", "missed_axle", "lamp", ".a", ".b", ".c",
    "lowering", "raising", "command", "exclusion", "driver_signal", DANGER, LEFT_ON,
    "line.fault.block", "consent", "clearing", "clash",
)  # fmt: skip
_BRIEFING = say(
    "You are the dispatcher at {station}. Deal with whatever the desk shows, as the rules ask. "
    "Something may go wrong, or nothing. When you report a crossing's failure, name its sign."
)
_WITH_TRAINS = say(
    "The train list in the office says where each train is to go. A vehicle that it gives no track "
    "and no line is to stay where it is."
)
_WITH_LINES = say("Work each line with its neighbour, by telephone or by its block.")
_ENDING = say("Read what the last shift has left in the books. The exam ends by itself once all is done.")


def topics_of(station_file: StationFile) -> list[str]:
    has = {
        CROSSING: station_file.crossing,
        VNPN: station_file.vnpn,
        TRAFFIC: _has_lines(station_file),
        LINE: _is_worked(station_file),
    }
    return [topic for topic in TOPICS if has[topic]]


def generate_exam(
    station_file: StationFile, station_name: str, seed: int, topic: str | None = None, level: int = 2
) -> str:
    """`station_name` goes into the file's `station` key. Raises `BadInputError`."""
    topics = topics_of(station_file)
    if not topics or (topic and topic not in topics):
        cause = say("This station has nothing for the topic '{topic}'.", topic=topic or CROSSING)
        remedy = say("Choose one of: {topics}.", topics=", ".join(topics))
        raise BadInputError(station_name, cause, remedy if topics else say("Give it a VNPN or a crossing."))
    office = office_of(build_station(station_file))
    trains = Trains(Geography(station_file.plan)) if station_file.plan and _has_lines(station_file) else None
    chance = Chance(f"{seed} {topic} {level}")
    wanted = 0 if chance.one_in(_WITHOUT_INCIDENT) else 1 + (level == 3)
    menu = _menu(office.directory, [topic] if topic else topics, level, trains)
    for incidents in islice(_choices(menu, wanted, chance, partial(_clash, trains)), _TRIES):
        keys = _keys(station_file, station_name, level, chance)
        text = (
            Staging(office.directory, office.world.station.catalogue, trains, chance)
            .stage(incidents, _TRAINS[level])
            .text(keys)
        )
        if is_fair(exercise_of_text(text, "exam", station_file, office), incidents):
            return text
    raise BadInputError(
        station_name,
        say("No exam that the model dispatcher can pass was found with seed {seed}.", seed=seed),
        say("Try another seed or topic, and see whether `relay-panel verify` finds a fault in the station."),
    )


def _has_lines(station_file: StationFile) -> bool:
    return bool(station_file.plan and station_file.plan.layout.lines)


def _is_worked(station_file: StationFile) -> bool:
    return bool(station_file.plan and station_file.plan.layout.workings)


def _menu(
    directory: Directory, topics: Sequence[str], level: int, trains: Trains | None
) -> list[list[list[Incident]]]:
    """By topic, and within it by kind: a station's many sections must not crowd out its one point."""
    overruns = [
        Incident(f"{place}.overrun", VNPN, TOPICS[VNPN], (), OVERRUN, place)
        for place in directory.throats
        if trains and place in trains.overrun_places
    ]
    kinds: dict[str, dict[str, list[Incident]]] = {topic: {} for topic in topics}
    for incident in (*incidents_of(directory), *of_trains(directory), *overruns):
        is_too_hard = level == 1 and incident.role.endswith(_HARDER)
        if (
            incident.topic in kinds
            and not is_too_hard
            and _can_show(incident, trains)
            and _is_for_exams(incident, directory)
        ):
            kinds[incident.topic].setdefault(_kind_of(incident), []).append(incident)
    if of_overruns := kinds.get(VNPN, {}).get(OVERRUN):
        # The acts for a VNPN's failure are always the same. Only its rarity stops a blind list.
        kinds[VNPN] |= {f"{OVERRUN}{copy}": of_overruns for copy in range(3 if trains else 15)}
    # A crossing has the most ways to fail, so it comes up twice as often.
    return [list(each.values()) for each in (*kinds.values(), kinds.get(CROSSING)) if each]


def _is_for_exams(incident: Incident, directory: Directory) -> bool:
    """Some incidents need a button that stays in, or a lamp, which this crossing may lack."""
    name, role = incident.equipment, incident.role
    if role == DANGER:
        return directory.rules == 2024
    if role == "crossing.fault.minor":
        lamps = directory.crossings[name].kind.lamps
        return lamps.lights("minor") or lamps.lights("lights")
    return role not in REVEALED_BY or bool(revealing_step(incident, directory))


def _can_show(incident: Incident, trains: Trains | None) -> bool:
    """Some faults show only under a train. A miscount in a throat would lock its route as well."""
    paths = (*trains.arrivals, *trains.departures) if trains else ()
    if incident.role.endswith("missed_axle"):
        return any(incident.equipment in (path.line, path.to, path.to and path.track) for path in paths)
    signals = {route.shown_by.id for path in paths for route in path.routes}
    return not incident.role.endswith("lamp") or incident.equipment in signals


def _kind_of(incident: Incident) -> str:
    if incident.role.startswith(VNPN):
        return VNPN
    return "permanent warning" if incident.role.endswith((".a", ".b", ".c")) else incident.role


def _choices(
    menu: list[list[list[Incident]]], wanted: int, chance: Chance, clash: Callable[[Incident, Incident], bool]
) -> Iterator[list[Incident]]:
    """The same choice several times over. An incident that never makes a fair exam is then given up."""
    for _ in count():
        chosen: list[Incident] = []
        for _ in range(_TRIES):
            incident = chance.one_of(chance.one_of(chance.one_of(menu)))
            if len(chosen) < wanted and not any(
                clash(incident, each) or clash(each, incident) for each in chosen
            ):
                chosen.append(incident)
        yield from [chosen] * _TRIES_FOR_AN_INCIDENT


def _clash(trains: Trains | None, one: Incident, other: Incident) -> bool:
    """The first would hide the second, or be hidden by it."""
    if one.role == OVERRUN and other.topic == VNPN:
        is_second = other.role == OVERRUN and trains is not None
        return is_second or other.id in ("vnpn.fault", f"{one.equipment}.fault")
    if one.role == OVERRUN and trains:
        signal = trains.geography.guarded[one.equipment]
        if ".track." in other.role:
            return signal.before.section in trains.geography.near[other.equipment]
        return other.equipment in (signal.id, signal.before.section, signal.beyond.section)
    if one.equipment != other.equipment:
        return False
    # A defect may grow into a failure.
    return [each.role.endswith("minor") for each in (one, other)].count(True) != 1


def _keys(
    station_file: StationFile, station_name: str, level: int, chance: Chance
) -> dict[str, str | int | bool | Text]:
    """Nothing that the student is shown depends on the incident."""
    paragraphs = [
        _BRIEFING.filled(station=station_file.name),
        *([_WITH_TRAINS] * _has_lines(station_file)),
        *([_WITH_LINES] * _is_worked(station_file)),
        _ENDING,
    ]
    return {
        "format": 1,
        "station": station_name,
        "title": say("A shift at {station}", station=station_file.name),
        "briefing": joined(paragraphs, "\n\n"),
        "level": level,
        "limit": f"{_MINUTES[level] + _FOR_THE_LINE * _is_worked(station_file)}min",
        "repair_time": f"{chance.between(180, 270)}s",
        "name_signs": True,
    }
