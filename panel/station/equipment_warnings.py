"""What an engineer would query in group signals, derailers, locks and goods tracks."""

from collections.abc import Iterator, Set
from functools import cache

from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Point
from state_machines.texts import Text, joined, say

_SHORTEST_TRACK = 100  # metres; a shorter section between points only connects them
_ROOM_FOR_A_TRAIN = 300  # metres


def equipment_warnings(plan: Plan) -> Iterator[Text]:
    layout = plan.layout
    running = {piece for route in plan.routes if route.kind == "train" for piece in route.pieces}
    running |= {route.signal.before for route in plan.routes if route.kind == "train"}
    for signal, tracks in unnamed_groups(plan).items():
        yield say(
            "The exit signal {signal} is reached from the tracks {tracks}, so a train waits for it on the "
            "points. If it is a group signal, give it tracks = [{listed}].",
            signal=signal.id,
            tracks=", ".join(tracks),
            listed=", ".join(f'"{name}"' for name in tracks),
        )
    blocking: dict[Point, Text] = {}
    for point, warning in _blocking_points(plan):
        blocking.setdefault(point, warning)
    yield from blocking.values()
    yield from _idle_derailers(plan, running, blocking.keys())
    yield from _derailers_inside_tracks(plan, running)
    yield from _idle_locks(plan, running, blocking.keys())
    yield from _open_goods_tracks(layout, running)
    yield from _unseen_routes(plan)


def unnamed_groups(plan: Plan) -> dict[Signal, list[str]]:
    """The exit signals that serve several tracks and lack the key `tracks`, each with those tracks."""
    trains = (route for route in plan.routes if route.kind == "train")
    for_trains = {name for route in trains for name in (route.signal.before.section, *route.sections)}
    exits = (each for each in plan.layout.signals.values() if each.type == "exit" and not each.is_track_end)
    found = {signal: _tracks_behind(plan.layout, signal, for_trains) for signal in exits if not signal.tracks}
    return {signal: tracks for signal, tracks in found.items() if len(tracks) > 1}


def _tracks_behind(layout: Layout, signal: Signal, for_trains: Set[str]) -> list[str]:
    """Those beyond the points before it. None, if it stands at a track of its own."""
    back, track = -signal.direction, layout.track
    approaches = {each.beyond.section for each in layout.signals.values() if each.type == "entry"}
    tracks, own_length = set(), 0.0
    waiting, seen = [(signal.before, False)], set()
    for piece, is_beyond_points in waiting:
        section, ways = layout.sections[piece.section], track.onward(piece, back)
        if piece in seen or section.goods or section.line or piece.section in approaches:
            continue
        seen.add(piece)
        is_plain = all(point.is_derailer for point in layout.pointwork.powered_in(piece.section))
        has_other_exit = bool(layout.binding_signal(piece, back, as_train=True))
        if not is_beyond_points:
            own_length += piece.length if is_plain else 0
            if has_other_exit or own_length >= _ROOM_FOR_A_TRAIN:
                return []
        elif is_plain and (section.length >= _SHORTEST_TRACK or has_other_exit or not ways):
            # With no exit signal of its own, a dead end has no train route yet.
            is_dead_end = not ways and not layout.signal_after(piece, signal.direction)
            if (piece.section in for_trains or is_dead_end) and section.length > own_length:
                tracks.add(piece.section)
            continue
        usable = [way for way in ways if layout.pointwork.route_can_take(way)]
        waiting += [
            (way.piece, is_beyond_points or len(usable) > 1)
            for way in usable
            if not layout.binding_signal(way.piece, signal.direction, as_train=True)
        ]
    return [name for name in layout.sections if name in tracks]


def _blocking_points(plan: Plan) -> Iterator[tuple[Point, Text]]:
    """Hand points and derailers that leave a main signal with no train route from it, or none to it."""
    layout = plan.layout
    trains = [route for route in plan.ways if route.kind == "train"]
    starts, ends = {route.signal for route in trains}, {route.destination for route in trains}
    signals = (
        each for each in layout.signals.values() if layout.pointwork.locks and "train" in each.route_kinds
    )
    for signal in signals:
        for path in layout.paths(layout.way_past(signal), signal.direction, as_train=True):
            last, line = path[-1].piece, layout.line_after(path, signal.direction)
            point = next((way.point for way in path if not layout.pointwork.route_can_take(way)), None)
            has_an_end = line or layout.binding_signal(last, signal.direction, as_train=True)
            if not point or not has_an_end or any(layout.sections[way.piece.section].goods for way in path):
                continue
            if signal in starts and (line or last.section) in ends:
                continue
            advice = (
                say(
                    "The derailer {point} is under lock {lock}, so no train from {signal} can pass it to "
                    "{end}. Move it into the siding, or take it from under the lock."
                )
                if point.is_derailer
                else say(
                    "Point {point} is under lock {lock}, so no train from {signal} can take its minus leg to "
                    "{end}. Change which leg is plus, or take it from under the lock."
                )
            )
            lock = layout.pointwork.lock_of[point].id
            yield (
                point,
                advice.filled(point=point.id, lock=lock, signal=signal.name, end=line or last.section),
            )


