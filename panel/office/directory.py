"""Who and what a dispatcher can name at one station. It holds no running state."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from panel.office import names
from state_machines.crossing.kind import Articles
from state_machines.crossing.options import TYPES, CrossingOptions
from state_machines.elements import Action, Element, Kind
from state_machines.options import Rules
from state_machines.texts import Text, say
from state_machines.unit import Unit
from state_machines.vnpn.options import VnpnOptions

if TYPE_CHECKING:
    from state_machines.interlocking.layout import Line, Signal
    from state_machines.interlocking.plan import Plan

MAINTAINER, CONTROL = "maintainer", "control"
NEIGHBOUR = "neighbour"  # of a station with no layout, whose lines have no names
VNPN = "vnpn"

_PARTIES = {
    MAINTAINER: say("the maintainer"),
    CONTROL: say("traffic control"),
    NEIGHBOUR: say("the neighbouring station"),
}
_ADDRESSEES = {  # Czech needs another case for these
    MAINTAINER: say("to the maintainer"),
    CONTROL: say("to traffic control"),
    NEIGHBOUR: say("to the neighbouring station"),
}
_TRACK_NUMBER = re.compile(r"(\d+[a-z]?)K?")


def equipment_of(element: Element) -> str:
    """A detector is the VNPN's, though named after its signal: the desk does not show which one failed."""
    return VNPN if element.role.startswith("vnpn.") else element.id.partition(".")[0]


