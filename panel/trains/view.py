"""The field as it truly is, ready for JSON: for the field view and the drawer."""

from dataclasses import asdict
from typing import Any

from panel.trains.ground import KM_H
from panel.trains.options import HABITS, KINDS
from panel.trains.train import Train
from panel.trains.unit import field_of
from panel.trains.yard import yards
from state_machines.interlocking.diagram import Place, corners
from state_machines.station import Station


def field_view(station: Station) -> dict[str, Any] | None:
    """Reads running state, so it belongs on the core's thread."""
    if not (field := field_of(station)):
        return None
    layout = field.plan.layout
    booms = {crossing.id: f"{crossing.id}.road.booms" for crossing in layout.options.crossing}
    return {
        "trains": [
            *(_train(train, is_waiting=False) for train in field.trains.values()),
            *(_train(train, is_waiting=True) for train in field.waiting.values()),
        ],
        "signals": {name: station[f"{name}.aspect"] for name in layout.signals},
        "points": {name: station[f"{name}.position"] for name in layout.track.points},
        "booms": {name: station[element] for name, element in booms.items() if element in station.catalogue},
        "outcomes": [asdict(each) | {"text": each.text} for each in field.outcomes],
    }


def train_choices(station: Station) -> dict[str, Any] | None:
    """What a form for new trains can offer. Any thread may ask."""
    if not (field := field_of(station)):
        return None
    layout = field.plan.layout
    return {
        "lines": [{"id": name, "neighbour": line.neighbour} for name, line in layout.lines.items()],
        "signals": list(layout.signals),
        "crossings": [crossing.id for crossing in layout.options.crossing],
        "yards": [{"id": name, "length": length} for name, length in yards(field.plan).items()],
        "kinds": list(KINDS),
        "drivers": list(HABITS),
        "has_timetable": bool(field.entries),
    }


def _train(train: Train, is_waiting: bool) -> dict[str, Any]:
    path = [] if is_waiting else [list(place) for place in _path(train)]
    return {
        "name": train.name,
        "kind": train.options.kind,
        "path": path,
        "head": path[0] if path else None,
        "tail": path[-1] if path else None,
        "direction": train.body.direction,
        "section": train.section,
        "speed": round(train.speed / KM_H, 1),
        "state": "waiting" if is_waiting else _state(train),
        "driver": train.driver.habit,
        "cautions": sorted(train.driver.cautions),
        "radio": train.has_radio,
        "next_signal": train.next_signal.id if train.next_signal else None,
    }


def _path(train: Train) -> list[Place]:
    places = {place for span in train.body.spans(train.head) for place in corners(*span)}
    return sorted(places, reverse=train.body.direction > 0)


def _state(train: Train) -> str:
    if train.is_wrecked:
        return "wrecked"
    if not train.is_moving:
        return "standing"
    return "braking" if train.phase.acceleration < 0 else "running"
