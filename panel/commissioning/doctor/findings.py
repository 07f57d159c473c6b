"""One thing that the doctor saw, and how a list of them is printed."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple


class Grade(StrEnum):
    OK = "ok"
    WARNING = "warning"
    PROBLEM = "PROBLEM"


class Finding(NamedTuple):
    grade: Grade
    subject: str
    text: str
    remedy: str = ""


def report(findings: Sequence[Finding]) -> Iterator[str]:
    for grade, subject, text, remedy in findings:
        yield f"{grade:8} {subject + ':':13} {text}"
        if remedy:
            yield f"{'':22} -> {remedy}"
    problems, warnings = (
        sum(each.grade is grade for each in findings) for grade in (Grade.PROBLEM, Grade.WARNING)
    )
    verdict = "Not ready to drive pins" if problems else "Nothing found that would stop the panel"
    yield f"\n{verdict}. Problems: {problems}. Warnings: {warnings}."
