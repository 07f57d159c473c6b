"""Puts the track and equipment of a sketch on the grid. Captions come last, into the room that is left."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from math import dist

from panel.drawing import symbols
from panel.drawing.canvas import INK, Canvas, Pixel, Words
from panel.drawing.grid import TILE, Grid
from panel.drawing.sketch import Part, Post, Sketch, fits_mosaic
from panel.station.worked_lines import BY_TELEPHONE, ONE_WAY
from state_machines.block.types import BLOCKS
from state_machines.interlocking.lines import TELEPHONE
from state_machines.interlocking.options import Node
from state_machines.texts import Translator, say

_AROUND = [
    (0, -10),
    (0, 10),
    (8, -9),
    (-8, -9),
    (8, 9),
    (-8, 9),
    (0, -16),
    (0, 16),
    (14, 0),
    (-14, 0),
    (0, -26),
    (0, 26),
]
_ALONG = [(0, gap * down) for gap in (7, 16, 26) for down in (-1, 1)]
_FURTHER = [(across, down) for down in (30, -30, 46, -46, 62) for across in (0, 10, -10, 40, -40)]


class PlanPicture:
    def __init__(self, sketch: Sketch, grid: Grid, translate: Translator) -> None:
        self._sketch, self._grid, self._translate = sketch, grid, translate
        self._captions: list[Callable[[], object]] = []
        self.used: set[str] = set()  # the rows of `symbols.KEY` that it needs

    def draw(self, canvas: Canvas) -> None:
        self._under = canvas.group()
        groups = {part: self._group(canvas, part) for part in self._sketch.of("crossing", "section")}
        self._joints(canvas.group())
        groups |= {part: self._group(canvas, part) for part in self._sketch.parts if part not in groups}
        for tables, draw in (
            (("signal", "place"), self._signal),
            (("point", "slip", "diamond", "derailer"), self._pointwork),
            (("crossing",), self._crossing),
            (("section",), self._section),
            (("lock", "local_box"), self._box),
        ):
            for part in self._sketch.of(*tables):
                draw(groups[part], part)
        for caption in self._captions:
            caption()

    def _group(self, canvas: Canvas, part: Part) -> Canvas:
        written = ", ".join(
            f"{key} = {' '.join(part.names(key)) or value}" for key, value in part.values.items()
        )
        hint = say("Line {line} of the file: {text}", line=part.line or "?", text=written[:300])
        return canvas.group(self._translate(hint), class_=part.table, data_id=part.id[:40])

    def _caption(
        self, canvas: Canvas, lines: Sequence[Words], near: Sequence[Pixel], sides: Sequence[Pixel]
    ) -> None:
        self._captions.append(partial(canvas.caption, [_short(each) for each in lines], near, sides))

    def _names(self, part: Part, colour: str) -> list[Words]:
        """Its id, and what the desk engraves instead."""
        label = part.text("label")
        engraved = self._translate(say("“{label}”", label=label)) if label and label != part.id else ""
        return [Words(f"{part.id} {engraved}".strip(), 13, colour, is_bold=True)]

    def _joints(self, canvas: Canvas) -> None:
        crossed = {node for part in self._sketch.of("diamond") for node in part.places}
        for node, legs in self._sketch.legs.items():
            at = self._grid.pixel(node)
            if len({section for _, section in legs}) > 1 and node not in crossed:
                self.used.add("joint")
                symbols.joint(canvas, at)
            elif len(legs) == 1:
                ((inner, section),) = legs
                is_line = bool(section.text("line"))
                self.used.add("line" if is_line else "buffer")
                (symbols.open_line if is_line else symbols.buffer_stop)(canvas, at, 1 if node > inner else -1)

    def _section(self, canvas: Canvas, part: Part) -> None:
        is_goods, is_detected = part.values.get("goods") is True, part.text("detection").lower() != "none"
        self.used |= {name for name, has in (("goods", is_goods), ("undetected", not is_detected)) if has}
        for start, end in (pair for stroke in part.strokes for pair in pairwise(stroke)):
            ends = [self._grid.pixel(start), self._grid.pixel(end)]
            if not self._sketch.steps[part]:
                break
            if fits_mosaic(start, end):
                symbols.track(canvas, ends, is_goods=is_goods, is_detected=is_detected)
            else:
                canvas.line(ends, symbols.MISFIT, 3, stroke_dasharray="6 6")
        if middle := self._sketch.middle_of(part):
            colour = symbols.GOODS if is_goods else INK
            lines = [*self._names(part, colour), *(Words(each, 10) for each in self._facts(part))]
            steps = self._sketch.steps[part][:200]
            level = (
                (start[0] + half, start[1])
                for start, end in steps
                if start[1] == end[1]
                for half in (0.25, 0.75)
            )
            near = [middle, *sorted(level, key=partial(dist, middle))[:16]]
            self._caption(canvas, lines, [self._grid.pixel(each) for each in near], _ALONG)

    def _facts(self, section: Part) -> Iterator[str]:
        figures = (
            f"{section.text(key)} {unit}"
            for key, unit in (("length", "m"), ("speed", "km/h"))
            if section.text(key)
        )
        yield ", ".join(figures)
        over = self._sketch.of("circuit", "local_box")
        yield ", ".join(part.id for part in over if section.id in part.names("sections"))
        yield section.text("line")
        working = section.text("working").lower()
        words = {"none": "", TELEPHONE: BY_TELEPHONE} | {key: kind.name for key, kind in BLOCKS.items()}
        keys = [key for key in ("priority", "reclear") if section.values.get(key) is True]
        yield self._translate(words.get(working, working))
        yield self._translate(ONE_WAY.get(section.text("one_way").lower(), ""))
        yield ", ".join([*keys, *section.names("fittings")])

    def _pointwork(self, canvas: Canvas, part: Part) -> None:
        self.used.add(part.table)
        for node in part.places[:1]:
            at = self._grid.pixel(node)
            getattr(symbols, part.table)(canvas, at)
            for leg in self._plus_legs(part, node):
                towards = at[0] + (leg[0] - node[0]) * TILE * 0.6, at[1] + (leg[1] - node[1]) * TILE * 0.6
                others = (end[1] for end, _ in self._sketch.legs[node] if end[0] == leg[0])
                side = -3 if max(others) > leg[1] else 3
                canvas.caption([Words("+", 14, symbols.POINT, is_bold=True)], [towards], [(0, side)])
            speed = f"{part.text('speed')} km/h" if part.text("speed") else ""
            facts = Words("{},{}".format(*node), 10), Words(speed, 10)
            if part.id:
                self._caption(canvas, [*self._names(part, symbols.POINT), *facts], [at], _AROUND)
            partner = self._sketch.named(part.text("coupled"), "point", "derailer", "slip")
            if partner and partner.places:
                self.used.add("coupled")
                left, right = sorted((at, self._grid.pixel(partner.places[0])))
                symbols.tie(self._under, left, right)

    def _plus_legs(self, part: Part, node: Node) -> list[Node]:
        """The next place on each leg that is plus. The straight leg is the one in line with the toe."""
        ends = [end for end, _ in self._sketch.legs.get(node, []) if abs(end[0] - node[0]) == 1]
        left, right = (sorted(end for end in ends if end[0] - node[0] == side) for side in (-1, 1))
        chosen = part.text("plus").lower() == "diverging"
        if part.table == "slip" and len(left) == len(right) == 2:
            lines = zip(reversed(left), right, strict=True)
            return list(sorted(lines, key=lambda line: sum(abs(end[1] - node[1]) for end in line))[chosen])
        toes, legs = sorted((left, right), key=len)
        if part.table != "point" or (len(toes), len(legs)) != (1, 2):
            return []
        in_line = 2 * node[1] - toes[0][1]
        legs = [end for end in ends if end in legs]
        return [sorted(legs, key=lambda leg: abs(leg[1] - in_line))[chosen]]

    def _signal(self, canvas: Canvas, part: Part) -> None:
        if not (post := self._sketch.post_of(part)):
            return
        (x, y), direction = self._grid.pixel(post.at), post.direction
        kind = part.text("type").lower() if part.table == "signal" else "place"
        self.used.add(kind)
        ahead = [end for end, _ in self._sketch.legs[post.at] if end[0] - post.at[0] == direction]
        slope = max(-1, min((ahead[0][1] - post.at[1]) * direction, 1)) if ahead else 0
        if part.table == "place":
            symbols.detection_place(canvas, (x, y), direction, slope)
        else:
            symbols.signal(canvas, (x, y), direction, kind, slope)
        lines = self._names(part, symbols.SHUNT if kind in ("shunt", "place") else symbols.SIGNAL)
        if tracks := part.names("tracks"):
            lines.append(Words(self._translate(say("for {tracks}", tracks=", ".join(tracks))), 10))
        if part.values.get("shunt") is False:
            lines.append(Words("shunt = false", 10))
        for end in self._track_ends(part, post):
            self.used.add("track_end")
            symbols.track_end(canvas, self._grid.pixel(end), direction)
        middle = symbols.beside((x, y), direction, slope, 14, symbols.HEAD_DOWN + 1)
        sides = [(-17, 0), (0, 7), (17, 0), (-17, 1), (17, 1), (-1, 7), (1, 7)]
        self._caption(
            canvas, lines, [middle], [(across * direction, down * direction) for across, down in sides]
        )

    def _track_ends(self, signal: Part, post: Post) -> Iterator[Node]:
        for name in signal.names("tracks")[:100]:
            section = self._sketch.named(name, "section")
            ends = self._sketch.ends_of(section) if section else []
            joined = [
                end.at
                for end in ends
                if end.direction == post.direction and len(self._sketch.legs[end.at]) > 1
            ]
            yield from sorted(joined, key=partial(dist, post.at))[:1]

    def _crossing(self, canvas: Canvas, part: Part) -> None:
        self.used.add("crossing")
        places = sorted(map(self._grid.pixel, part.places), key=lambda at: at[1])
        if places:
            symbols.road(canvas, places[0], places[-1])
            middle, reach = (
                (places[0][0], (places[0][1] + places[-1][1]) / 2),
                (places[-1][1] - places[0][1]) / 2,
            )
            self._caption(canvas, self._names(part, INK), [middle], [(0, reach + 23), (0, -reach - 23)])

    def _box(self, canvas: Canvas, part: Part) -> None:
        """A lock is tied to its points. A local box is named on each of its sections."""
        places = [
            self._grid.pixel(at) for at in map(self._sketch.place_of, self._sketch.members_of(part)) if at
        ]
        if not places:
            return
        lines = [_short(each) for each in self._names(part, symbols.LOCK)]
        lowest = max(places, key=lambda at: at[1])

        def caption() -> None:
            middle = canvas.caption(lines, [lowest], _FURTHER, frame=symbols.LOCK)
            for at in places if part.table == "lock" else ():
                symbols.tie(self._under, middle, at, symbols.LOCK)

        self.used.add(part.table)
        self._captions.append(caption)


def _short(words: Words) -> Words:
    return words if len(words.text) <= 60 else words._replace(text=f"{words.text[:59]}…")
