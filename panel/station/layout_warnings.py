"""What an engineer would query in a layout that works."""

from collections.abc import Iterator, Sequence

from state_machines.crossing.options import CrossingOptions
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.roads import Road
from state_machines.interlocking.route import BRAKING_DISTANCE
from state_machines.interlocking.track import LEFT, RIGHT
from state_machines.texts import Text, say

_NO_DETECTION = {
    "entry": say("The entry signal {signal} has no VNPN detection place (TS 2.3.1)."),
    "exit": say("The exit signal {signal} has no VNPN detection place (TS 2.3.1)."),
}


def layout_warnings(plan: Plan, crossings: Sequence[CrossingOptions]) -> Iterator[Text]:
    yield from _signals(plan)
    yield from dict.fromkeys(_unguarded_tracks(plan))
    yield from _unused_codes(plan)
    yield from _short_approaches(plan, crossings)


def _signals(plan: Plan) -> Iterator[Text]:
    starts = {route.signal for route in plan.routes}
    for signal in plan.layout.signals.values():
        if signal.is_main and not signal.has_detection:
            yield _NO_DETECTION[signal.type].filled(signal=signal.id)
        if signal not in starts:
            yield say(
                "No route starts at signal {signal}: it leads to no signal, line or plain dead end.",
                signal=signal.id,
            )


def _unguarded_tracks(plan: Plan) -> Iterator[Text]:
    """An exit signal that was forgotten, or that faces the wrong way."""
    layout, track = plan.layout, plan.layout.track
    for route in plan.routes:
        if route.kind != "train" or route.line or track.points_in(route.destination):
            continue
        (piece,) = track.pieces_of[route.destination]
        back = -route.signal.direction
        behind = track.onward(piece, back)[0].piece.section
        if track.points_in(behind) and not layout.signal_after(piece, back):
            yield say(
                "No signal keeps vehicles on {section} from the points of {behind}. Is one missing, or "
                'turned round? It needs from = "{section}", to = "{behind}".',
                section=piece.section,
                behind=behind,
            )


def _unused_codes(plan: Plan) -> Iterator[Text]:
    used = {tie.id for route in plan.routes for tie in route.coded}
    for circuit in plan.layout.options.circuit:
        if circuit.code != "none" and circuit.id not in used:
            yield say(
                "Circuit {circuit} never sends its code: no train route runs through all of it, straight "
                "and in a coded direction.",
                circuit=circuit.id,
            )


def _short_approaches(plan: Plan, crossings: Sequence[CrossingOptions]) -> Iterator[Text]:
    speed = plan.layout.options.speed
    approaches = {crossing.id: crossing.approach for crossing in plan.layout.options.crossing}
    for crossing in crossings:
        roads = [road for road in plan.roads if road.crossing == crossing.id]
        leads = [lead for road in roads for side in (LEFT, RIGHT) for lead in _leads(plan, road, side)]
        seconds = min([approaches[crossing.id], *leads]) / (speed / 3.6)
        needed = crossing.pre_ringing + (crossing.lowering if crossing.barriers else 0)
        if seconds < needed:
            yield say(
                "Crossing {crossing} warns only {seconds:.0f} s before a train at {speed:g} km/h, and needs "
                "{needed:g} s. Lengthen its approach, or the line or track before it.",
                crossing=crossing.id,
                seconds=seconds,
                speed=speed,
                needed=needed,
            )


def _leads(plan: Plan, road: Road, side: int) -> Iterator[float]:
    """Metres from the road to each place on that side beyond which a coming train cannot be seen."""
    layout = plan.layout
    waiting = [(road.piece, road.offset if side == LEFT else road.piece.length - road.offset)]
    seen = set()
    while waiting:
        piece, metres = waiting.pop()
        ways = layout.track.onward(piece, side)
        if not ways and piece.section in layout.lines:
            yield metres
        for way in ways:
            signal = layout.signal_after(way.piece, -side)
            if signal and signal.is_main:
                yield from (metres + notice for notice in _notices(plan, signal))
            elif way.piece not in seen:
                seen.add(way.piece)
                waiting.append((way.piece, metres + way.piece.length))


def _notices(plan: Plan, signal: Signal) -> Iterator[float]:
    """How far before a clear signal a running train makes its approach occupied."""
    if signal.type == "entry":
        yield signal.before.length
    for route in plan.routes:
        if route.kind == "train" and route.end_signal is signal:
            is_short = route.length < BRAKING_DISTANCE
            yield route.length + (route.signal.before.length if is_short else 0)
