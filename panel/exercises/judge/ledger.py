"""The judge's own duties. Each is a row: when it arises, and the state that does it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from panel.exercises.editions import in_edition
from panel.exercises.judge.findings import AnyCase, Case
from panel.exercises.judge.progress import Progress
from panel.exercises.judge.scene import TIME_TO_NOTICE, Scene
from panel.exercises.reading.script import Duty
from panel.exercises.reasons import Reason
from state_machines.events import Event
from state_machines.rules import Row, always
from state_machines.texts import Text
from state_machines.timers import SECOND

_TIME_TO_TIDY = 90 * SECOND


def never(case: object) -> bool:
    return False


@dataclass(eq=False)
class DutyRow(Row, Generic[AnyCase]):
    why: Text
    arises: Callable[[AnyCase], object]
    is_done: Callable[[AnyCase], object]
    acts: Callable[[AnyCase], Sequence[Event]] = lambda case: ()  # the first is the usual one
    text: Callable[[AnyCase], Text] | None = None  # where that act does not say it
    points: int = 10
    within: int | None = None
    is_essential: bool = False
    lapses: Callable[[AnyCase], object] = never  # it is then as if it had not arisen
    is_excused: Callable[[AnyCase], object] = never  # the same, if it is still open at the end
    is_ready: Callable[[AnyCase], object] = always  # for a hint
    is_early: Callable[[AnyCase], object] = never
    done_at: Callable[[AnyCase], int | None] = lambda case: None  # where that is not when it became so
    repeats: bool = False  # it may arise again, and its worst turn counts
    follows_repair: bool = False  # then it is no fault to have finished before it arose
    grace: int = 0  # it is excused if it arose this shortly before the time ran out
    explains: Callable[[AnyCase, Text], Text] = lambda case, why: why  # with what the desk showed
    cites: Callable[[AnyCase], str] = lambda case: ""  # a closer article


def duty(name: str, reason: Reason, condition: Text, **keys: Any) -> DutyRow[Any]:
    return DutyRow(name, reason.article, condition, reason.why, **keys)


class Owed(Progress):
    def __init__(self, row: DutyRow[Any], case: Case, text: str, scene: Scene) -> None:
        number = getattr(case, "number", 1)
        name = f"{row.name}:{case.subject}{f':{number}' if number > 1 else ''}"
        article = in_edition(row.cites(case) or row.article, scene.directory, case.subject)
        why = row.explains(case, row.why)
        super().__init__(name, text, article, row.within, row.points, row.is_essential, why)
        self.row, self.case = row, case
        self.arise(scene.now)

    @property
    def is_ready(self) -> bool:
        return self.is_open and bool(self.row.is_ready(self.case))


class Ledger:
    def __init__(self, scene: Scene, own: Sequence[Duty], instruction: Callable[[Event], str]) -> None:
        self._scene = scene
        self._own = own
        self._instruction = instruction
        self._latest: dict[tuple[DutyRow[Any], Case], Owed | None] = {}  # None where it has been waived
        self._worst: dict[tuple[DutyRow[Any], Case], Owed] = {}  # of a repeated duty's earlier turns
        self._has_looked = False

    @property
    def open(self) -> list[Owed]:
        return [each for each in self._latest.values() if each and each.is_open]

    def follow(self, cases: Iterable[tuple[Sequence[DutyRow[Any]], Case]]) -> None:
        for rows, case in cases:
            for row in rows:
                key = row, case
                if self._may_arise(key) and row.arises(case) and not row.lapses(case):
                    self._arise(key)
        for owed in self.open:
            row, case = owed.row, owed.case
            if row.is_done(case):
                at = row.done_at(case)
                owed.complete(self._scene.now if at is None else at, bool(row.is_early(case)))
            elif row.lapses(case):
                del self._latest[row, case]
        self._has_looked = True

    def counted(self) -> Iterator[Owed]:
        for key in dict.fromkeys((*self._latest, *self._worst)):
            turns = [each for each in (self._worst.get(key), self._latest.get(key)) if each]
            if fair := [each for each in turns if not (each.is_open and self._is_unfair(each))]:
                yield min(fair, key=lambda each: each.earned)

    def _is_unfair(self, owed: Owed) -> bool:
        row, had = owed.row, self._scene.acts_end - (owed.arose or 0)
        if row.is_excused(owed.case) or (row.follows_repair and had < 0):
            return True
        needed = _TIME_TO_TIDY if row.follows_repair or row.repeats else TIME_TO_NOTICE
        return self._scene.was_cut_off and had < max(needed, row.grace)

    def _may_arise(self, key: tuple[DutyRow[Any], Case]) -> bool:
        if key not in self._latest:
            return True
        latest, (row, case) = self._latest[key], key
        return bool(row.repeats and latest and not latest.is_open and not row.is_done(case))

    def _arise(self, key: tuple[DutyRow[Any], Case]) -> None:
        row, case = key
        acts = row.acts(case)
        own = [each for each in self._own if not each.named_acts.isdisjoint(acts)]
        was_done_before_the_shift = not self._has_looked and row.is_done(case)
        if was_done_before_the_shift or (own and not row.is_essential):
            self._latest[key] = None
            return
        if earlier := self._latest.get(key):
            self._worst[key] = min(self._worst.get(key, earlier), earlier, key=lambda each: each.earned)
        text = row.text(case) if row.text else self._instruction(acts[0])
        self._latest[key] = owed = Owed(row, case, text, self._scene)
        owed.within = next((each.within for each in own if each.within is not None), row.within)
