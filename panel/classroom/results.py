"""Finished attempts, for a page and for a spreadsheet."""

from collections.abc import Iterator
from datetime import datetime

from panel.classroom.records import Json, Sitting
from panel.classroom.store import Store
from panel.i18n.language import translate
from state_machines.texts import citation
from wiring.spreadsheet import Cell, csv_bytes

_COLUMNS = (
    "name", "desk", "attempt", "exercise", "title", "mode", "began", "seconds", "score", "pass_mark",
    "passed", "unsafe", "ended", "staged", "seed", "findings",
)  # fmt: skip


def finished(store: Store, student: int | None = None) -> list[Sitting]:
    return [each for each in store.sittings.all() if each.is_over and student in (None, each.student)]


def outcome(sitting: Sitting, language: str) -> Json:
    """A crashed attempt has no grade, and so no score."""
    result = sitting.result or {}
    return {
        "number": sitting.number,
        "student": sitting.student,
        "exercise": sitting.recording["exercise"],
        "title": result["title"][language] if result else sitting.recording["exercise"],
        "mode": sitting.mode,
        "began": sitting.began,
        "duration": result.get("duration", sitting.recording["end"]),  # the recording runs on a little
        "ended": result.get("ended", "crash"),
        **({"advice": len(result["advice"])} if result.get("advice") else {}),
        **({"generated": sitting.generated.model_dump()} if sitting.generated else {}),
        **({"line": sitting.line} if sitting.line else {}),
        "is_staged": sitting.is_staged,
        "version": sitting.version,
        **{key: result.get(key) for key in ("score", "pass_mark", "passed", "unsafe")},
        "findings": [_finding(each, language) for each in result.get("findings", [])],
    }


def _finding(finding: Json, language: str) -> Json:
    worded = {key: finding[key][language] for key in ("what", "right")}
    return finding | worded | {"article": translate(citation(finding["article"]), language)}


def results_csv(store: Store, language: str) -> bytes:
    return csv_bytes([_COLUMNS, *_rows(store, language)])


def _rows(store: Store, language: str) -> Iterator[list[Cell]]:
    names = {student.number: student.name for student in store.students.all()}
    for sitting in finished(store):
        facts = outcome(sitting, language)
        cells = facts | {
            "name": names.get(sitting.student),
            "desk": sitting.student,
            "attempt": sitting.number,
            "began": f"{datetime.fromtimestamp(sitting.began or 0):%Y-%m-%d %H:%M:%S}",
            "seconds": facts["duration"] // 1000,
            "staged": sitting.is_staged,
            "seed": sitting.recording["seed"],
            "findings": " | ".join(f"{each['what']} {each['right']}" for each in facts["findings"]),
        }
        yield [int(cell) if isinstance(cell, bool) else cell for cell in map(cells.get, _COLUMNS)]