class Directory:
    def __init__(
        self,
        station_name: str,
        plan: "Plan | None",
        vnpn: VnpnOptions | None,
        crossings: Sequence[CrossingOptions],
        units: Sequence[Unit],
        rules: Rules = 2014,
    ) -> None:
        self.station_name = station_name
        self.rules = rules
        self.plan = plan
        self.vnpn = vnpn
        self.kinds: dict[str, str] = {}  # of each piece of equipment that can fail
        self.faults: dict[str, list[Element]] = {}
        self.guarded: dict[str, Element] = {}  # the buttons with a seal or a counter
        self._guarded_of: dict[str, list[Element]] = {}
        self._actions: dict[str, Action] = {}  # of each button
        # A coupled pair is one piece of equipment: the desk cannot tell which of the two has failed.
        pairs = (
            (plan.layout.pointwork.moving_with(each) for each in plan.layout.track.points.values())
            if plan
            else ()
        )
        self.leaders = {pair[1].id: pair[0].id for pair in pairs if pair[1:]}
        for element in (element for unit in units for element in unit.elements):
            if element.action:
                self._actions[element.id] = element.action
            if element.kind is Kind.FAULT:
                name = self.leaders.get(equipment_of(element), equipment_of(element))
                self.kinds[name] = element.role.partition(".")[0]
                self.faults.setdefault(name, []).append(element)
            elif (element.sealed or element.counted) and not element.role.startswith("line.far."):
                self.guarded[element.id] = element
                self._guarded_of.setdefault(equipment_of(element), []).append(element)
        self.crossings = {crossing.id: crossing for crossing in crossings}
        throats = vnpn.throat if vnpn else []
        self.throats = {place: throat.id for throat in throats for place in throat.places}
        self._throat_labels = {throat.id: throat.label for throat in throats}
        self._stops: dict[str, Signal] = {}
        if plan:
            # Imported only for a station with a layout: start-up time counts.
            from panel.trains.boundaries import stops_of

            self._stops = stops_of(plan)
        self.signals = list(self._stops or self.throats)
        self.sections = list(plan.layout.sections) if plan else []
        self.lines = self.plan.layout.lines if self.plan else {}
        named = dict.fromkeys(line.neighbour for line in self.lines.values())
        self.neighbours = [name for name in named if name not in (MAINTAINER, CONTROL)] or [NEIGHBOUR]

    def of_kind(self, kind: str) -> list[str]:
        return [name for name, each in self.kinds.items() if each == kind]

    def signs_of(self, equipment: str) -> dict[str, Text]:
        """Each letter of a crossing's failures, in words. Other equipment has none."""
        rows = self.crossings[equipment].kind.failure_signs.rows if equipment in self.crossings else ()
        return {row.result: row.reason or row.condition for row in rows}

    @cached_property
    def signs(self) -> dict[str, Text]:
        """Every letter that a report may name. Those of other types are wrong, but no bad input."""
        kinds = [*TYPES.values(), *(each.kind for each in self.crossings.values())] if self.crossings else []
        rows = (row for kind in kinds for row in kind.failure_signs.rows)
        return dict(sorted({row.result: row.reason or row.condition for row in rows}.items()))

    def sign_in_words(self, equipment: str, letter: str) -> Text:
        return self.signs_of(equipment).get(letter) or self.signs[letter]

    def articles_of(self, crossing: str) -> Articles:
        return self.crossings[crossing].kind.articles(self.rules)

    def step_to_work(self, button: str) -> str:
        """Empty unless it is fitted, and stays where it is put."""
        steps = {Action.LATCHING: f"push {button}", Action.ROTARY: f"turn {button} right"}
        return steps.get(self._actions[button], "") if button in self._actions else ""

    def guarded_of(self, equipment: str) -> list[Element]:
        return self._guarded_of.get(equipment, [])

    def neighbour_beyond(self, crossing: str) -> str:
        """The neighbour whose trains meet this crossing before they reach the station."""
        line = self.line_beyond(crossing)
        return line.neighbour if line else NEIGHBOUR

    def is_reached_from_the_line(self, crossing: str) -> bool:
        """With no signal of ours before it."""
        roads = (road for road in self.plan.roads if road.crossing == crossing) if self.plan else ()
        return not self.plan or any(road.piece.section in self.lines for road in roads)

    def line_beyond(self, crossing: str) -> "Line | None":
        if not (self.plan and self.lines):
            return None
        column = next(road.at[0] for road in self.plan.roads if road.crossing == crossing)
        return min(self.lines.values(), key=lambda line: abs(line.piece.end(line.inward)[0] - column))

    def name_of(self, subject: str) -> str:
        """Of a piece of equipment, a signal or a guarded button."""
        if subject in self.guarded:
            return self.legend_of(self.guarded[subject])
        return names.noun(*self._kind_and_name(subject))

    def place_of(self, subject: str, *, by_point: bool = False) -> Text:
        """With its preposition. A driver names a section by its point, if it has just one."""
        return names.place(*self.spoken_of(subject, by_point=by_point))

    def spoken_of(self, place: str, *, by_point: bool = False) -> tuple[str, str]:
        """Its kind and name as a place. People speak of tracks, lines and points rather than sections."""
        if not self.plan or place not in self.plan.layout.sections:
            return self._kind_and_name(place)
        if place in self._track_numbers:
            return "track", self._track_numbers[place]
        if place in self.lines:
            return "open_line", self._section_name(place)
        points = [each for each in self.plan.layout.track.points_in(place) if not each.is_derailer]
        if by_point and len(points) == 1:
            return "point", points[0].label
        return "section", self._section_name(place)

    @cached_property
    def _track_numbers(self) -> dict[str, str]:
        """Only where the number tells the section: two parts of a track may bear one label."""
        assert self.plan
        layout, numbers = self.plan.layout, {}
        for name in self.sections:
            # A section of points may be numbered after them.
            is_track = name.endswith("K") or not layout.track.points_in(name)
            if is_track and name not in self.lines and (found := _TRACK_NUMBER.fullmatch(layout.label(name))):
                numbers[name] = found[1]
        uses = Counter(numbers.values())
        return {name: number for name, number in numbers.items() if uses[number] == 1}

    def _section_name(self, section: str) -> str:
        assert self.plan
        label = self.plan.layout.label(section)
        return section if label in (section, section.removesuffix("K")) else f"{section} ({label})"

    def parts_of(self, equipment: str) -> list[str]:
        if self.plan and self.plan.layout.block_of(equipment):
            return [equipment, f"{equipment}.block"]
        return [equipment, *(name for name, leader in self.leaders.items() if leader == equipment)]

    def _kind_and_name(self, subject: str) -> tuple[str, str]:
        """Points and signals go by what the desk engraves. A section's label may be a point's too."""
        layout = self.plan.layout if self.plan else None
        if layout and (point := layout.track.points.get(subject)):
            is_derailer = layout.pointwork.leader(point).is_derailer
            return "derailer" if is_derailer else "point", layout.pointwork.switch_label(point)
        if layout and (signal := self._stops.get(subject)):
            if subject in layout.places:
                return "place", signal.label
            is_signal = subject in layout.signals and not signal.is_track_end
            return (
                ("signal", signal.label) if is_signal else ("track_end", layout.label(signal.before.section))
            )
        if layout and subject in layout.workings:
            return "line", layout.label(subject)
        if layout and subject in layout.sections:
            return "section", self._section_name(subject)
        return self.kinds.get(subject, "signal"), subject

    def legend_of(self, element: Element) -> str:
        """As it is engraved, with what it belongs to."""
        owner = element.id.rpartition(".")[0].removeprefix("routes").removeprefix(VNPN).strip(".")
        if "throat" in element.role.split("."):
            owner = self._throat_labels.get(element.part) or element.part
        return f"{element.legend} ({owner})" if owner else element.legend


def party_name(party: str) -> str:
    return _PARTIES.get(party, party)


def addressee(party: str) -> Text:
    return _ADDRESSEES[party] if party in _ADDRESSEES else say("to {neighbour}", neighbour=party)
