"""The part of a section that lies between a route and the point that protects its flank.

The section's reading does not say where in it a vehicle is. So the unit remembers whether one could have got
onto that part, since the section last read clear.
"""

from collections.abc import Iterator, Mapping, Set
from typing import NamedTuple

from state_machines.elements import Element, Group, Kind, on_if
from state_machines.interlocking.flanks import FlankSection
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.track import LEFT, RIGHT, Piece, opposite
from state_machines.rules import AnyOf, Rule
from state_machines.texts import OURS, say
from state_machines.unit import Port, Unit


class _Joint(NamedTuple):
    section: str  # on its other side
    lie_away: tuple[str, ...]  # the detection of the point there that turns movements away, if there is one


# fmt: off
REACHING = AnyOf["FlankTrack"](
    say("If only a part of a section lies between, that part counts as occupied once either of these has "
        "held while the section reads occupied, or after a restart, and until the section reads clear:"),
    Rule("point-leads-there", OURS, say("A point at its edge does not lie away from it."),
         lambda track: any(track.port.values[point] != away for point, away in track.points)),
    Rule("neighbour-occupied", OURS,
         say("A section that it touches reads occupied, other than under an ordinary route that passes it "
             "by."),
         lambda track: any(map(track.is_open_at, track.joints))),
)
# fmt: on


class FlankTrack(Unit):
    def __init__(self, layout: Layout, flank: FlankSection) -> None:
        self._link, self._reading = flank.link, layout.lasting_reading(flank.name)
        self.group = Group(flank.link, "flank", flank.name)
        self.elements = [Element(flank.link, Kind.LINK, role="section.flank", part=flank.name)]
        self.points: list[tuple[str, str]] = []
        self.joints: list[_Joint] = []
        for piece in flank.part:
            for side in (LEFT, RIGHT):
                for way in layout.track.onward(piece, side):
                    if way.point and way.piece not in flank.part:
                        self.points.append((f"{way.point.id}.position", opposite(way.position)))
                    elif way.piece.section != flank.name:
                        self.joints.append(_Joint(way.piece.section, tuple(_away(layout, way.piece, side))))
        self.watches = (
            self._reading,
            *(point for point, _ in self.points),
            *(f"{joint.section}.{link}" for joint in self.joints for link in ("reading", "traversed")),
        )

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self._is_reached = True

    def is_open_at(self, joint: _Joint) -> bool:
        is_active = self.port.is_active
        is_passed_by = is_active(f"{joint.section}.traversed") and any(map(is_active, joint.lie_away))
        return is_active(f"{joint.section}.reading") and not is_passed_by

    def react(self, changed: Set[str]) -> None:
        self._is_reached = self.port.is_active(self._reading) and (self._is_reached or REACHING.holds(self))

    def outputs(self) -> dict[str, str]:
        return {self._link: on_if(self._is_reached)}


def _away(layout: Layout, piece: Piece, direction: int) -> Iterator[str]:
    for way in layout.track.onward(piece, direction):
        if way.point and way.is_trailing:
            yield way.point.detected(opposite(way.position))
