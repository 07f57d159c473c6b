"""Crossings that the layout's distances cannot close in time, and what else is amiss at them."""

from collections.abc import Iterator, Sequence
from math import ceil

from state_machines.crossing.options import CrossingOptions
from state_machines.interlocking.distances import KM_H, driver_signal_distance, reach_past_signal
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


def queries(plan: Plan, crossings: Sequence[CrossingOptions]) -> Iterator[Text]:
    """What else is amiss at crossings. None of it excuses an accident."""
    for crossing in map(plan.as_fitted, crossings):
        roads = [road for road in plan.roads if road.crossing == crossing.id]
        if crossing.driver_signal:
            yield from _near_driver_signals(plan, roads)
            yield from _late_driver_signals(plan, crossing, roads)
        yield from _unwarned_departure(crossing, roads[0])


def _near_driver_signals(plan: Plan, roads: Sequence[Road]) -> Iterator[Text]:
    speed = plan.layout.options.speed
    wanted = driver_signal_distance(speed)
    for direction in (RIGHT, LEFT):
        signals = filter(None, (road.driver_signal_for(direction) for road in roads))
        nearest = min(signals, key=lambda signal: signal.metres)
        if round(nearest.metres) < wanted:
            yield say(
                "A driver's signal of crossing {crossing} can stand only {metres:.0f} m before the road, "
                "where section {section} meets a signal, a fork or the end of the track. At {speed:g} km/h "
                "it needs {wanted} m (D1 art. 410). Lengthen the track between, move the road, or lower the "
                "speed.",
                crossing=roads[0].crossing,
                metres=nearest.metres,
                section=nearest.piece.section,
                speed=speed,
                wanted=wanted,
            )


def _late_driver_signals(plan: Plan, crossing: CrossingOptions, roads: Sequence[Road]) -> Iterator[Text]:
    layout = plan.layout
    run_up = layout.options.speed * KM_H * (crossing.closing_time or 0)
    most, remedies = 0.0, {}
    for road in roads:
        for signal in road.driver_signals:
            # One on a short line moves out as the line is lengthened.
            is_on_line = signal.piece.section in layout.lines
            needed = (driver_signal_distance(layout.options.speed) if is_on_line else signal.metres) + run_up
            most = max(most, needed)
            for metres, line in _line_ends(plan, road, [-signal.direction]):
                if metres < signal.metres + run_up:
                    remedies[line] = _longer_line(plan, roads, line, metres, needed)
    approach = roads[0].approach
    if approach < most:
        remedies = {"": _longer_approach(approach, most), **remedies}
    if remedies:
        cause = say(
            "A driver at line speed reads a driver's signal of crossing {crossing} before it shows Uzavřený "
            "přejezd. The warning must begin {metres} m before the road.",
            crossing=crossing.id,
            metres=ceil(most),
        )
        yield joined([cause, *remedies.values()])


def _unwarned_departure(crossing: CrossingOptions, road: Road) -> Iterator[Text]:
    section, commands = {LEFT: "a", RIGHT: "c"}.get(road.platform), crossing.commands
    if (
        section in crossing.excluded
        and "departure_exclusion" in commands
        and "departure_warning" not in commands
    ):
        yield say(
            "The platform at crossing {crossing} lies in its excluded section {section}. Under Výluka při "
            "odjezdu, a train that starts from it over the road gives no warning until it is there. Add "
            '"departure_warning" to its commands.',
            crossing=crossing.id,
            section=section,
        )


def _short_approach(plan: Plan, roads: Sequence[Road]) -> Text | None:
    speed, road = plan.layout.options.speed, roads[0]
    # A train has come to the road once it is in the short section there.
    needed = speed * KM_H * road.closing / SECOND + HALF_MIDDLE
    metres, line = min((each for one in roads for each in _line_ends(plan, one)), default=(needed, ""))
    if min(road.approach, metres) >= needed:
        return None
    sentences: list[Text] = [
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
        sentences.append(_longer_approach(road.approach, needed))
    if metres < needed:
        sentences.append(_longer_line(plan, roads, line, metres, needed))
    return joined(sentences)


def _longer_approach(approach: float, needed: float) -> Text:
    return say(
        "Lengthen its approach by {metres} m, to {approach} m.",
        metres=ceil(needed - approach),
        approach=ceil(needed),
    )


def _longer_line(plan: Plan, roads: Sequence[Road], line: str, metres: float, needed: float) -> Text:
    # A road on that line keeps its place in the drawing, so only a share of the new length is before it.
    is_on_it = any(each.piece.section == line for each in roads)
    share = min(1, metres / plan.layout.sections[line].length) if is_on_it else 1
    return say("Lengthen line {line} by {metres} m.", line=line, metres=ceil((needed - metres) / share))


def _line_ends(plan: Plan, road: Road, sides: Sequence[int] = (LEFT, RIGHT)) -> Iterator[tuple[float, str]]:
    """Metres from the road to each edge of the layout, beyond which a coming train cannot be seen."""
    layout = plan.layout
    for side in sides:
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
    ahead = [(route.shown_by.id, each) for route in plan.routes for each in route.roads]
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