def _protects(plan: Plan, derailer: Point, running: Set[Piece]) -> bool:
    """A derailer behind a signal is in no route's flank, but it stops wagons that roll."""
    if any(setting.point is derailer for route in plan.routes for setting in route.flank_points):
        return True
    waiting = [(derailer.toe, -derailer.facing), *((leg, derailer.facing) for leg in derailer.legs.values())]
    if any(
        setting.point is derailer
        for route in plan.routes
        if route.kind == "train"
        for setting in route.points
    ):
        return False
    seen = set(waiting)
    for piece, direction in waiting:
        if piece in running:
            return True
        ways = plan.layout.track.onward(piece, direction)
        onward = {(way.piece, direction) for way in ways if not (way.point and way.point.is_derailer)} - seen
        waiting += onward
        seen |= onward
    return False


def _idle_derailers(plan: Plan, running: Set[Piece], reported: Set[Point]) -> Iterator[Text]:
    layout = plan.layout
    passed = {setting.point for route in plan.routes for setting in route.points}
    for point in (each for each in layout.track.points.values() if each.is_derailer and each not in reported):
        if running and not _protects(plan, point, running):
            yield say(
                "The derailer {point} protects no train route. Put it between a siding and the point that "
                "joins that siding to a track for trains.",
                point=point.id,
            )
        elif not (point in passed or layout.pointwork.is_by_hand(point) or point.id in layout.area_of_point):
            yield say(
                "No route leads over the derailer {point}, so no signal lets a movement past it. Add a shunt "
                "signal before it, or put it under a lock or a local box.",
                point=point.id,
            )


def _idle_locks(plan: Plan, running: Set[Piece], reported: Set[Point]) -> Iterator[Text]:
    needed = {tie.id for route in plan.routes for tie in route.locks}
    for lock in plan.layout.pointwork.locks.values():
        # A derailer has had its own warning, if it needs one.
        if lock.id not in needed and not any(each.is_derailer or each in reported for each in lock.points):
            yield say(
                "Lock {lock} protects nothing: no route runs over its points or needs them in its flank. Add "
                "the point or derailer at the mouth of the siding to it.",
                lock=lock.id,
            )


def _open_goods_tracks(layout: Layout, running: Set[Piece]) -> Iterator[Text]:
    @cache
    def meets(piece: Piece, direction: int) -> Piece | None:
        """The track for trains that a vehicle reaches, however the points that may turn it away lie."""
        return piece if piece in running else beyond(piece, direction)

    def beyond(piece: Piece, direction: int) -> Piece | None:
        ways = layout.track.onward(piece, direction)
        if not ways or layout.signal_after(piece, direction) or (ways[0].point and ways[0].point.is_derailer):
            return None
        crossed = ways[0].diamond.across(piece) if ways[0].diamond else ()
        ways = ways if len(ways) == 1 else [way for way in ways if layout.pointwork.route_can_take(way)]
        met = [meets(way.piece, direction) for way in ways]
        return next((each for each in crossed if each in running), met[0] if all(met) else None)

    track = layout.track
    for name in (section.id for section in layout.options.section if section.goods and running):
        # The short stretch between a derailer and the joint is always open, so most of the track must be.
        pieces = track.pieces_of[name]
        sides = ({piece: met for piece in pieces if (met := beyond(piece, side))} for side in (LEFT, RIGHT))
        length = sum(piece.length for piece in pieces)
        if opened := next((side for side in sides if 2 * sum(each.length for each in side) > length), None):
            yield say(
                "The goods track {section} is open to section {running}, where trains run. Put a derailer, a "
                "trap point or at least a shunt signal between them.",
                section=name,
                running=next(iter(opened.values())).section,
            )


def _derailers_inside_tracks(plan: Plan, running: Set[Piece]) -> Iterator[Text]:
    """Vehicles stand on a track, and its section cannot tell whether they are clear of the derailer."""
    layout = plan.layout
    tracks = {name for route in plan.routes for name in (route.signal.before.section, route.destination)}
    for name in (each for each in layout.sections if each in tracks):
        worked = layout.pointwork.powered_in(name)
        if not all(point.is_derailer for point in worked) or layout.sections[name].length < _SHORTEST_TRACK:
            continue
        cause = (
            say(
                "The derailer {point} lies inside {section}, so it cannot move while any vehicle stands "
                "there."
            )
            if layout.is_detected(name)
            else say(
                "The derailer {point} lies inside {section}, which has no detection, so it may move under a "
                "vehicle."
            )
        )
        remedy = say("Put it on the joint with the section of the points, or under a lock.")
        yield from (
            joined([cause.filled(point=point.id, section=name), remedy])
            for point in worked
            if _protects(plan, point, running)
        )


def _unseen_routes(plan: Plan) -> Iterator[Text]:
    for route in plan.routes:
        if not any(map(plan.layout.is_detected, (route.signal.before.section, *route.sections))):
            yield say(
                "From signal {signal}, route {route} runs only over track with no detection. No movement "
                "restores the signal or frees the route, so it must be cancelled. Give {section} detection.",
                signal=route.shown_by.id,
                route=route.name,
                section=route.sections[0],
            )
