"""The track diagram as plain geometry, for the desk on screen and for the faceplate.

Places are (column, row) on the mosaic's grid, rows counting downwards. Names of lamps and buttons are
element ids. A `direction` is 1 for a movement to the right, and -1 for one to the left.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from state_machines.interlocking.elements import repeater_colours
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.strip_lamps import lamp_prefixes
from state_machines.interlocking.track import LEFT, RIGHT, Piece

Place = tuple[float, float]


@dataclass(frozen=True)
class Segment:
    section: str
    path: tuple[Place, ...]  # corners, from the left
    white: str
    red: str


@dataclass(frozen=True)
class SectionMark:
    id: str
    at: Place  # the middle of its longest level track
    neighbour: str | None  # for the open line
    end_button: str | None
    end_lamp: str | None


@dataclass(frozen=True)
class PointMark:
    id: str
    at: Place
    plus: tuple[Place, ...]  # each leg, from the point outwards
    minus: tuple[Place, ...]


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


@dataclass(frozen=True)
class AreaMark:
    id: str
    at: Place  # its middle


@dataclass(frozen=True)
class CrossingMark:
    id: str
    at: tuple[Place, ...]  # on each of its tracks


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


def draw(plan: Plan) -> Diagram:
    layout, track = plan.layout, plan.layout.track
    nodes = [node for piece in track.pieces for node in piece.nodes]
    destinations = {route.destination for route in plan.ways}
    throats: dict[str, list[Place]] = {}
    for signal in layout.signals.values():
        if signal.is_main or signal.has_detection:
            throats.setdefault(signal.throat, []).append(signal.before.end(signal.direction))
    return Diagram(
        width=max(x for x, _ in nodes),
        height=max(y for _, y in nodes),
        segments=tuple(segment for piece in track.pieces for segment in _segments(layout, piece)),
        joints=tuple(
            piece.end(RIGHT)
            for piece in track.pieces
            if any(way.piece.section != piece.section for way in track.onward(piece, RIGHT))
        ),
        buffers=tuple(
            (piece.end(side), side)
            for piece in track.pieces
            for side in (LEFT, RIGHT)
            if not track.onward(piece, side) and piece.section not in layout.lines
        ),
        sections=tuple(_section(layout, name, name in destinations) for name in layout.sections),
        points=tuple(
            PointMark(
                point.id, point.at, *(corners(point.legs[leg])[:: point.facing] for leg in ("plus", "minus"))
            )
            for point in track.points.values()
            if not point.is_derailer
        ),
        signals=tuple(map(_signal, layout.signals.values())),
        throats=tuple(AreaMark(name, _middle(places)) for name, places in throats.items()),
        local_boxes=tuple(
            AreaMark(box.id, _middle([_label_place(layout, name) for name in box.sections]))
            for box in layout.options.local_box
        ),
        crossings=tuple(
            CrossingMark(name, tuple(road.at for road in roads))
            for name, roads in groupby(plan.roads, lambda road: road.crossing)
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
    prefixes = lamp_prefixes(layout.track, piece)
    share = piece.length / len(prefixes)
    for index, prefix in enumerate(prefixes):
        path = corners(piece, index * share, (index + 1) * share)
        yield Segment(piece.section, path, f"{prefix}white", f"{prefix}red")


def _label_place(layout: Layout, section: str) -> Place:
    strokes = [
        (left, right)
        for path in map(corners, layout.track.pieces_of[section])
        for left, right in pairwise(path)
    ]
    level = [(left, right) for left, right in strokes if left[1] == right[1]]
    longest = max(level or strokes, key=lambda ends: ends[1][0] - ends[0][0])
    return _middle(list(longest))


def _section(layout: Layout, name: str, is_destination: bool) -> SectionMark:
    button, lamp = (f"{name}.end", f"{name}.end_lamp") if is_destination else (None, None)
    return SectionMark(name, _label_place(layout, name), layout.sections[name].line, button, lamp)


def _signal(signal: Signal) -> SignalMark:
    name = signal.id
    return SignalMark(
        name,
        signal.type,
        signal.before.end(signal.direction),
        signal.direction,
        tuple(f"{name}.{colour}" for colour in repeater_colours(signal.type)),
        tuple(RouteButton(kind, f"{name}.{kind}", f"{name}.{kind}_lamp") for kind in signal.route_kinds),
        signal.throat,
        signal.has_detection,
    )


def _middle(places: list[Place]) -> Place:
    columns, rows = zip(*places, strict=True)
    return (min(columns) + max(columns)) / 2, (min(rows) + max(rows)) / 2
