"""Crossings that the layout's distances cannot close in time, and by how many metres."""

from collections.abc import Iterator, Sequence
from math import ceil

from state_machines.crossing.options import CrossingOptions
from state_machines.interlocking.distances import KM_H, reach_past_signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.roads import HALF_MIDDLE, Road
from state_machines.interlocking.track import LEFT, RIGHT
from state_machines.texts import Text, joined, say
from state_machines.timers import SECOND


def shortfalls(plan: Plan, crossings: Sequence[CrossingOptions]) -> Iterator[tuple[str, Text]]:
    """Each such crossing, with its warning."""
    for crossing in map(plan.as_fitted, crossings):
        roads = [road for road in plan.roads if road.crossing == crossing.id]
        warnings = (_short_approach(plan, roads), _short_closing_time(plan, crossing, roads[0]))
        yield from ((crossing.id, warning) for warning in warnings if warning)


def _short_approach(plan: Plan, roads: Sequence[Road]) -> Text | None:
    speed, road = plan.layout.options.speed, roads[0]
    # A train has come to the road once it is in the short section there.
    needed = speed * KM_H * road.closing / SECOND + HALF_MIDDLE
    metres, line = min((each for one in roads for each in _line_ends(plan, one)), default=(needed, ""))
    if min(road.approach, metres) >= needed:
        return None
    sentences = [
        say(
            "Crossing {crossing} warns only {seconds:.0f} s before a train at {speed:g} km/h, and needs "
            "{needed:g} s.",
            crossing=road.crossing,
            seconds=min(road.approach, metres) / (speed * KM_H),
            speed=speed,
            needed=road.closing / SECOND,
        )
    ]
    if road.approach < needed:
        sentences.append(
            say(
                "Lengthen its approach by {metres} m, to {approach} m.",
                metres=ceil(needed - road.approach),
                approach=ceil(needed),
            )
        )
    if metres < needed:
        # A road on that line keeps its place in the drawing, so only a share of the new length is before it.
        is_on_it = any(each.piece.section == line for each in roads)
        share = min(1, metres / plan.layout.sections[line].length) if is_on_it else 1
        sentences.append(
            say("Lengthen line {line} by {metres} m.", line=line, metres=ceil((needed - metres) / share))
        )
    return joined(sentences)


def _line_ends(plan: Plan, road: Road) -> Iterator[tuple[float, str]]:
    """Metres from the road to each edge of the layout, beyond which a coming train cannot be seen."""
    layout = plan.layout
    for side in (LEFT, RIGHT):
        nearest = {road.piece: road.offset if side == LEFT else road.piece.length - road.offset}
        waiting = [road.piece]
        while waiting:
            piece = waiting.pop()
            ways = layout.track.onward(piece, side)
            if not ways and piece.section in layout.lines:
                yield nearest[piece], piece.section
            for way in ways:
                metres = nearest[piece] + way.piece.length
                if metres < nearest.get(way.piece, metres + 1):
                    nearest[way.piece] = metres
                    waiting.append(way.piece)


def _short_closing_time(plan: Plan, crossing: CrossingOptions, road: Road) -> Text | None:
    """With no booms, a signal waits only for `closing_time`. The way to the road must give the rest."""
    if crossing.barriers or crossing.closing_time is None or crossing.closing_time >= crossing.pre_ringing:
        return None
    ahead = [(route.signal.id, each) for route in plan.routes for each in route.roads]
    for area in plan.layout.local_areas:
        ahead += [(signal.id, each) for signal in area.signals for each in plan.roads_in(area)]
    distances = [
        (road.approach - each.lead, signal) for signal, each in ahead if each.crossing == crossing.id
    ]
    speed, seconds = plan.layout.options.speed, crossing.pre_ringing - crossing.closing_time
    needed = reach_past_signal(speed, seconds) + HALF_MIDDLE
    metres, signal = min(distances, default=(needed, ""))
    if metres >= needed:
        return None
    return say(
        "Signal {signal} stands {metres} m too near crossing {crossing} for a closing_time of {given:g} s. "
        "Raise that to {needed:g} s, or leave it out.",
        signal=signal,
        metres=ceil(needed - metres),
        crossing=crossing.id,
        given=crossing.closing_time,
        needed=crossing.pre_ringing,
    )
