"""One end of a station, drawn outwards from its tracks to its lines."""

from dataclasses import dataclass
from itertools import pairwise
from random import Random

from tests.support.layouts.drawing import Drawing, Node


@dataclass(frozen=True)
class Style:
    """Chances that hold for a whole layout, so that layouts differ more than their parts do."""

    joint: float  # between one point and the next
    plain: float  # of a section with no points, where there is a joint
    shunt: float  # of a shunt signal at a joint, for each direction
    extra: float  # of each crossover, siding and branch
    bypass: float
    real: float = 0  # of each scissors, crossing track, yard and group signal. At 0 it draws on no chance.


class Throat:
    """`rows` are the tracks that are still open at `column`, which counts outwards."""

    def __init__(self, drawing: Drawing, chance: Random, style: Style, side: int, column: int) -> None:
        self.drawing, self.chance, self.style, self.side = drawing, chance, style, side
        self.column = column
        self.rows: list[int] = []
        self._past_a_point: set[int] = set()  # rows with no joint since their last point

    def start_track(self, row: int, signal: str | None) -> None:
        self.rows = sorted([*self.rows, row])
        self.drawing.joints.add(self._at(row))
        if signal:
            self.drawing.signal(self._at(row), self.side, signal)

    def leave_tracks(self, trapped: list[int]) -> None:
        self._advance(2)
        for row in self.rows:
            if self._happens(self.style.plain):
                self._joint(row)
        self._advance(1)
        for row in trapped:
            self._trap(row, self.column, 1, self.chance.choice((-1, 1)))
            self._past_a_point.add(row)
            self._advance(3)

    def draw_points(self, kept: list[int], *, has_lines: bool) -> None:
        """Joins every other row to those that are `kept`, and adds what else the throat has."""
        steps = ["merge"] * (len(self.rows) - len(kept))
        steps += [step for step in ("crossover", "siding") if self._happens(self.style.extra)]
        steps += ["crossover"] * self.chance.choice((0, 1, 1, 2) if len(kept) > 1 else (0,))
        steps += ["branch"] * (has_lines and self._happens(self.style.extra))
        steps += ["bypass"] * self._happens(self.style.bypass)
        if self.style.real:
            steps += [step for step in ("scissors", "across") if self._happens(self.style.real)]
        self.chance.shuffle(steps)
        for step in steps:
            if step == "merge":
                self._merge(kept)
            elif step == "branch":
                kept = [*kept, self.branch()]
            elif step in ("scissors", "across"):
                self._scissors() if step == "scissors" else self._across()
            else:
                {"crossover": self._crossover, "siding": self._siding, "bypass": self._bypass}[step]()

    def branch(self) -> int:
        row, away = self._outermost()
        self._fork(row, away)
        self.rows = sorted([*self.rows, row + 2 * away])
        self._past_a_point.add(row + 2 * away)
        self._advance(1)
        return row + 2 * away

    def end_in_lines(self, mains: list[int], *, has_group_signals: bool = False) -> None:
        kinds = dict(zip((row for row in mains if row in self.rows), ("main", "second"), strict=False))
        self.drawing.line_kinds |= {(self.side < 0, row): kinds.get(row, "branch") for row in self.rows}
        self._advance(1)
        for row in self.rows:
            if has_group_signals:
                self.drawing.signal(self._at(row), self.side, "exit")
                self.drawing.group_signals.add(self._at(row))
            if self._happens(max(self.style.plain, self.style.shunt)):
                self.drawing.joints.add(self._at(row))
                if self._happens(3 * self.style.shunt):
                    self.drawing.signal(self._at(row), -self.side, "shunt")
        self._advance(3)
        self._end("entry", "line", 8)

    def end_in_headshunt(self) -> None:
        self._advance(1)
        self._end("shunt", "siding", 4)
        self.drawing.features.add("headshunt")

    def _end(self, signal: str, role: str, columns: int) -> None:
        for row in self.rows:
            self.drawing.signal(self._at(row), -self.side, signal)
            self.drawing.stroke(self._at(row), self._at(row, columns), role=role)

    def _merge(self, kept: list[int]) -> None:
        row = self.chance.choice([each for each in self.rows if each not in kept])
        nearest = min(kept, key=lambda each: abs(each - row))
        into = self.rows[self.rows.index(row) + (1 if nearest > row else -1)]
        self._part(row, into)
        self.rows.remove(row)
        self.drawing.stroke(self._at(row), self._at(into, abs(into - row)))
        self._advance(abs(into - row))
        self._past_a_point = self._past_a_point - {row} | {into}
        self._advance(1)

    def _crossover(self) -> None:
        if len(self.rows) < 2:
            return
        start, end = self.chance.sample(self.chance.choice(list(pairwise(self.rows))), 2)
        self._part(start, end)
        middle = start + (1 if end > start else -1)
        level = 3 * self._happens(self.style.plain)
        columns = abs(end - start) + level
        bends = dict.fromkeys([self._at(middle, 1), self._at(middle, 1 + level)])
        self.drawing.stroke(self._at(start), *bends, self._at(end, columns))
        if level or self._happens(0.9):
            self.drawing.joints.update(bends)
        self._past_a_point |= {start, end}
        self._advance(columns + 1)
        self.drawing.features.add("crossover")

    def _scissors(self) -> None:
        pairs = [pair for pair in pairwise(self.rows) if pair[1] - pair[0] == 2]
        if not pairs:
            return
        upper, lower = self.chance.choice(pairs)
        self._part(upper, lower)
        self.drawing.stroke(self._at(upper), self._at(lower, 2))
        self.drawing.stroke(self._at(lower), self._at(upper, 2))
        self.drawing.diamonds.add(middle := self._at(upper + 1, 1))
        if self._happens(0.8):
            self.drawing.joints.add(middle)
        self._past_a_point |= {upper, lower}
        self._advance(3)
        self.drawing.features.add("scissors")

    def _across(self) -> None:
        """A track from one row over the next, on a diamond or a slip, to a third row or a siding."""
        pairs = [
            each for pair in pairwise(self.rows) if pair[1] - pair[0] == 2 for each in (pair, pair[::-1])
        ]
        pairs = [(a, b) for a, b in pairs if 2 * b - a in self.rows or b in (self.rows[0], self.rows[-1])]
        if not pairs:
            return
        start, crossed = self.chance.choice(pairs)
        end, drawing = 2 * crossed - start, self.drawing
        self._part(start, crossed, end)
        drawing.stroke(self._at(start), self._at(end, 4))
        is_slip = self._happens(0.55)
        (drawing.slips if is_slip else drawing.diamonds).add(self._at(crossed, 2))
        drawing.joints.add(self._at((start + crossed) // 2, 1))
        if end in self.rows:
            drawing.joints.add(self._at((crossed + end) // 2, 3))
        else:
            drawing.signal(self._at(end, 4), -self.side, "shunt")
            drawing.stroke(self._at(end, 4), self._at(end, 8), role="siding")
        if not is_slip and self._happens(0.4):
            drawing.joints.add(self._at(crossed, 2))
        self._past_a_point |= {start, crossed, end} & set(self.rows)
        self._advance(5 if end in self.rows else 9)

    def _siding(self) -> None:
        """It points away from the station tracks, so its point faces a departure."""
        row, away = self._outermost()
        self._fork(row, away)
        own, columns = row + 2 * away, 1
        if self._happens(0.5):
            for joint, chance in ((1, self.style.joint), (3, self.style.plain)):
                if self._happens(chance):
                    self.drawing.joints.add(self._at(own, joint))
            self._trap(own, self.column + 5, -1, away)
            columns = 6
        elif self._happens(self.style.plain):
            self.drawing.joints.add(self._at(own, 1))
            columns = 3
        self.drawing.stroke(self._at(own), self._at(own, columns))
        self.drawing.signal(self._at(own, columns), -self.side, "shunt")
        self.drawing.stroke(self._at(own, columns), self._at(own, columns + 4), role="siding")
        self._advance(columns + 4)

    def _bypass(self) -> None:
        """With no joint between its two points, the way over it enters their section twice."""
        row, away = self._outermost()
        self._fork(row, away)
        own = row + 2 * away
        self.drawing.stroke(self._at(own), self._at(own, 4), self._at(row, 6))
        self.drawing.joints |= {self._at(own), self._at(own, 4)}
        self._advance(2)
        if self._happens(0.5):
            self._joint(row)
        self._advance(5)

    def _trap(self, row: int, column: int, facing: int, away: int) -> None:
        corners = (column, row), (column + facing, row + away), (column + 2 * facing, row + away)
        self.drawing.stroke(*((self.side * x, y) for x, y in corners))
        self.drawing.features.add("trap-point")

    def _fork(self, row: int, away: int) -> None:
        self._part(row)
        self.drawing.stroke(self._at(row), self._at(row + 2 * away, 2))
        self._past_a_point.add(row)
        self._advance(2)

    def _part(self, *rows: int) -> None:
        """May end the sections of the last points on these rows, before they get another."""
        parted = [row for row in rows if row in self._past_a_point and self._happens(self.style.joint)]
        plain = [row for row in parted if self._happens(self.style.plain)]
        for group, columns in ((plain, 2), (parted, 1)):
            for row in group:
                self._joint(row)
            self._advance(columns if group else 0)
        self._past_a_point -= set(parted)

    def _joint(self, row: int) -> None:
        self.drawing.joints.add(self._at(row))
        for direction in (-1, 1):
            if self._happens(self.style.shunt):
                self.drawing.signal(self._at(row), direction, "shunt")

    def _outermost(self) -> tuple[int, int]:
        return self.chance.choice([(self.rows[0], -1), (self.rows[-1], 1)])

    def _advance(self, columns: int) -> None:
        for row in self.rows if columns else ():
            self.drawing.stroke(self._at(row), self._at(row, columns))
        self.column += columns

    def _at(self, row: int, ahead: int = 0) -> Node:
        return self.side * (self.column + ahead), row

    def _happens(self, chance: float) -> bool:
        return self.chance.random() < chance
