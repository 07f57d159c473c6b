"""A demonstration is an exercise's answer."""

from panel.classroom.records import Sitting
from panel.classroom.store import Store


def may_watch(store: Store, sitting: Sitting) -> bool:
    """Whether its student may see its demonstration, which must not be the answer to anybody's exam."""
    if sitting.line:
        return False
    if store.settings.may_choose:
        return True
    at_desks = [store.sittings.get(student.sitting) for student in store.students.all()]
    set_now = [store.settings.for_latecomers, *(each for each in at_desks if each and not each.is_over)]
    exams = [store.sources.get(each.source) for each in set_now if each and each.mode == "exam"]
    exercise = sitting.recording["exercise"]
    return sitting.mode == "practice" and all(each.exercise != exercise for each in exams if each)
