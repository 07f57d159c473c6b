"""The track diagram as plain geometry, for the desk on screen and for the faceplate.

Places are (column, row) on the mosaic's grid, rows counting downwards. Names of lamps and buttons are
element ids. A `direction` is 1 for a movement to the right, and -1 for one to the left.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby, pairwise
from math import dist

from state_machines.interlocking import button_seats
from state_machines.interlocking.elements import repeater_colours
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.pointwork import Lock
from state_machines.interlocking.strip_lamps import lamp_prefixes
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Point

Place = tuple[float, float]


@dataclass(frozen=True)
class Segment:
    section: str
    path: tuple[Place, ...]  # corners, from the left; inside a slip, its place twice
    white: str  # both are empty on a track with no detection
    red: str


@dataclass(frozen=True)
class SectionMark:
    id: str
    at: Place  # the middle of its longest level track
    neighbour: str | None  # for the open line
    end_button: str | None
    end_lamp: str | None
    label: str = ""
    is_goods: bool = False
    end_seats: tuple[Place, ...] = ()  # on z1, where its end button may stand; none if that is a shared one


@dataclass(frozen=True)
class PointMark:
    id: str
    at: Place
    plus: tuple[Place, ...]  # each leg, from the point outwards
    minus: tuple[Place, ...]
    label: str = ""


@dataclass(frozen=True)
class DerailerMark:
    id: str
    at: Place
    label: str


@dataclass(frozen=True)
class SlipMark:
    """Its two halves are among the points."""

    at: Place
    curves: tuple[tuple[Place, Place], ...]  # the next node on each side, for the two ways that turn


@dataclass(frozen=True)
class LockMark:
    id: str
    at: Place  # that of its most central point
    label: str
    points: tuple[str, ...]


@dataclass(frozen=True)
class PlaceMark:
    """A detection place with no signal."""

    id: str
    at: Place
    direction: int
    label: str


@dataclass(frozen=True)
class VariantMark:
    button: str
    seats: tuple[Place, ...]


@dataclass(frozen=True)
class RouteButton:
    kind: str  # "train" or "shunt"
    button: str
    lamp: str


@dataclass(frozen=True)
class SignalMark:
    id: str
    type: str  # "entry", "exit" or "shunt"
    at: Place
    direction: int
    repeaters: tuple[str, ...]
    buttons: tuple[RouteButton, ...]
    throat: str
    has_detection: bool  # a VNPN detection place of the same name
    label: str = ""
    is_track_end: bool = False  # under a group exit signal: it has start buttons, but no mast
    seats: tuple[Place, ...] = ()  # on z1, where its buttons may stand
    distant_at: Place | None = None  # on z1, the far end of an entry signal's line


@dataclass(frozen=True)
class AreaMark:
    id: str
    at: Place  # its middle


@dataclass(frozen=True)
class CrossingMark:
    id: str
    at: tuple[Place, ...]  # on each of its tracks


@dataclass(frozen=True)
class LineMark:
    """A line that has a block."""

    id: str
    at: Place  # where it leaves the diagram
    outward: int
    neighbour: str
    label: str


@dataclass(frozen=True)
class Diagram:
    width: int  # the last column and row that hold track
    height: int
    segments: tuple[Segment, ...]
    joints: tuple[Place, ...]
    buffers: tuple[tuple[Place, int], ...]  # with the direction that runs into each
    sections: tuple[SectionMark, ...]
    points: tuple[PointMark, ...]
    signals: tuple[SignalMark, ...]
    throats: tuple[AreaMark, ...]
    local_boxes: tuple[AreaMark, ...]
    crossings: tuple[CrossingMark, ...]
    is_z1: bool = False
    derailers: tuple[DerailerMark, ...] = ()
    diamonds: tuple[AreaMark, ...] = ()
    slips: tuple[SlipMark, ...] = ()
    locks: tuple[LockMark, ...] = ()
    places: tuple[PlaceMark, ...] = ()
    variants: tuple[VariantMark, ...] = ()
    circuits: tuple[AreaMark, ...] = ()
    # What stands over the controls of each section, signal and point. A coupled pair reads 2/3.
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    blocks: tuple[LineMark, ...] = ()


def draw(plan: Plan) -> Diagram:
    layout, track = plan.layout, plan.layout.track
    nodes = [node for piece in track.pieces for node in piece.nodes]
    throats: dict[str, list[Place]] = {}
    for signal in (*layout.signals.values(), *layout.places.values()):
        if signal.is_main or signal.has_detection:
            throats.setdefault(signal.throat, []).append(signal.before.end(signal.direction))
    return Diagram(
        width=max(x for x, _ in nodes),
        height=max(y for _, y in nodes),
        segments=tuple(segment for piece in track.pieces for segment in _segments(layout, piece)),
        joints=tuple(
            dict.fromkeys(
                piece.end(RIGHT)
                for piece in track.pieces
                if any(way.piece.section != piece.section for way in track.onward(piece, RIGHT))
            )
        ),
        buffers=tuple(
            (piece.end(side), side)
            for piece in track.pieces
            for side in (LEFT, RIGHT)
            if not track.onward(piece, side) and piece.section not in layout.lines
        ),
        sections=tuple(_section(plan, name) for name in layout.sections),
        points=tuple(_point(point) for point in track.points.values() if not point.is_derailer),
        signals=tuple(_signal(layout, signal) for signal in layout.signals.values()),
        throats=tuple(AreaMark(name, _middle(places)) for name, places in throats.items()),
        local_boxes=tuple(
            AreaMark(box.id, _middle([_label_place(layout, name) for name in box.sections]))
            for box in layout.options.local_box
        ),
        crossings=tuple(
            CrossingMark(name, tuple(road.at for road in roads))
            for name, roads in groupby(plan.roads, lambda road: road.crossing)
        ),
        is_z1=layout.is_z1,
        derailers=tuple(
            DerailerMark(each.id, each.at, each.label) for each in track.points.values() if each.is_derailer
        ),
        diamonds=tuple(AreaMark(each.id, each.at) for each in track.diamonds.values()),
        slips=tuple(
            _slip(*(track.points[f"{each.id}{half}"] for half in "ab")) for each in layout.options.slip
        ),
        locks=tuple(map(_lock, layout.pointwork.locks.values())),
        places=tuple(
            PlaceMark(each.id, each.before.end(each.direction), each.direction, each.label)
            for each in layout.places.values()
        ),
        variants=tuple(
            VariantMark(name, button_seats.of_a_variant(track, *leg))
            for name, leg in plan.buttons.variants.items()
        ),
        circuits=tuple(
            AreaMark(each.id, _middle([_label_place(layout, name) for name in each.sections]))
            for each in layout.options.circuit
        ),
        labels={
            **{name: layout.label(name) for name in layout.sections},
            **{name: signal.label for name, signal in layout.signals.items()},
            **{name: layout.pointwork.switch_label(point) for name, point in track.points.items()},
        },
        blocks=tuple(
            LineMark(name, line.piece.end(-line.inward), -line.inward, line.neighbour, layout.label(name))
            for name, line in layout.lines.items()
            if name in layout.workings and layout.workings[name].block
        ),
    )


def corners(piece: Piece, start: float = 0, end: float | None = None) -> tuple[Place, ...]:
    """The drawing of a piece between two offsets."""
    first, last = piece.place_of(start), piece.place_of(piece.length if end is None else end)
    bends = (
        node
        for before, node, after in zip(piece.nodes, piece.nodes[1:], piece.nodes[2:], strict=False)
        if node[1] - before[1] != after[1] - node[1] and first[0] < node[0] < last[0]
    )
    return tuple((round(x, 3), round(y, 3)) for x, y in (first, *bends, last))


def _segments(layout: Layout, piece: Piece) -> Iterator[Segment]:
    """A point's leg has lamps of its own. Track between the legs of two points is shared by halves."""
    if not layout.is_detected(piece.section):
        yield Segment(piece.section, corners(piece), "", "")
        return
    prefixes = lamp_prefixes(layout.track, piece)
    share = piece.length / len(prefixes)
    for index, prefix in enumerate(prefixes):
        path = corners(piece, index * share, (index + 1) * share)
        white = layout.toe_lamps[piece.section].get(piece, f"{prefix}white")
        yield Segment(piece.section, path, white, f"{prefix}red")


