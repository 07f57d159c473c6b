"""The geometry of the debrief's chart: lamps, buttons, calls and trains along one time axis."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from panel.exercises.debrief.pointers import NORMALLY_LIT
from panel.exercises.replay import Replay
from panel.exercises.report import minutes_and_seconds
from panel.i18n.text import Json, capitalised
from panel.trains.view import field_view
from state_machines.elements import FLASHING, Element, Kind, Site
from state_machines.events import Record
from state_machines.timers import SECOND

LEFT, RIGHT = 268, 975  # of the time axis, in a drawing 1000 wide
GRAPH_HEIGHT = 190
_SAMPLES = 360
_SHORTEST_BAR = 3  # so that a tap can be seen
_TICK_SECONDS = (10, 30, 60, 120, 300, 600, 1800)
_MOST_TICKS, _LONGEST_LABEL, _MARK_WIDTH = 12, 44, 21
# The trains' graph tells what the track strips would, and a button's own lamp repeats its button.
_LEFT_OUT = ("section.white", "section.red", "point.", "signal.red", "vnpn.throat.alarm", "vnpn.strobe")
_KINDS_SHOWN = (Kind.LAMP, Kind.BELL, Kind.SOUNDER, Kind.BUTTON)


class Bar(NamedTuple):
    x: float
    width: float
    is_flashing: bool


class Row(NamedTuple):
    label: str
    style: str
    bars: list[Bar]


class Mark(NamedTuple):
    number: int
    kind: str
    x: float
    label_x: float


class Run(NamedTuple):
    """A train's head, over time and along the station."""

    name: str
    points: list[tuple[float, float]]


class Timeline:
    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        self._duration = max(replay.duration, SECOND)
        self._directory = replay.attempt.office.directory
        diagram = replay.attempt.exercise.station_file.diagram()
        self._columns = diagram.width if diagram else 1
        self.runs = self._runs()
        self._changes = _by_element(replay.records)

    def x(self, moment: int) -> float:
        return round(LEFT + (RIGHT - LEFT) * max(moment, 0) / self._duration, 1)

    def y(self, column: float) -> float:
        return round(GRAPH_HEIGHT * column / self._columns, 1)

    def ticks(self) -> list[tuple[float, str]]:
        step = next(
            (s for s in _TICK_SECONDS if s * SECOND * _MOST_TICKS >= self._duration), _TICK_SECONDS[-1]
        )
        return [(self.x(at), minutes_and_seconds(at)) for at in range(0, self._duration + 1, step * SECOND)]

    def marks(self, findings: Sequence[Json]) -> list[Mark]:
        """Numbered like the findings. One that would cover the last is moved aside; a miss has no moment."""
        marks: list[Mark] = []
        for number, finding in enumerate(findings, 1):
            x = self.x(finding["at"])
            label_x = max(x, marks[-1].label_x + _MARK_WIDTH) if marks else x
            if (
                finding["kind"] != "missed"
                and finding["at"] <= self._duration
                and label_x <= RIGHT + _SHORTEST_BAR
            ):
                marks.append(Mark(number, finding["kind"], x, label_x))
        return marks

    def rows(self, of_buttons: bool) -> list[Row]:
        elements = (each for each in self.replay.attempt.station.catalogue.values() if self._is_shown(each))
        rows = [self._row(each) for each in elements if (each.kind is Kind.BUTTON) == of_buttons]
        return sorted(rows, key=lambda row: row.bars[0].x) if of_buttons else rows

    def landmarks(self) -> list[tuple[float, str, bool]]:
        """Main signals and crossings down the trains' graph; the flag marks a crossing."""
        plan = self._directory.plan
        if not plan:
            return []
        signals = (each for each in plan.layout.signals.values() if each.is_main and not each.is_track_end)
        places = [(signal.before.end(signal.direction)[0], signal.label) for signal in signals]
        places += [(road.at[0], road.crossing) for road in plan.roads]
        places += [(line.piece.end(-line.inward)[0], line.neighbour) for line in plan.layout.lines.values()]
        landmarks = []
        for column, group in groupby(sorted(set(places)), key=lambda place: place[0]):
            names = [name for _, name in group]
            landmarks.append((self.y(column), ", ".join(names), names[0] in self._directory.crossings))
        return landmarks

    def _runs(self) -> list[Run]:
        """Plays the whole attempt, which also gathers its records."""
        paths: dict[str, list[tuple[float, float]]] = {}
        for sample in range(_SAMPLES + 1):
            moment = self._duration * sample // _SAMPLES
            view = field_view(self.replay.seek(moment))
            for train in (each for each in (view["trains"] if view else ()) if each["head"]):
                paths.setdefault(train["name"], []).append((self.x(moment), self.y(train["head"][0])))
        return [Run(name, points) for name, points in paths.items()]

    def _is_shown(self, element: Element) -> bool:
        if element.site is not Site.DESK or element.kind not in _KINDS_SHOWN:
            return False
        shows_fault = element.role in ("section.red", "point.lost") and self._has_failed(element.part)
        is_in_a_button = element.role.endswith("_lamp") and not element.role.startswith("crossing.")
        is_left_out = element.role.startswith(_LEFT_OUT) or is_in_a_button
        if is_left_out and element.kind is not Kind.BUTTON and not shows_fault:
            return False
        changes = self._changes.get(element.id, [])
        is_lit = bool(changes) and changes[-1].value != element.rest
        is_normally_lit = element.role.endswith(NORMALLY_LIT)
        has_moved = any(change.at > 0 or (change.at == 0 and element.is_input) for change in changes)
        is_telling = has_moved or (is_lit and not is_normally_lit and element.kind is not Kind.BUTTON)
        return is_telling and any(self._bars(element))

    def _has_failed(self, equipment: str) -> bool:
        return self.replay.attempt.director.facts.truth.has_had("failure", equipment)

    def _row(self, element: Element) -> Row:
        label: str = capitalised(self._directory.legend_of(element))
        if element.role == "line.bell":
            label = f"Zvonek ({element.part})"
        if len(label) > _LONGEST_LABEL:
            label = f"{label[: _LONGEST_LABEL - 12]}…{label[-11:]}"
        style = element.colour if element.kind is Kind.LAMP and element.colour else element.kind
        return Row(label, style, list(self._bars(element)))

    def _bars(self, element: Element) -> Iterator[Bar]:
        changes = self._changes.get(element.id, [])
        ends = [*(change.at for change in changes[1:]), self._duration]
        for change, end in zip(changes, ends, strict=False):
            if change.value != element.rest and (end > 0 or change.at == 0):
                start = self.x(change.at)
                yield Bar(start, max(round(self.x(end) - start, 1), _SHORTEST_BAR), change.value == FLASHING)


def _by_element(records: Sequence[Record]) -> dict[str, list[Record]]:
    changes: dict[str, list[Record]] = {}
    for record in records:
        changes.setdefault(record.element, []).append(record)
    return changes
