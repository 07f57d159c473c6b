"""The sign for each kind of equipment, as it stands on the plan and in the key below it."""

from collections.abc import Callable, Sequence
from functools import partial
from math import hypot
from operator import mul

from panel.drawing.canvas import GREY, INK, PAPER, Canvas, Pixel
from state_machines.texts import Text, say

TRACK, GOODS, POINT, SIGNAL, SHUNT = "#1c2128", "#9a6a2f", "#0b5cad", "#1a7f37", "#6639ba"
LOCK, ROAD, MISFIT = "#bf3989", "#b6bcc4", "#cf222e"
HEAD_ACROSS, HEAD_DOWN = 22, 15  # from a joint to the middle of a signal's head
_HEADS = {"entry": MISFIT, "exit": SIGNAL, "shunt": PAPER}


def track(
    canvas: Canvas, points: Sequence[Pixel], *, is_goods: bool = False, is_detected: bool = True
) -> None:
    canvas.line(points, GOODS if is_goods else TRACK, 4.5 if is_detected else 1.6)


def joint(canvas: Canvas, at: Pixel) -> None:
    canvas.line([(at[0], at[1] - 5), (at[0], at[1] + 5)], PAPER, 6)
    canvas.line([(at[0], at[1] - 7), (at[0], at[1] + 7)], INK, 1.5)


def buffer_stop(canvas: Canvas, at: Pixel, side: int = 1) -> None:
    x, y = at
    canvas.line([(x + 5 * side, y - 8), (x, y - 8), (x, y + 8), (x + 5 * side, y + 8)], INK, 2.5)


def open_line(canvas: Canvas, at: Pixel, side: int = 1) -> None:
    x, y = at
    canvas.line([(x - 2 * side, y - 7), (x + 10 * side, y), (x - 2 * side, y + 7)], INK, 1, fill=INK)


def point(canvas: Canvas, at: Pixel) -> None:
    canvas.circle(at, 5.5, POINT, PAPER)


def slip(canvas: Canvas, at: Pixel) -> None:
    canvas.circle(at, 10, PAPER, POINT, 2.5)
    point(canvas, at)


def diamond(canvas: Canvas, at: Pixel) -> None:
    x, y = at
    canvas.line([(x - 9, y), (x, y - 9), (x + 9, y), (x, y + 9), (x - 9, y)], POINT, 2, fill=PAPER)


def derailer(canvas: Canvas, at: Pixel) -> None:
    x, y = at
    canvas.line([(x - 8, y + 3), (x, y - 12), (x + 8, y + 3), (x - 8, y + 3)], PAPER, 1, fill=POINT)


def tie(canvas: Canvas, start: Pixel, end: Pixel, colour: str = POINT) -> None:
    """Bent, so that it does not hide under the track that joins a pair."""
    middle = (
        (start[0] + end[0]) / 2 + (end[1] - start[1]) / 4,
        (start[1] + end[1]) / 2 - (end[0] - start[0]) / 4,
    )
    path = "M{:.0f},{:.0f} Q{:.0f},{:.0f} {:.0f},{:.0f}".format(*start, *middle, *end)
    dashes = "1.5 3" if colour == LOCK else "6 3"
    canvas.add("path", d=path, fill="none", stroke=colour, stroke_width=1.5, stroke_dasharray=dashes)
    for share in (step / 12 for step in range(13)):
        weights = (1 - share) ** 2, 2 * share * (1 - share), share**2
        x, y = (sum(map(mul, weights, each)) for each in zip(start, middle, end, strict=True))
        canvas.take((x, y), 6, 6)


def beside(at: Pixel, direction: int, slope: int, ahead: float, aside: float) -> Pixel:
    """That far ahead of a joint, and to the right of it, for a driver on a track of that slope."""
    scale = direction / hypot(1, slope)
    return at[0] + (ahead - aside * slope) * scale, at[1] + (ahead * slope + aside) * scale