def _label_place(layout: Layout, section: str) -> Place:
    strokes = [
        (left, right)
        for path in map(corners, layout.track.pieces_of[section])
        for left, right in pairwise(path)
    ]
    level = [(left, right) for left, right in strokes if left[1] == right[1]]
    longest = max(level or strokes, key=lambda ends: ends[1][0] - ends[0][0])
    return _middle(list(longest))


def _section(plan: Plan, name: str) -> SectionMark:
    layout, buttons = plan.layout, plan.buttons
    options, at = layout.sections[name], _label_place(layout, name)
    button, lamp = (f"{name}.end", f"{name}.end_lamp") if name in buttons.destinations else (None, None)
    seats: tuple[Place, ...] = ()
    if layout.is_z1 and name in buttons.own_ends:
        routes = [route for route in plan.ways if route.destination == name and route not in buttons.sharing]
        seats = button_seats.of_an_end(layout, name, routes, at)
    return SectionMark(name, at, options.line, button, lamp, layout.label(name), options.goods, seats)


def _point(point: Point) -> PointMark:
    plus, minus = (corners(point.legs[leg])[:: point.facing] for leg in ("plus", "minus"))
    return PointMark(point.id, point.at, plus, minus, point.label)


def _slip(left: Point, right: Point) -> SlipMark:
    turning = (("plus", "minus"), ("minus", "plus"))
    return SlipMark(
        left.at, tuple((left.legs[one].nodes[-2], right.legs[other].nodes[1]) for one, other in turning)
    )


def _lock(lock: Lock) -> LockMark:
    places: list[Place] = [point.at for point in lock.points]
    at = min(places, key=partial(dist, _middle(places)))
    return LockMark(lock.id, at, lock.label, tuple(point.id for point in lock.points))


def _signal(layout: Layout, signal: Signal) -> SignalMark:
    name = signal.id
    colours = () if signal.is_track_end else repeater_colours(signal.type)
    buttons = {kind: signal.button(kind) for kind in signal.route_kinds}
    return SignalMark(
        name,
        signal.type,
        signal.before.end(signal.direction),
        signal.direction,
        tuple(f"{name}.{colour}" for colour in colours),
        tuple(RouteButton(kind, button, f"{button}_lamp") for kind, button in buttons.items()),
        signal.throat,
        signal.has_detection,
        signal.label,
        signal.is_track_end,
        button_seats.of_a_start(layout.track, signal) if layout.is_z1 else (),
        signal.before.end(-signal.direction) if layout.is_z1 and signal.type == "entry" else None,
    )


def _middle(places: list[Place]) -> Place:
    columns, rows = zip(*places, strict=True)
    return (min(columns) + max(columns)) / 2, (min(rows) + max(rows)) / 2
