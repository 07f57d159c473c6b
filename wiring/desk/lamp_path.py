"""The way that a chain of LEDs takes behind a plate. The proposal numbers by it, and the pack draws it."""

from collections.abc import Iterable
from math import dist

from wiring.desk.shapes import Part


def along_a_path(parts: Iterable[Part]) -> list[Part]:
    """Always to the nearest hole, and then with each crossing of the wire undone."""
    holes = sorted(parts, key=lambda part: (part.x, part.y))
    centres = [(part.x, part.y) for part in holes]
    between = [[dist(one, other) for other in centres] for one in centres]
    left = list(range(len(holes)))
    path, left = left[:1], left[1:]
    while left:
        path.append(min(left, key=between[path[-1]].__getitem__))
        left.remove(path[-1])
    while _shorten(path, between):
        pass
    return [holes[index] for index in path]


def _shorten(path: list[int], between: list[list[float]]) -> bool:
    has_changed, count = False, len(path)
    for first in range(1, count):
        from_before = between[path[first - 1]]
        for last in range(first + 1, count):
            saved = from_before[path[first]] - from_before[path[last]]
            if last + 1 < count:
                to_after = between[path[last + 1]]
                saved += to_after[path[last]] - to_after[path[first]]
            if saved > 0.1:
                path[first : last + 1] = reversed(path[first : last + 1])
                has_changed = True
    return has_changed
