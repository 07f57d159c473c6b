"""What a timeline can hold at one station: the ways of its trains, its incidents, and who may telephone."""

from typing import TYPE_CHECKING

from panel.exercises.generation.exam import TOPICS
from panel.exercises.generation.incidents import LINE, incidents_of
from panel.i18n.language import translate
from panel.i18n.text import Json, capitalised
from panel.office.directory import CONTROL, MAINTAINER, party_name
from panel.office.unit import office_of
from panel.station.builder import build_station
from panel.station.file import StationFile

if TYPE_CHECKING:
    from state_machines.interlocking.layout import Signal
    from state_machines.interlocking.plan import Plan

_USUAL_INCIDENT = "crossing.fault.major"  # it shows at once, and concerns every train


def choices_at(station_file: StationFile, language: str) -> Json:
    directory = office_of(build_station(station_file)).directory
    incidents = [
        {
            "group": translate(capitalised(TOPICS[each.topic]), language),
            "label": translate(capitalised(each.label), language),
            "steps": list(each.steps),
            "is_usual": each.role == _USUAL_INCIDENT,
        }
        for each in sorted(incidents_of(directory), key=lambda each: list(TOPICS).index(each.topic))
    ]
    parties = [*directory.neighbours, CONTROL, MAINTAINER]
    return {
        "origins": _origins(station_file.plan) if station_file.plan else [],
        "lines": {name: line.neighbour for name, line in directory.lines.items()},
        "worked": directory.of_kind(LINE),
        "incidents": incidents,
        "callers": [translate(capitalised(party_name(party)), language) for party in parties],
    }


def _origins(plan: "Plan") -> list[Json]:
    """Where a train can begin: at each neighbour, and before each main signal."""
    signals = [signal for signal in plan.layout.signals.values() if signal.is_main and not signal.tracks]
    entries = [signal for signal in signals if signal.before.section in plan.layout.lines]
    return [
        {
            "where": where,
            "place": signal.before.section if where == "from" else signal.id,
            "section": signal.before.section,
            "is_watched": any(
                each.has_detection for each in plan.layout.all_after(signal.before, signal.direction)
            ),
            "ways": [{"track": track, "to": to} for track, to in _ways(plan, signal)],
        }
        for where, members in (("from", entries), ("at", signals))
        for signal in members
    ]


def _ways(plan: "Plan", start: "Signal") -> list[tuple[str, str]]:
    """Each track that train routes lead to, alone and with each line beyond it. "" stands for none."""
    ways: dict[tuple[str, str], None] = {}
    waiting: list[tuple[Signal, str]] = [(start, "")]
    for signal, track in waiting:
        for route in (each for each in plan.routes if each.kind == "train" and each.signal.id == signal.id):
            if route.destination in plan.layout.lines:
                ways[track, route.destination] = None
                continue
            ways[route.destination, ""] = None
            for onward in ((route.end_signal, each) for each in (track, route.destination) if each):
                if onward[0] and onward not in waiting:
                    waiting.append((onward[0], onward[1]))
    return list(ways)
