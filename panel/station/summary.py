"""What `check` says about a station: its routes, its sirens, and what an engineer would query."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from panel.station.file import StationFile
from state_machines.vnpn.options import ThroatOptions
from state_machines.vnpn.siting import siren_distance, throats_lacking_siren
from wiring.errors import counted

if TYPE_CHECKING:
    from state_machines.interlocking.plan import Plan


class Summary(NamedTuple):
    lines: list[str]
    warnings: list[str]


def summarise(station: StationFile) -> Summary:
    return Summary(list(_lines(station)), list(_warnings(station)))


def _lines(station: StationFile) -> Iterator[str]:
    if vnpn := station.vnpn:
        throats = "; ".join(f"{throat.id}: {', '.join(throat.places)}" for throat in vnpn.throat)
        yield f"VNPN under the rules of {station.rules}, radio {vnpn.radio}. Throats: {throats}"
    for crossing in station.crossing:
        barriers = "with" if crossing.barriers else "without"
        yield f"{crossing.label}: {crossing.type}, {counted(crossing.tracks, 'track')}, {barriers} barriers"
    if plan := station.plan:
        layout = plan.layout
        parts = {
            "section": len(layout.sections),
            "point": len(layout.track.points),
            "signal": len(layout.signals),
        }
        yield f"Layout: {', '.join(counted(number, noun) for noun, number in parts.items())}"
        for kind in ("train", "shunt"):
            if names := [route.name for route in plan.routes if route.kind == kind]:
                yield f"{counted(len(names), f'{kind} route')}: {', '.join(names)}"
    for throat in station.vnpn.throat if station.vnpn else []:
        speed = throat.speed or (_throat_speed(plan, throat) if plan else None)
        if throat.siren and speed:
            least, most = siren_distance(speed)
            yield (
                f"Siren of throat {throat.id}: {least:.0f} m to {most:.0f} m beyond the last guarded signal, "
                f"for {speed:g} km/h (TS 2.4.3.5)"
            )


def _throat_speed(plan: "Plan", throat: ThroatOptions) -> float | None:
    """That of the fastest train route from one of its places."""
    line_speed = plan.layout.options.speed
    return max(
        (
            min(
                [
                    line_speed,
                    *(point.speed for point, position, _ in route.points if position == point.diverging),
                ]
            )
            for route in plan.routes
            if route.kind == "train" and route.signal.id in throat.places
        ),
        default=None,
    )


def _warnings(station: StationFile) -> Iterator[str]:
    for throat in throats_lacking_siren(station.vnpn) if station.vnpn else []:
        yield f"Throat {throat} has no siren, and only TRS radio stops trains by itself (TS 2.4.3.4)."
    if station.plan:
        from panel.station.layout_warnings import layout_warnings

        yield from layout_warnings(station.plan, station.crossing)
