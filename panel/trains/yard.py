"""How a train gets from its exit signal into a goods track, over points that are worked by hand."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from panel.trains.driver import SHORT_OF
from state_machines.elements import PLUS
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.track import Point, Way
from state_machines.options import OptionError
from state_machines.texts import say
from wiring.errors import quoted, suggest

_CLEAR_OF = 5  # metres left to a point that is to be thrown, and to the end of the track
_SHORTEST_TRAIN = 2
_USUAL_LENGTHS = (30, 60, 120)
Lie = dict[Point, str]  # of a pair, only the one with the lever


class Move(NamedTuple):
    """The first one sets back from the signal, and each further one reverses."""

    metres: float
    lie: Lie


class _Search(NamedTuple):
    done: tuple[Move, ...]
    direction: int
    ways: tuple[Way, ...]  # of this move so far, from the piece under the end that is now last
    head: float  # where it begins, in metres along them


def moves_into(layout: Layout, signal: Signal, track: str, length: float, gap: float) -> list[Move]:
    """With the fewest reversals, or none if there is no way. The train stands `gap` short of the signal."""
    waiting = deque([_Search((), -signal.direction, (Way(signal.before),), gap + length)])
    seen = set()
    while waiting:
        search = done, direction, ways, head = waiting.popleft()
        last = ways[-1]
        if (last.piece, direction) in seen or _lie(layout, ways) is None:
            continue
        seen.add((last.piece, direction))
        if last.piece.section == track:
            ways = _to_the_end(layout, ways, direction)
            moves = [*done, Move(max(0, _metres(ways) - _CLEAR_OF - head), _lie(layout, ways) or {})]
            return moves if any(move.lie for move in moves) else []
        is_under_train = _metres(ways) < head + _CLEAR_OF / 2
        onward = list(_onward(layout, last, direction))
        for way in onward:
            if not (is_under_train and len(onward) > 1 and way.position != PLUS):
                waiting.appendleft(search._replace(ways=(*ways, way)))
        waiting.extend(_reversal(layout, search, length))
    return []


def _reversal(layout: Layout, search: _Search, length: float) -> Iterator[_Search]:
    """The train draws clear of the point that it has just come over, and goes back onto its other leg."""
    done, direction, ways, head = search
    point, came_by = ways[-1].point, ways[-1].position
    if not point or point.is_derailer or not ways[-1].is_trailing:
        return
    stop = max(head, _metres(ways[:-1]) + _CLEAR_OF + length)
    first = len(ways) - 1
    while _metres(ways) < stop + _CLEAR_OF:
        if not (way := _straight_on(layout, ways[-1], direction)):
            return
        ways = (*ways, way)
    if (lie := _lie(layout, ways)) is None:
        return
    run = ways[first:][::-1]
    back = (
        Way(run[0].piece),
        *(over._replace(piece=way.piece) for over, way in pairwise(run)),
    )
    for way in _onward(layout, back[-1], -direction):
        if way.position != came_by:
            moves = (*done, Move(stop - head, lie))
            yield _Search(moves, -direction, (*back, way), _metres(ways) - stop + length)


def _onward(layout: Layout, last: Way, direction: int) -> Iterator[Way]:
    """Hand signals pass no main signal, nothing that is worked from the desk, and no detection place."""
    for way in layout.track.onward(last.piece, direction):
        signals = (*layout.all_after(last.piece, direction), *layout.all_after(way.piece, -direction))
        is_guarded = any(each.is_main or each.has_detection for each in signals)
        if not (is_guarded or way.diamond or (way.point and not layout.pointwork.is_by_hand(way.point))):
            yield way


def _straight_on(layout: Layout, last: Way, direction: int) -> Way | None:
    return min(_onward(layout, last, direction), key=lambda way: way.position != PLUS, default=None)


def _to_the_end(layout: Layout, ways: tuple[Way, ...], direction: int) -> tuple[Way, ...]:
    """Of the goods track; or up to the derailer that guards its other end."""
    track, first = ways[-1].piece.section, len(ways) - 1
    while (way := _straight_on(layout, ways[-1], direction)) and way.piece.section == track:
        is_far_end = way.point and way.point.is_derailer and way.piece.length < _metres(ways[first:])
        if is_far_end or _lie(layout, (*ways, way)) is None:
            break
        ways = (*ways, way)
    return ways


def _metres(ways: Sequence[Way]) -> float:
    return sum(way.piece.length for way in ways)


def _lie(layout: Layout, ways: Sequence[Way]) -> Lie | None:
    """None if a coupled pair would have to lie unlike."""
    needed = dict.fromkeys((layout.pointwork.leader(way.point), way.position) for way in ways if way.point)
    lie = dict(needed.keys())
    return lie if len(lie) == len(needed) else None


def _exits_beyond(plan: Plan, start: Signal) -> list[Signal]:
    """Those that train routes lead to, one after another, and the signal itself if it is one."""
    found = [start]
    for signal in found:
        ends = (route.end_signal for route in plan.routes if route.signal is signal and route.kind == "train")
        found += [end for end in dict.fromkeys(ends) if end and end not in found]
    return [signal for signal in found if signal.type == "exit"]


def serves(layout: Layout, signal: Signal, track: str, length: float) -> bool:
    return bool(moves_into(layout, signal, track, length, min(SHORT_OF, signal.before.length / 2)))


def yards(plan: Plan) -> dict[str, int]:
    """The goods tracks that a crew can work, each with a length of train that suits it."""
    layout = plan.layout
    exits = [signal for signal in layout.signals.values() if signal.type == "exit"]
    goods = [name for name, section in layout.sections.items() if section.goods and layout.pointwork.locks]
    return {
        track: length
        for track in goods
        for length in _USUAL_LENGTHS  # the last that fits stays
        if any(serves(layout, signal, track, length) for signal in exits)
    }


def stopping_places(plan: Plan, track: str, length: float) -> frozenset[Signal]:
    """Where the train stops to shunt, or to say that it cannot: not while a better place may lie ahead."""
    exits = [signal for signal in plan.layout.signals.values() if signal.type == "exit"]
    good = {signal for signal in exits if serves(plan.layout, signal, track, length)}
    return frozenset(each for each in exits if each in good or good.isdisjoint(_exits_beyond(plan, each)))


def check_work(plan: Plan, start: Signal, track: str, length: float, received_on: str | None) -> None:
    """Raises `OptionError`, with no path, unless a train from this signal can be received so as to shunt."""
    layout = plan.layout
    goods = [name for name, section in layout.sections.items() if section.goods]
    if track not in goods:
        remedy = suggest(track, goods) if goods else say("Give a section of the layout goods = true.")
        raise OptionError(say("There is no goods track {name}.", name=quoted(track)), remedy)
    exits = _exits_beyond(plan, start)

    def can_work(metres: float) -> bool:
        return any(serves(layout, signal, track, metres) for signal in exits)

    if good := [signal.before.section for signal in exits if serves(layout, signal, track, length)]:
        ways = (route for route in plan.routes if route.kind == "train" and route.destination in good)
        if received_on and received_on not in (*good, *(name for way in ways for name in way.sections)):
            cause = say(
                "From track {own} this train cannot shunt into {track}.", own=received_on, track=track
            )
            raise OptionError(cause, say("Give it one of these tracks: {names}.", names=", ".join(good)))
        return
    if not can_work(_SHORTEST_TRAIN):
        raise OptionError(
            say("From no track on which this train can stand do hand points lead to {track}.", track=track),
            say(
                "A crew passes only points and derailers under a lock, and no main signal or detection "
                "place. Send the train another way, or leave out shunts and work it by shunt routes."
            ),
        )
    fits, too_long = _SHORTEST_TRAIN, int(length) + 1
    while too_long - fits > 1:
        middle = (fits + too_long) // 2
        fits, too_long = (middle, too_long) if can_work(middle) else (fits, middle)
    raise OptionError(
        say(
            "A train of {length:g} m has no room to draw clear of the points to {track}.",
            length=length,
            track=track,
        ),
        say("Give it a length of {most} m at most, or lengthen the track.", most=fits),
    )
