"""What an engineer would query in a layout that works."""

from collections.abc import Iterator, Sequence

from panel.station.crossing_warnings import queries, shortfalls
from panel.station.equipment_warnings import equipment_warnings, unnamed_groups
from panel.station.line_warnings import line_warnings
from state_machines.crossing.options import CrossingOptions
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.route_paths import DERIVING
from state_machines.interlocking.routes import FORBIDDEN
from state_machines.texts import Text, say

_FAST = 60.0  # km/h (TS 2.3.2)
_NO_DETECTION = {
    "entry": say("The entry signal {signal} has no VNPN detection place (TS 2.3.1)."),
    "exit": say("The exit signal {signal} has no VNPN detection place (TS 2.3.1)."),
}
_UNWATCHED_SIGNAL = say(
    "Signal {signal} alone protects a flank of route {route}, which runs at {speed:g} km/h, and has "
    "no VNPN detection place (TS 2.3.2). Add it to the places of its throat."
)
_UNWATCHED_TRACK_END = say(
    "Only the end of track {signal} protects a flank of route {route}, which runs at {speed:g} km/h, and it "
    'has no VNPN detection place (TS 2.3.2). List one under place, with from = "{signal}", to = "{beyond}".'
)


def layout_warnings(plan: Plan, crossings: Sequence[CrossingOptions]) -> Iterator[Text]:
    yield from _signals(plan)
    yield from dict.fromkeys(_unguarded_tracks(plan))
    yield from dict.fromkeys(equipment_warnings(plan))
    yield from line_warnings(plan)
    yield from _unused_codes(plan)
    yield from _unwatched_flanks(plan)
    yield from (warning for _, warning in shortfalls(plan, crossings))
    yield from queries(plan, crossings)


def _signals(plan: Plan) -> Iterator[Text]:
    starts = {signal for route in plan.routes for signal in (route.signal, route.shown_by)}
    for signal in plan.layout.signals.values():
        if signal.is_main and not signal.is_track_end and not signal.has_detection:
            yield _NO_DETECTION[signal.type].filled(signal=signal.id)
        if signal not in starts:
            yield _idle_signal(plan, signal)


def _idle_signal(plan: Plan, signal: Signal) -> Text:
    layout = plan.layout
    if signal.is_track_end:
        return say(
            "No route leaves track {section} past its group signal. Check the points on the way, and the "
            "keys goods, lock and forbid.",
            section=signal.name,
        )
    if any(way.signal is signal and way.barred_as == FORBIDDEN for way in plan.barred):
        return say(
            "No route from signal {signal} is left. Take one out of forbid, or remove the signal.",
            signal=signal.id,
        )
    paths = layout.paths(layout.way_past(signal), signal.direction, as_train=signal.type == "entry")
    if not any(
        DERIVING.holds((layout, signal, next(iter(signal.route_kinds), "train"), path)) for path in paths
    ):
        return say(
            "No route starts at signal {signal}: each way from it needs a hand point in minus, a coupled "
            "pair lying apart, or a goods track. Check the keys lock, coupled and goods.",
            signal=signal.id,
        )
    return say(
        "No route starts at signal {signal}: it leads to no signal, line or plain dead end.", signal=signal.id
    )


def _unwatched_flanks(plan: Plan) -> Iterator[Text]:
    layout = plan.layout
    fastest: dict[Signal, tuple[float, str]] = {}
    for route in plan.routes:
        speed = route.speed(layout.options.speed)
        for signal in (layout.signals[name] for name in route.flank_signals):
            at_the_joint = layout.all_after(signal.before, signal.direction)
            is_watched = any(each.has_detection for each in at_the_joint)
            if speed > fastest.get(signal, (_FAST, ""))[0] and signal is at_the_joint[0] and not is_watched:
                fastest[signal] = speed, route.name
    for signal, (speed, route_name) in fastest.items():
        warning = _UNWATCHED_TRACK_END if signal.is_track_end else _UNWATCHED_SIGNAL
        yield warning.filled(signal=signal.name, route=route_name, speed=speed, beyond=signal.beyond.section)


def _unguarded_tracks(plan: Plan) -> Iterator[Text]:
    """An exit signal that was forgotten, or that faces the wrong way."""
    layout = plan.layout

    # Those have a warning of their own, with another remedy.
    grouped = {(name, signal.direction) for signal, tracks in unnamed_groups(plan).items() for name in tracks}

    def has_points(section: str) -> bool:
        return any(not point.is_derailer for point in layout.pointwork.powered_in(section))

    for route in plan.routes:
        if route.kind != "train" or route.line or has_points(route.destination):
            continue
        piece = next(each for each in route.pieces if each.section == route.destination)
        back = -route.signal.direction
        behind = layout.track.onward(piece, back)[0].piece.section
        if (
            has_points(behind)
            and not layout.signal_after(piece, back)
            and (piece.section, back) not in grouped
        ):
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
