"""Draws a whole station or junction: its tracks in the middle, and a throat at each end."""

from random import Random
from typing import NamedTuple

from tests.support.layouts.drawing import LEFT, RIGHT, Drawing
from tests.support.layouts.throat import Style, Throat

_HALF_TRACK = 6  # columns


class Shape(NamedTuple):
    kind: str  # "through", "terminus" or "junction"
    mains: int  # the tracks of its main line
    tracks: int  # those included


class _Track(NamedTuple):
    row: int
    role: str
    signals: dict[int, str | None]  # at each end that leads on


def choose_shape(chance: Random, *, is_small: bool) -> Shape:
    kind = chance.choices(("through", "terminus", "junction"), (5, 3, 3) if is_small else (14, 3, 3))[0]
    mains = 1 + (chance.random() < (0.5 if kind == "junction" else 0.1 if is_small else 0.3))
    tracks = chance.choice((1, 2, 2) if is_small else (1, 2, 2, 3, 3, 4, 5))
    return Shape(kind, mains, mains if kind == "junction" else max(mains, tracks))


def draw(chance: Random, shape: Shape, style: Style) -> Drawing:
    drawing = Drawing()
    first = chance.randint(0, shape.tracks - shape.mains)
    mains = [2 * (first + index) for index in range(shape.mains)]
    if shape.kind == "junction":
        _junction(drawing, chance, style, mains)
        return drawing
    has_far_end = shape.kind == "through" or (shape.tracks > 1 and chance.random() < 0.4)
    sides = (LEFT, RIGHT) if has_far_end else (LEFT,)
    tracks = [_track(chance, row, sides, is_main=row in mains) for row in range(0, 2 * shape.tracks, 2)]
    for track in tracks:
        drawing.stroke((-_HALF_TRACK, track.row), (_HALF_TRACK, track.row), role=track.role)
    _divide(drawing, chance, style, tracks)
    if style.real:
        _goods_tracks(drawing, chance, style, tracks)
    for side in sides:
        throat = Throat(drawing, chance, style, side, _HALF_TRACK)
        joined = [track for track in tracks if side in track.signals]
        has_lines = side == LEFT or shape.kind != "terminus"
        has_group = has_lines and bool(style.real) and chance.random() < style.real
        for track in joined:
            is_served = has_group and track.role == "track" and track.row not in drawing.goods_rows
            throat.start_track(
                track.row, chance.choice((None, None, "shunt")) if is_served else track.signals[side]
            )
            drawing.track_ends |= {(side * _HALF_TRACK, track.row)} if is_served else set()
        throat.leave_tracks([each.row for each in joined if chance.random() < _trap_chance(each, mains)])
        if not has_lines:
            throat.draw_points(mains[:1], has_lines=False)
            throat.end_in_headshunt()
        else:
            throat.draw_points(_lines(chance, style, mains, throat.rows), has_lines=True)
            throat.end_in_lines(mains, has_group_signals=has_group)
    return drawing


def _junction(drawing: Drawing, chance: Random, style: Style, mains: list[int]) -> None:
    for side in (LEFT, RIGHT):
        throat = Throat(drawing, chance, style, side, 0)
        throat.rows = list(mains)
        throat.leave_tracks([])
        if side == RIGHT and chance.random() < (0.9 if len(mains) == 1 else 0.4):
            throat.branch()
        throat.draw_points(list(throat.rows), has_lines=True)
        throat.end_in_lines(mains)
    drawing.joints |= {(0, row) for row in mains if chance.random() < style.joint}


def _track(chance: Random, row: int, sides: tuple[int, ...], *, is_main: bool) -> _Track:
    use = "loop" if is_main else chance.choices(("loop", "goods", "terminal", "siding"), (9, 4, 3, 4))[0]
    ends = sides if use in ("loop", "goods") else (chance.choice(sides),)
    signals: dict[int, str | None] = dict.fromkeys(ends, "exit" if use in ("loop", "terminal") else "shunt")
    if use == "loop" and len(ends) == 2 and chance.random() < 0.06:
        signals[chance.choice(ends)] = chance.choice(("shunt", None))
    return _Track(row, "track" if "exit" in signals.values() or len(ends) == 2 else "siding", signals)


def _goods_tracks(drawing: Drawing, chance: Random, style: Style, tracks: list[_Track]) -> None:
    """A goods loop may lack the signal at one end. A yard leaves the top track by a hand point."""
    for track in tracks:
        if track.role == "track" and "exit" not in track.signals.values():
            drawing.goods_rows.add(track.row)
            if chance.random() < 0.3:
                track.signals[chance.choice(list(track.signals))] = None
    if tracks[0].role == "track" and chance.random() < style.real:
        side = chance.choice((LEFT, RIGHT))
        drawing.stroke((-4 * side, 0), (-3 * side, -1))
        drawing.stroke((-3 * side, -1), (-2 * side, -2), (3 * side, -2), role="siding")
        drawing.joints.add((-3 * side, -1))
        drawing.yards.add((-4 * side, 0))


def _trap_chance(track: _Track, mains: list[int]) -> float:
    if track.row in mains:
        return 0.02
    return 0.12 if "exit" in track.signals.values() else 0.45


def _lines(chance: Random, style: Style, mains: list[int], rows: list[int]) -> list[int]:
    """A double track may end here, and a station track may run on as a branch."""
    if len(mains) == 2 and chance.random() < 0.25:
        return [chance.choice(mains)]
    others = [row for row in rows if row not in mains]
    return [*mains, chance.choice(others)] if others and chance.random() < style.extra / 2 else mains


def _divide(drawing: Drawing, chance: Random, style: Style, tracks: list[_Track]) -> None:
    if len(tracks) > 1 and chance.random() < style.extra / 3:
        index = chance.randrange(len(tracks) - 1)
        _crossover_between(drawing, chance, tracks[index : index + 2])
        tracks = tracks[:index] + tracks[index + 2 :]
    for track in tracks:
        if chance.random() > 0.22:
            continue
        for column in chance.choice(((0,), (0,), (-3,), (3,), (-3, 3))):
            drawing.joints.add((column, track.row))
            signal = chance.choice((None, "shunt", "exit" if "exit" in track.signals.values() else None))
            for direction in chance.choice(((LEFT,), (RIGHT,), (LEFT, RIGHT))) if signal else ():
                drawing.signal((column, track.row), direction, signal)


def _crossover_between(drawing: Drawing, chance: Random, pair: list[_Track]) -> None:
    start, end = (track.row for track in chance.sample(pair, 2))
    drawing.stroke((-1, start), (1, end))
    drawing.joints.add((0, (start + end) // 2))
    for track in pair:
        signal = chance.choice(("exit", "shunt")) if "exit" in track.signals.values() else "shunt"
        for side in (LEFT, RIGHT):
            drawing.signal((2 * side, track.row), -side, signal)
    drawing.features |= {"crossover", "points-between-tracks"}
