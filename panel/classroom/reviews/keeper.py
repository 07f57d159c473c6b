"""Has each finished attempt's review made and stored, and hands out its debrief and its replay.

The mark is saved first, and never waits for the review. A review that is still missing when the class
closes is made then; one that a power cut took is made at the next start. An attempt with no stored review
is played again whenever it is opened, and its pages say what that changes.
"""

import json
import logging
import threading
import time
import zlib
from collections.abc import Callable
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, NamedTuple, Self

from panel.classroom.class_file import PackedReview
from panel.classroom.records import VERSION, Json, Sitting, Source
from panel.classroom.reviews.process import ReviewProcess
from panel.classroom.store import Store
from state_machines.texts import say

if TYPE_CHECKING:
    from panel.classroom.reviews.making import Rerun

log = logging.getLogger(__name__)
_IDLE_SECONDS = 30.0  # then the process gives its memory back
_CLOSING_SECONDS = 45.0  # less than systemd waits for a service to stop
_MADE_UNNOTICED = 3
# A whole class ends together, and its next exercise must not share the computer with a burst of reviews.
_REST_FACTOR, _LONGEST_REST = 5, 5.0


class ShownReplay(NamedTuple):
    notes: list[str]
    film: Json | None  # None, like `desk`, if this version cannot play the attempt
    desk: Json | None


class ReviewKeeper:
    """`debrief` and `replay` take a while, and raise `KeyError` if the attempt is deleted meanwhile."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._asked: list[int] = []
        self._waiting: SimpleQueue[int | None] = SimpleQueue()
        self._process: ReviewProcess | None = None
        self._is_closing = threading.Event()
        self._latest_replay: tuple[Sitting, str, ShownReplay] | None = None
        self._thread = threading.Thread(target=self._keep_making, name="reviews", daemon=True)

    def __enter__(self) -> Self:
        for sitting in self._store.sittings.all():
            if sitting.version == VERSION and not self._store.has_review(sitting.number):
                self.make_soon(sitting.number)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        """The desks have stopped, so the rest is made here, at full priority."""
        self._is_closing.set()
        self._waiting.put(None)
        if process := self._process:
            process.stop()
        self._thread.join()
        self._store.save()
        missing = list(filter(self._is_missing, self._asked))
        if len(missing) > _MADE_UNNOTICED:
            log.warning(say("Storing the latest debriefs and replays. This takes up to a minute."))
        deadline = time.monotonic() + _CLOSING_SECONDS
        for number in missing:
            if time.monotonic() < deadline:
                self._make(number, _make_here)

    def make_soon(self, sitting: int) -> None:
        """Returns at once, so a desk's own thread may call it."""
        self._asked.append(sitting)
        self._waiting.put(sitting)

    def debrief(self, sitting: Sitting, language: str) -> str:
        if (review := self._store.review(sitting.number)) and (body := _unpacked(review.body)):
            return str(body["debriefs"][language])
        student = self._store.students[sitting.student].name
        return self._rerun(sitting).debriefs(student, [language])[language]

    def replay(self, sitting: Sitting, language: str) -> ShownReplay:
        """A page and then its socket ask for the same one."""
        if not (self._latest_replay and self._latest_replay[:2] == (sitting, language)):
            self._latest_replay = sitting, language, self._read_replay(sitting, language)
        return self._latest_replay[2]

    def _read_replay(self, sitting: Sitting, language: str) -> ShownReplay:
        review = self._store.review(sitting.number)
        body, desks = map(_unpacked, review) if review else (None, None)
        if not (body and desks):
            body, desks = self._rerun(sitting).replay([language])
        return ShownReplay(body["notes"][language], body["film"], desks[language] if desks else None)

    def _rerun(self, sitting: Sitting) -> "Rerun":
        # Imported late, here and below: start-up time counts.
        from panel.classroom.reviews.making import rerun

        return rerun(sitting, self._store.sources[sitting.source])

    def _keep_making(self) -> None:
        while (number := self._waiting.get()) is not None and not self._is_closing.is_set():
            try:
                with closing(ReviewProcess()) as self._process, suppress(Empty):
                    while number is not None and not self._is_closing.is_set():
                        began = time.monotonic()
                        self._make(number, self._process.make)
                        self._is_closing.wait(min(_REST_FACTOR * (time.monotonic() - began), _LONGEST_REST))
                        number = self._waiting.get(timeout=_IDLE_SECONDS)
            except (OSError, ValueError):
                if not self._is_closing.is_set():
                    log.warning(say("A debrief and its replay will be stored only when the class closes."))
            if self._is_closing.is_set():
                return

    def _is_missing(self, number: int) -> bool:
        return bool(self._store.sittings.get(number)) and not self._store.has_review(number)

    def _make(self, number: int, make: Callable[[Sitting, Source, str], PackedReview | None]) -> None:
        store = self._store
        if not (sitting := store.sittings.get(number)):
            return
        source, student = store.sources.get(sitting.source), store.students.get(sitting.student)
        if source and student and (review := make(sitting, source, student.name)):
            store.put_review(number, review)


def _make_here(sitting: Sitting, source: Source, student: str) -> PackedReview | None:
    from panel.classroom.reviews.making import make_review

    return make_review(sitting, source, student)


def _unpacked(packed: bytes) -> Json | None:
    """None if it is damaged."""
    try:
        return dict(json.loads(zlib.decompress(packed)))
    except (zlib.error, TypeError, ValueError):
        return None
