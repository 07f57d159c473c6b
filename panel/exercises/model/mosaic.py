"""What the lamps of the track diagram say about its points, strips and signals."""

from math import inf

from panel.exercises.geography import Geography
from panel.exercises.model.desk import Desk
from state_machines.elements import FLASHING, MINUS, OFF, ON, PLUS, on_if
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.track import Point
from state_machines.timers import SECOND

_A_CHOICE = 30 * SECOND  # from a start button to its end button


class Mosaic:
    def __init__(self, desk: Desk, geography: Geography) -> None:
        self.desk, self.geography = desk, geography
        self.is_z1 = geography.layout.is_z1
        self._lie: dict[str, str] = {}

    def lie(self, point: Point) -> str:
        """With no detection, as its switch is turned or as it was last seen. On z1 the strips mostly tell."""
        desk, pair = self.desk, self.geography.layout.pointwork.moving_with(point)
        name, switch = pair[0].id, self.geography.switch_of(point)
        for position in (PLUS, MINUS):
            legs = (f"{each.id}.{position}_{colour}" for each in pair for colour in ("white", "red"))
            if desk.is_lit(f"{name}.lost"):
                is_shown = desk.values.get(switch) == position
            else:
                is_shown = desk.is_lit(f"{name}.{position}") or (self.is_z1 and any(map(desk.is_lit, legs)))
            if is_shown:
                self._lie[name] = position
        return self._lie.get(name, PLUS)

    def given_away(self) -> set[str]:
        """The sections within the reach of a local box that is offered or taken."""
        areas, desk = self.geography.layout.local_areas, self.desk
        given = (
            each
            for each in areas
            if desk.is_lit(f"{each.id}.taken") or desk.values[f"{each.id}.offered"] == FLASHING
        )
        return {name for area in given for name in area.reach}

    def is_red(self, section: str) -> bool:
        return self.desk.is_lit(f"{section}.red")

    def is_clear(self, signal: Signal) -> bool:
        return self.shows(signal, "green") != OFF or self.shows(signal, "white") != OFF

    def shows(self, signal: Signal, colour: str) -> str:
        """A track's end has no repeater. The group signal's counts, if the points lead from that track."""
        desk = self.desk
        if not signal.is_track_end:
            return desk.values.get(f"{signal.id}.{colour}", OFF)
        ways, group = self.geography.to_next_signal(signal.beyond, signal.direction, self.lie)
        if not group or any(way.point and self.lie(way.point) != way.position for way in ways):
            return OFF
        lamp = desk.values.get(f"{group.id}.{colour}", OFF)
        if colour == "green" or lamp == FLASHING:
            return lamp
        button, strip = signal.button("shunt"), self.first_strip(signal)
        is_set = desk.lit_at(button) >= desk.lit_at(strip) - _A_CHOICE > -inf and desk.values.get(strip) == ON
        return on_if(is_set and not desk.is_lit(f"{button}_lamp"))

    def first_strip(self, signal: Signal) -> str:
        """The white lamp that first shows a route from it."""
        section = signal.beyond.section
        if not self.geography.layout.is_detected(section):
            ahead = (way.piece.section for way in self.geography.beyond(signal, self.lie))
            section = next(filter(self.geography.layout.is_detected, ahead), section)
        return f"{section}.white"

    def button_for(self, signal: Signal) -> str:
        """The one whose pull puts this clear signal back to danger."""
        if self.shows(signal, "green") == OFF and signal.route_kinds:
            return signal.button(signal.route_kinds[-1])
        trains = (each for each in self.geography.buttons_of(signal) if ".train" in each)
        return max(trains, key=self.desk.lit_at)

    def is_choosing(self, signal: Signal) -> bool:
        return any(self.desk.is_lit(f"{signal.button(kind)}_lamp") for kind in signal.route_kinds)
