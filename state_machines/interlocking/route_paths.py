"""Which of the ways from a signal can be routes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, takewhile

from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.track import Piece, Point, Way
from state_machines.options import OptionError
from state_machines.rules import AllOf, Rule
from state_machines.texts import OURS, say

_MOST_ROUTES = 2000
Path = tuple[Way, ...]
_Candidate = tuple[Layout, Signal, str, Path]


def _pairs_lie_alike(layout: Layout, path: Path) -> bool:
    lie = {(layout.pointwork.leader(way.point), way.position) for way in path if way.point}
    return len(lie) == len({point for point, _ in lie})


def _uses_goods_track(layout: Layout, signal: Signal, path: Path) -> bool:
    return any(
        layout.sections[piece.section].goods for piece in (signal.before, *(way.piece for way in path))
    )


# fmt: off
DERIVING = AllOf[_Candidate](
    say("A way from a signal is a route only if all of these hold:"),
    Rule("hand-points-plus", "Z1 8.1.7", say("It needs no hand point or derailer under a lock in minus."),
         lambda it: all(map(it[0].pointwork.route_can_take, it[3]))),
    Rule("pairs-lie-alike", "Z1 8.1.5.1b", say("It needs both points of a coupled pair in one position."),
         lambda it: _pairs_lie_alike(it[0], it[3])),
    Rule("no-goods-track", OURS, say("For a train route, it neither starts on a goods track nor touches "
                                     "one."),
         lambda it: it[2] != "train" or not _uses_goods_track(it[0], it[1], it[3])),
)
# fmt: on


def all_route_paths(layout: Layout) -> list[tuple[str, Signal, Path]]:
    """Each with its kind and its signal. They are counted before anything slow is worked out for them."""
    found: list[tuple[str, Signal, Path]] = []
    for kind in ("train", "shunt"):
        for signal in (each for each in layout.signals.values() if kind in each.route_kinds):
            paths = islice(route_paths(layout, signal, kind), _MOST_ROUTES + 1)
            found += [(kind, signal, path) for path in sorted(paths, key=_curves)]
            if len(found) > _MOST_ROUTES:
                ((busiest, count),) = Counter(start.name for _, start, _ in found).most_common(1)
                raise OptionError(
                    say("The layout has over {limit} routes.", limit=_MOST_ROUTES),
                    say(
                        "Divide its throats with signals, or make it smaller. At least {count} start at "
                        "{signal}.",
                        count=count,
                        signal=busiest,
                    ),
                    "signal",
                )
    return found


def route_paths(layout: Layout, signal: Signal, kind: str) -> Iterator[Path]:
    found = dict.fromkeys(_shunt_paths(layout, signal)) if kind == "shunt" else _train_paths(layout, signal)
    return (path for path in found if DERIVING.holds((layout, signal, kind, path)))


def _curves(path: Path) -> int:
    return sum(way.position == way.point.diverging for way in path if way.point)


def _train_paths(layout: Layout, signal: Signal) -> Iterator[Path]:
    """From the end of a track, a route runs on past the group exit signal that serves it."""
    direction = signal.direction

    @cache
    def beyond(start: Signal) -> list[Path]:
        """Sifted at once, because each is joined to every way that leads up to a group signal."""
        paths = layout.paths(layout.way_past(start), direction, as_train=True)
        return [
            path
            for path in paths
            if _has_an_end(layout, "train", path[-1].piece, direction)
            and DERIVING.holds((layout, signal, "train", path))
        ]

    if not signal.is_track_end:
        yield from beyond(signal)
        return
    for path in layout.paths(layout.way_past(signal), direction, as_train=True):
        group = layout.signal_after(path[-1].piece, direction)
        if group and signal.name in group.tracks:
            rests = beyond(group)
            if DERIVING.holds((layout, signal, "train", path)):
                yield from (path + rest for rest in rests)


def _shunt_paths(layout: Layout, signal: Signal) -> Iterator[Path]:
    """Also as far as each goods track on the way, and as far as a hand derailer that closes a siding."""
    direction = signal.direction
    for path in layout.paths(layout.way_past(signal), direction, as_train=False):
        if _has_an_end(layout, "shunt", path[-1].piece, direction):
            yield path
        open_part = tuple(takewhile(layout.pointwork.route_can_take, path))
        for count, way in enumerate(open_part, 1):
            following = path[count] if count < len(path) else None
            if following and _may_stop_between(layout, way.piece, following):
                yield path[:count]


def _may_stop_between(layout: Layout, piece: Piece, following: Way) -> bool:
    is_goods = layout.sections[piece.section].goods
    if following.point and following.point.is_derailer and layout.pointwork.is_by_hand(following.point):
        return is_goods and not layout.pointwork.powered_in(piece.section)
    onward = layout.sections[following.piece.section]
    return is_goods and following.piece.section != piece.section and not onward.goods


def _has_an_end(layout: Layout, kind: str, last: Piece, direction: int) -> bool:
    """The stub of a trap point is no destination, and only a track with an exit signal takes trains."""
    if layout.track.onward(last, direction):
        return True
    is_goods = layout.sections[last.section].goods
    if not is_goods and any(not point.is_derailer for point in layout.pointwork.powered_in(last.section)):
        return False
    return kind == "shunt" or any(
        layout.binding_signal(piece, -direction, as_train=True)
        for piece in _back_to_the_joint(layout, last, direction)
    )


def hand_points_before(layout: Layout, signal: Signal) -> list[Point]:
    """Those in the track that ends at the signal. A departing train may have yet to run over them."""
    pieces = _back_to_the_joint(layout, signal.before, signal.direction)
    ways = (way for piece in pieces for way in layout.track.onward(piece, -signal.direction))
    points = (way.point for way in ways if way.point and way.piece in pieces)
    return list(dict.fromkeys(filter(layout.pointwork.is_by_hand, points)))


def _back_to_the_joint(layout: Layout, last: Piece, direction: int) -> Sequence[Piece]:
    """A derailer or a hand point divides a track into several pieces."""
    pieces = [last]
    for piece in pieces:
        ways = layout.track.onward(piece, -direction)
        pieces += [
            way.piece
            for way in ways
            if way.piece.section == last.section
            and layout.pointwork.route_can_take(way)
            and way.piece not in pieces
        ]
    return pieces
