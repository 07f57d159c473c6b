"""What lies along each piece of track, as a train meets it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

from panel.trains.boundaries import find_boundaries
from panel.trains.options import AXLE_SPACING
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.roads import DriverSignal, Road, Span, spread
from state_machines.interlocking.track import LEFT, RIGHT, Diamond, Piece

SECTION, CHANNEL = "section", "channel"  # worked by every axle
OUTER, MIDDLE, EARSHOT, JOINT, BODY = "outer", "middle", "earshot", "joint", "body"  # by the first and last
READING = "reading"  # of a driver's signal; like EARSHOT, it feeds no input
# Metres before the joint. A wheel has left the sensor by the time it is counted into the next section.
_CHANNELS = {"sensor_a": (0.3, 0.1), "sensor_b": (0.2, 0.0)}
_JOINT = 0.1  # metres before it, from which a vehicle counts as astride its signal
# Metres past a driver's signal, so that an approach that begins at the signal has started the warning.
_READ_AT, _READ_FOR = 0.5, 0.1
_SIREN_REACH = 400  # metres along the track from any guarded signal of its throat
FOULING = 30  # metres from a point or a diamond within which vehicles on two of its legs touch
KM_H = 1 / 3.6


class Detector(NamedTuple):
    kind: str
    element: str  # the input that it feeds, or the siren that is heard there
    crossing: str = ""


Detectors = frozenset[Detector]


class Stretch(NamedTuple):
    start: float  # metres from where the train enters the piece
    detectors: Detectors


class Ground:
    def __init__(self, plan: Plan, sirens: list[str]) -> None:
        self.layout = plan.layout
        self.track = plan.layout.track
        spans: dict[Piece, list[tuple[Span, Detector]]] = defaultdict(list)
        self.driver_signals = {
            Detector(READING, f"{road.crossing}.{road.number}.{signal.direction}", road.crossing): (
                road,
                signal,
            )
            for road in plan.roads
            for signal in road.driver_signals
        }
        readings = ((_reading_span(signal), each) for each, (_, signal) in self.driver_signals.items())
        for span, detector in (*self._train_detection(plan), *self._earshot(sirens), *readings):
            spans[span.piece].append((span, detector))
        self.detectors = list(dict.fromkeys(detector for found in spans.values() for _, detector in found))
        self.stretches = {
            (piece, direction): _stretches(piece, direction, found)
            for piece, found in spans.items()
            for direction in (LEFT, RIGHT)
        }
        self.roads: dict[Piece, list[Road]] = {}
        for road in plan.roads:
            self.roads.setdefault(road.piece, []).append(road)
        self.road_of = {road.crossing: road for road in plan.roads}  # any one: they close together
        self.boundaries = find_boundaries(plan)
        # Wherever a train can be put.
        self.stops = {each.signal.id: each.signal for each in self.boundaries.values()} | self.layout.signals
        self.speeds: dict[Piece, float] = {  # m/s, in slow sections and on diverging legs
            piece: speed * KM_H
            for piece in self.track.pieces
            if (speed := self.layout.sections[piece.section].speed)
        }
        self.siblings: dict[Piece, list[tuple[Piece, int]]] = {}  # the other leg, and the side of their point
        for point in (each for each in self.track.points.values() if not each.is_derailer):
            curve = point.legs[point.diverging]
            self.speeds[curve] = min(self.speeds.get(curve, inf), point.speed * KM_H)
            one, other = point.legs.values()
            self.siblings.setdefault(one, []).append((other, -point.facing))
            self.siblings.setdefault(other, []).append((one, -point.facing))
        self.diamonds: dict[Piece, list[tuple[Diamond, int]]] = {}  # and the end of the piece that each is at
        for diamond in self.track.diamonds.values():
            for line in diamond.lines:
                for piece, other, side in zip(line, diamond.across(line[0]), (RIGHT, LEFT), strict=True):
                    self.siblings.setdefault(piece, []).append((other, side))
                    self.diamonds.setdefault(piece, []).append((diamond, side))

    def _train_detection(self, plan: Plan) -> Iterator[tuple[Span, Detector]]:
        for piece in self.track.pieces:
            yield Span(piece, 0, piece.length), Detector(SECTION, piece.section)
        # The drawing is not to scale, so a way through a section may come out shorter than the gap between
        # two axles. No real section is, so the whole train occupies it.
        for name, pieces in self.track.pieces_of.items():
            if self._shortest_way(pieces) <= AXLE_SPACING:
                yield from ((Span(piece, 0, piece.length), Detector(BODY, name)) for piece in pieces)
        for signal in self._guarded:
            piece = signal.before
            for name, (first, last) in (*_CHANNELS.items(), ("astride", (_JOINT, 0.0))):
                ends = (
                    (piece.length - first, piece.length - last)
                    if signal.direction == RIGHT
                    else (last, first)
                )
                yield (
                    Span(piece, *ends),
                    Detector(CHANNEL if name in _CHANNELS else JOINT, f"{signal.id}.{name}"),
                )
        for road in plan.roads:
            for name, spans in road.spans.items():
                element = f"{road.crossing}.{road.number}.{name}"
                detector = Detector(MIDDLE if name == "b" else OUTER, element, road.crossing)
                yield from ((span, detector) for span in spans)

    @property
    def _guarded(self) -> list[Signal]:
        places = (*self.layout.signals.values(), *self.layout.places.values())
        return [each for each in places if each.has_detection]

    def _is_at_left_edge(self, piece: Piece) -> bool:
        return all(way.piece.section != piece.section for way in self.track.onward(piece, LEFT))

    def _shortest_way(self, pieces: list[Piece]) -> float:
        """The fewest metres from the left edge of a section to its right edge."""
        to_edge: dict[Piece, float] = {}
        for piece in sorted(pieces, key=lambda each: (each.end(LEFT)[0], each.end(RIGHT)[0]), reverse=True):
            onward = (to_edge.get(way.piece, 0) for way in self.track.onward(piece, RIGHT))
            to_edge[piece] = piece.length + min(onward, default=0)
        return min(to_edge[piece] for piece in pieces if self._is_at_left_edge(piece))

    def _earshot(self, throats: list[str]) -> Iterator[tuple[Span, Detector]]:
        for signal in self._guarded:
            if signal.vnpn_throat in throats:
                siren = Detector(EARSHOT, f"vnpn.{signal.vnpn_throat}.siren")
                offset = signal.before.length if signal.direction == RIGHT else 0
                for side in (LEFT, RIGHT):
                    spans = spread(
                        self.layout, signal.before, offset, side, _SIREN_REACH, up_to_signals=False
                    )
                    yield from ((span, siren) for span in spans)


def _reading_span(signal: DriverSignal) -> Span:
    piece = signal.piece
    start = signal.offset + _READ_AT if signal.direction == RIGHT else signal.offset - _READ_AT - _READ_FOR
    start = min(max(start, 0), piece.length - _READ_FOR)
    return Span(piece, start, start + _READ_FOR)


def _stretches(piece: Piece, direction: int, found: list[tuple[Span, Detector]]) -> tuple[Stretch, ...]:
    cuts = sorted({min(max(end, 0), piece.length) for span, _ in found for end in (span.start, span.end)})
    stretches: list[Stretch] = []
    for left, right in list(pairwise(cuts))[::direction]:
        detectors = frozenset(each for span, each in found if span.start < (left + right) / 2 < span.end)
        if not stretches or detectors != stretches[-1].detectors:
            stretches.append(Stretch(left if direction == RIGHT else piece.length - right, detectors))
    return tuple(stretches)
