"""`python -m tests.tools.attempt_size`: what a class stores for each bundled exercise's model solution."""

import statistics

from panel.classroom.offers import ExerciseOffers
from panel.classroom.records import VERSION, Sitting, Source
from panel.classroom.reviews.making import make_review
from panel.classroom.table import Table
from panel.exercises.play import solve

offers = ExerciseOffers(Table(Source, lambda _: None))
sizes = {"steps and mark": [], "debrief and replay": [], "desk, once for each station": []}
for seed, offer in enumerate(offers.offers.values(), 1):
    attempt, source = solve(offer.exercise, seed), offers.keep(offer)
    sitting = Sitting(
        number=seed,
        student=1,
        source=source.number,
        mode="exam",
        recording=attempt.recording(),
        result=attempt.result(),
        version=VERSION,
    )
    parts = sitting.model_dump_json().encode(), *make_review(sitting, source, "Student")
    for each, part in zip(sizes.values(), parts, strict=True):
        each.append(len(part) / 1000)
for name, each in sizes.items():
    print(f"{name}: median {statistics.median(each):.1f} kB, from {min(each):.1f} to {max(each):.1f}")
