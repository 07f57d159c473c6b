"""The stations of a line in step, with their letters carried at once. It has no thread or clock."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from panel.classroom.line.files import GRACE, LineFiles, Progress
from panel.classroom.line.post import Post, StandIn
from panel.classroom.line.relief import Remains, remains_of
from panel.classroom.line.tracing import Tracing
from panel.classroom.line_records import Point, Shift
from panel.exercises.director import EXERCISE, TimeUp
from panel.office.line.dealings import RUNNING
from panel.office.line.letters import Handover, Letter, Mail
from panel.office.line.link_end import Deliver
from panel.office.line.steps import LINES
from state_machines.texts import say
from state_machines.timers import MINUTE, SECOND

log = logging.getLogger(__name__)
STAND_IN = "stand-in"
_TICK = 200  # ms. A train's axles wake its station far more often than a neighbour could notice
_MOST_ROUNDS = 100  # of letters in one moment
_MOST_CRASHES = 5


class Railway:
    """`on_relief` gets each post that has been replaced, with its place."""

    def __init__(
        self,
        files: LineFiles,
        posts: Sequence[Post],
        now: int = 0,
        runs: dict[str, list[Point]] | None = None,
    ) -> None:
        self.files, self.posts, self.now = files, list(posts), now
        self.limit = (files.plan.minutes + GRACE) * MINUTE
        self.tracing = Tracing(files.courses, runs or {})
        self.on_relief: Callable[[int, Post], None] = lambda place, post: None
        self._links = [files.linked(place) for place in range(len(posts))]
        self._crashes = [0] * len(posts)

    @property
    def next_moment(self) -> int:
        wakes = (wake for _, post in self._working() if (wake := post.next_wake) is not None)
        wake = max(min(wakes, default=self.limit), self.now + 1)
        return min(wake + -wake % _TICK, self.limit)

    @property
    def is_done(self) -> bool:
        """Every train has run as far as it was to, and has been reported."""
        if self.now < self.files.plan.minutes * MINUTE:
            return False
        for _, post in self._working():
            world = post.attempt.office.world
            has_train = world.waiting or any(
                each.is_moving or each.request.to for each in world.trains.values()
            )
            if has_train or any(line.dealings.runs for line in post.lines.worked.values()):
                return False
        return True

    def advance(self, now: int) -> None:
        while self.now < min(now, self.limit):
            self.now = min(self.next_moment, now)
            for _, post in self._working():
                post.advance(self.now)
            self.settle()

    def settle(self) -> None:
        """After anything has been done at a station."""
        for _ in range(_MOST_ROUNDS):
            for place, post in self._working():
                if post.has_news:
                    post.has_news = False
                    post.guarded(lambda: self._send_letters(place))  # noqa: B023
                    self.tracing.follow(post, place, self.now)
                    if post.has_wreck and not post.is_over:  # the judge has not blamed him for it
                        post.apply(TimeUp(EXERCISE))
            if any(post.has_news for _, post in self._working()):
                continue
            over = [place for place, post in enumerate(self.posts) if self._needs_relief(place, post)]
            if not over:
                return
            self._stand_in(over[0])

    def remains(self, place: int) -> Remains:
        return remains_of(self.posts[place], self.files, place, self.tracing.visitors(place), self.now)

    def relieve(self, place: int, new: Post, remains: Remains) -> None:
        """The neighbours hear of nothing but what the new dispatcher says."""
        old, self.posts[place] = self.posts[place], new
        self.on_relief(place, old)
        for line, (other, far_line) in self._links[place].items():
            neighbour = self.posts[other]
            if neighbour.error:
                continue
            end = neighbour.lines.links[far_line]
            if end.heard and (leaving := remains.leaving.get(line)):
                neighbour.apply(Deliver(LINES, far_line, _with(end.heard, leaving, end.bag.received)))
            # The new station counts its mail on from what this letter says was received.
            letter = end.letter()
            if coming := remains.coming.get(line):
                new.apply(Deliver(LINES, line, _with(letter, coming, 0)))
            new.apply(Deliver(LINES, line, letter))
            neighbour.delivered[far_line] = letter
            new.guarded(lambda: self._free(place, line, remains))  # noqa: B023

    def _working(self) -> Iterator[tuple[int, Post]]:
        return ((place, post) for place, post in enumerate(self.posts) if not post.error)

    def _send_letters(self, place: int) -> None:
        post = self.posts[place]
        for line, (other, far_line) in self._links[place].items():
            letter, last = post.lines.links[line].letter(), post.delivered.get(line)
            # Each letter is a recorded step, so one that only lacks acknowledged mail stays unsent.
            if last and replace(last, mail=last.mail[len(last.mail) - len(letter.mail) :]) == letter:
                continue
            post.delivered[line] = letter
            self.posts[other].apply(Deliver(LINES, far_line, letter))

    def _needs_relief(self, place: int, post: Post) -> bool:
        return post.is_over and self.now < self.limit and self._crashes[place] <= _MOST_CRASHES

    def _stand_in(self, place: int) -> None:
        old = self.posts[place]
        if old.error:
            self._crashes[place] += 1
            log.error(say("A desk has crashed. The class goes on."), exc_info=old.error)
        if self._crashes[place] > _MOST_CRASHES:
            self.on_relief(place, old)
            for other, far_line in self._links[place].values():
                self.posts[other].apply(Deliver(LINES, far_line, None))
            return
        remains = self.remains(place)
        progress = remains.progress(self.now - self.now % SECOND)
        self.relieve(place, stand_in(self.files, place, progress, self.now), remains)

    def _free(self, place: int, line: str, remains: Remains) -> None:
        """What the old station owed the line, for a train that is in or a route that is no more."""
        post = self.posts[place]
        worked, heard = post.lines.worked[line], post.lines.links[line].heard
        for train in remains.unreported.get(line, ()):
            post.take(f"arrived {line} {train}")
        is_his = heard and heard.block and heard.block.report.stage in ("locked", "ready")
        if not worked.block or worked.dealings.at(RUNNING) or is_his:
            return
        if post.station[f"{line}.block"] == "arrived":
            post.take(f"pull {line}.clear_back")
            post.take(f"release {line}.clear_back")
        elif post.station[f"{line}.block"] != "free":
            post.take(f"restore {line}.block")


def stand_in(files: LineFiles, place: int, progress: Progress, now: int = 0) -> StandIn:
    text = files.exercise_text(place, progress, stays_open=True)
    return StandIn(Shift(since=progress.since, exercise=text), files.exercise(place, text, STAND_IN), now)


def _with(letter: Letter, trains: Sequence[Handover], after: int) -> Letter:
    return replace(
        letter, mail=tuple(Mail(number, train=each) for number, each in enumerate(trains, after + 1))
    )
