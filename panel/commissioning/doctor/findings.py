"""One thing that the doctor saw, and how a list of them is printed."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from state_machines.texts import ENGLISH, NO_TEXT, Text, Translator, say


class Grade(StrEnum):
    OK = "ok"
    WARNING = "warning"
    PROBLEM = "PROBLEM"


_GRADE_WORDS = {Grade.OK: say("ok"), Grade.WARNING: say("warning"), Grade.PROBLEM: say("PROBLEM")}


class Finding(NamedTuple):
    grade: Grade
    subject: str
    text: Text
    remedy: Text = NO_TEXT


def report(findings: Sequence[Finding], translator: Translator = ENGLISH) -> Iterator[str]:
    for grade, subject, text, remedy in findings:
        yield f"{translator(_GRADE_WORDS[grade]):8} {translator(subject) + ':':13} {translator(text)}"
        if remedy:
            yield f"{'':22} -> {translator(remedy)}"
    problems, warnings = (
        sum(each.grade is grade for each in findings) for grade in (Grade.PROBLEM, Grade.WARNING)
    )
    verdict = say("Not ready to drive pins.") if problems else say("Nothing found that would stop the panel.")
    counts = say("Problems: {problems}. Warnings: {warnings}.", problems=problems, warnings=warnings)
    yield f"\n{translator(verdict)} {translator(counts)}"
