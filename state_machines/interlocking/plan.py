"""All that is derived from a station's layout, once, and shared by every station built from it."""

from dataclasses import dataclass
from functools import cached_property
from zlib import crc32

from state_machines.crossing.options import CrossingOptions
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.options import LayoutOptions
from state_machines.interlocking.roads import Road, find_roads
from state_machines.interlocking.routes import Route, derive_routes
from state_machines.options import OptionError
from state_machines.texts import say
from state_machines.vnpn.options import VnpnOptions


@dataclass(frozen=True, eq=False)
class Plan:
    layout: Layout
    roads: tuple[Road, ...]
    routes: tuple[Route, ...]

    @cached_property
    def fingerprint(self) -> str:
        """Changes with what routes and local boxes lock; not with lengths, speeds or the drawing."""
        locks = [
            (route.id, route.sections, sorted((each.point.id, each.position) for each in route.settings))
            for route in self.routes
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
        roads = find_roads(layout)
        return Plan(layout, tuple(roads), tuple(derive_routes(layout, roads)))
    except OptionError as error:
        raise OptionError(error.cause, error.remedy, "layout", *error.path) from None


def _check_places(options: LayoutOptions, vnpn: VnpnOptions | None) -> None:
    signals = {signal.id for signal in options.signal}
    for index, throat in enumerate(vnpn.throat if vnpn else []):
        for place in throat.places:
            if place not in signals:
                raise OptionError(
                    say("The layout has no signal '{place}' for this detection place.", place=place),
                    say("Name each place after its signal."),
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