def signal(canvas: Canvas, at: Pixel, direction: int, kind: str, slope: int = 0) -> None:
    """It lies on the driver's right, with its foot at the joint and its head the way that he runs."""
    place = partial(beside, at, direction, slope)
    head, colour = place(HEAD_ACROSS, HEAD_DOWN), SHUNT if kind == "shunt" else INK
    canvas.line([place(2, HEAD_DOWN - 5), place(2, HEAD_DOWN + 5)], colour)
    canvas.line([place(2, HEAD_DOWN), head], colour)
    canvas.circle(head, 4.5 if kind == "shunt" else 6, _HEADS.get(kind, GREY), colour)


def track_end(canvas: Canvas, at: Pixel, direction: int) -> None:
    x, y = at[0] - 7 * direction, at[1] + HEAD_DOWN * direction
    canvas.line(
        [(x - 5, y - 5), (x + 5, y - 5), (x + 5, y + 5), (x - 5, y + 5), (x - 5, y - 5)], SIGNAL, fill=PAPER
    )


def detection_place(canvas: Canvas, at: Pixel, direction: int, slope: int = 0) -> None:
    corners = ((3, -6), (15, 0), (3, 6), (3, -6))
    outline = [beside(at, direction, slope, ahead, HEAD_DOWN + aside) for ahead, aside in corners]
    canvas.line(outline, SHUNT, 1.5, fill=PAPER)


def road(canvas: Canvas, top: Pixel, bottom: Pixel) -> None:
    ends = [(top[0], top[1] - 20), (bottom[0], bottom[1] + 20)]
    canvas.line(ends, ROAD, 16, stroke_linecap="butt")
    canvas.line(ends, PAPER, 1.5, stroke_dasharray="4 4")


def _on_track(draw: Callable[[Canvas, Pixel], None]) -> Callable[[Canvas, Pixel], None]:
    def both(canvas: Canvas, at: Pixel) -> None:
        track(canvas, _stretch(at))
        draw(canvas, at)

    return both


def _stretch(at: Pixel) -> list[Pixel]:
    return [(at[0] - 15, at[1]), (at[0] + 15, at[1])]


def _lone_signal(kind: str) -> Callable[[Canvas, Pixel], None]:
    return lambda canvas, at: signal(canvas, (at[0] - 14, at[1] - HEAD_DOWN), 1, kind)


KEY: dict[str, tuple[Text, Callable[[Canvas, Pixel], None]]] = {
    "joint": (say("joint of two sections"), _on_track(joint)),
    "buffer": (say("buffer stop"), buffer_stop),
    "line": (say("line to a neighbour"), open_line),
    "goods": (say("goods track"), lambda canvas, at: track(canvas, _stretch(at), is_goods=True)),
    "undetected": (
        say("track with no detection"),
        lambda canvas, at: track(canvas, _stretch(at), is_detected=False),
    ),
    "point": (say("point; + marks its plus leg"), _on_track(point)),
    "coupled": (say("coupled pair"), lambda canvas, at: tie(canvas, _stretch(at)[0], _stretch(at)[1])),
    "slip": (say("double slip"), _on_track(slip)),
    "diamond": (say("diamond crossing"), _on_track(diamond)),
    "derailer": (say("derailer on the track"), _on_track(derailer)),
    "lock": (say("under a lock"), lambda canvas, at: tie(canvas, _stretch(at)[0], _stretch(at)[1], LOCK)),
    "entry": (say("entry signal"), _lone_signal("entry")),
    "exit": (say("exit signal"), _lone_signal("exit")),
    "shunt": (say("shunt signal"), _lone_signal("shunt")),
    "track_end": (
        say("track's end under a group signal"),
        lambda canvas, at: track_end(canvas, (at[0] + 7, at[1] - HEAD_DOWN), 1),
    ),
    "place": (
        say("detection place with no signal"),
        lambda canvas, at: detection_place(canvas, (at[0] - 9, at[1] - HEAD_DOWN), 1),
    ),
    "crossing": (
        say("road over the track"),
        lambda canvas, at: road(canvas, (at[0], at[1] + 10), (at[0], at[1] - 10)),
    ),
}
