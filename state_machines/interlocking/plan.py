"""All that is derived from a station's layout, once, and shared by every station built from it."""

from dataclasses import dataclass
from functools import cached_property
from zlib import crc32

from state_machines.crossing.options import CrossingOptions
from state_machines.interlocking.layout import Layout, LocalArea
from state_machines.interlocking.options import LayoutOptions
from state_machines.interlocking.roads import Road, RoadAhead, find_roads, road_ahead
from state_machines.interlocking.route_buttons import RouteButtons
from state_machines.interlocking.routes import Route, derive_ways
from state_machines.options import OptionError
from state_machines.texts import say
from state_machines.vnpn.options import VnpnOptions


@dataclass(frozen=True, eq=False)
class Plan:
    layout: Layout
    roads: tuple[Road, ...]
    routes: tuple[Route, ...]
    barred: tuple[Route, ...] = ()  # unsafe ways: none can be set, but each keeps its ids and stored locks

    @cached_property
    def ways(self) -> tuple[Route, ...]:
        return self.routes + self.barred

    @cached_property
    def buttons(self) -> RouteButtons:
        return RouteButtons(self.layout, self.ways)

    def roads_in(self, area: LocalArea) -> list[RoadAhead]:
        """A shunt may start anywhere in a local box's area, so no distance is counted on."""
        return [road_ahead(self.layout, road, 0) for road in self.roads if road.piece.section in area.reach]

    def as_fitted(self, crossing: CrossingOptions) -> CrossingOptions:
        """With no booms to show that it is closed, one that a signal works needs a closing time."""
        worked = {tie.id for route in self.routes for tie in route.crossings}
        worked |= {road.crossing for area in self.layout.local_areas for road in self.roads_in(area)}
        if crossing.closing_time is None and not crossing.barriers and crossing.id in worked:
            return crossing.model_copy(update={"closing_time": crossing.pre_ringing})
        return crossing

    @cached_property
    def fingerprint(self) -> str:
        """Changes with what routes and local boxes lock; not with lengths, speeds or the drawing."""
        locks = [
            (route.id, route.sections, sorted((each.point.id, each.position) for each in route.settings))
            for route in self.ways
        ]
        areas = [(area.id, sorted(area.reach)) for area in self.layout.local_areas]
        return f"{crc32(repr((sorted(locks), sorted(areas))).encode()):08x}"


def make_plan(options: LayoutOptions, vnpn: VnpnOptions | None, crossings: list[CrossingOptions]) -> Plan:
    """Raises `OptionError`, with a path from the top of the station file."""
    _check_places(options, vnpn)
    _check_crossings(options, crossings)
    throats = {place: throat.id for throat in (vnpn.throat if vnpn else []) for place in throat.places}
    try:
        layout = Layout(options, throats)
        roads = find_roads(layout, crossings)
        ways = derive_ways(layout, roads)
        routes, barred = (tuple(way for way in ways if bool(way.barred_as) == each) for each in (False, True))
        return Plan(layout, tuple(roads), routes, barred)
    except OptionError as error:
        raise OptionError(error.cause, error.remedy, "layout", *error.path) from None


def _check_places(options: LayoutOptions, vnpn: VnpnOptions | None) -> None:
    signals = {signal.id for signal in options.signal} | {place.id for place in options.place}
    for index, throat in enumerate(vnpn.throat if vnpn else []):
        for place in throat.places:
            if place not in signals:
                raise OptionError(
                    say("The layout has no signal '{place}' for this detection place.", place=place),
                    say("Name each place after its signal, or list it under place in [layout]."),
                    *("vnpn", "throat", index, "places"),
                )


def _check_crossings(options: LayoutOptions, crossings: list[CrossingOptions]) -> None:
    unplaced = {crossing.id: crossing for crossing in crossings}
    for index, road in enumerate(options.crossing):
        crossing = unplaced.pop(road.id, None)
        if crossing is None:
            raise OptionError(
                say("'{road}' is no [[crossing]] of this station, or is placed twice.", road=road.id),
                say("Place each [[crossing]] once, by its id."),
                *("layout", "crossing", index, "id"),
            )
        if len(road.at) != crossing.tracks:
            raise OptionError(
                say(
                    "Crossing {road} has tracks = {tracks}, but is placed on {at}.",
                    road=road.id,
                    tracks=crossing.tracks,
                    at=len(road.at),
                ),
                say('Give one place for each track: at = ["3,2", "3,4"].'),
                *("layout", "crossing", index, "at"),
            )
    for index, crossing in enumerate(crossings):
        if crossing.id in unplaced:
            raise OptionError(
                say(
                    "Crossing {crossing} has no place in the layout, so no train could work it.",
                    crossing=crossing.id,
                ),
                say(
                    'Add it under [layout]: crossing = [{{ id = "{crossing}", at = "3,2" }}].',
                    crossing=crossing.id,
                ),
                *("crossing", index, "id"),
            )
