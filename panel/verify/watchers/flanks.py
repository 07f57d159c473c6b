"""What lies along each unused leg of a way, as the points lie now."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from panel.verify.watchers.scene import Scene
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.track import Piece, Point, Way, opposite


@dataclass
class Flanks:
    pieces: set[Piece] = field(default_factory=set)  # from which a vehicle could roll into the way
    signals: list[Signal] = field(default_factory=list)  # that keep vehicles off those pieces
    points: list[tuple[Point, str]] = field(default_factory=list)  # that do so, and the section each guards


def flanks_of(scene: Scene, ways: Sequence[Way]) -> Flanks:
    flanks = Flanks()
    met: Counter[tuple[Point, str]] = Counter()
    for _, point, position, _ in ways:
        if point is None:
            continue
        waiting = [point.legs[opposite(position)]]
        seen = set(waiting)
        while waiting:
            for way in scene.layout.track.onward(waiting.pop(), point.facing):
                if signal := scene.layout.signal_after(way.piece, -point.facing):
                    flanks.signals.append(signal)
                    continue
                if way.point and way.piece is way.point.toe:
                    met[way.point, way.position] += 1
                    if scene.is_lit(f"{way.point.id}.{opposite(way.position)}"):
                        flanks.points.append((way.point, point.section))
                        continue
                if way.piece not in seen:
                    seen.add(way.piece)
                    waiting.append(way.piece)
        flanks.pieces |= seen
    # A point that leads to the way over both of its legs protects nothing, however it lies.
    flanks.points = [each for each in flanks.points if not all(met[each[0], leg] for leg in each[0].legs)]
    return flanks
