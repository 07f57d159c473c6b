"""A small station of a teacher's own, and a line of its copies that runs in simulated time."""

from panel.classroom.line.files import LineFiles, Progress, courses_of, plan_line
from panel.classroom.line.post import Post, StandIn
from panel.classroom.line.railway import Railway
from panel.classroom.line_records import Shift
from panel.classroom.uploads import packed
from panel.exercises.attempt import Attempt
from panel.exercises.director import EXERCISE, TimeUp
from state_machines.timers import MINUTE

LOOP = """
format = 1
name = "Výhybna"

[layout]
speed = 80
section = [
  { id = "W", length = 600, track = "0,1 4,1", line = "Západ" },
  { id = "V1", length = 80, track = ["4,1 9,1", "6,1 8,3 9,3"] },
  { id = "1K", length = 150, track = "9,1 15,1" },
  { id = "2K", length = 150, track = "9,3 15,3" },
  { id = "V2", length = 80, track = ["15,1 20,1", "15,3 16,3 18,1"] },
  { id = "E", length = 500, track = "20,1 24,1", line = "Východ", working = "rpb", fittings = ["tail"] },
]
point = [{ id = "1", at = "6,1" }, { id = "2", at = "18,1" }]
signal = [
  { id = "L", type = "entry", from = "W", to = "V1" },
  { id = "S1", type = "exit", from = "1K", to = "V1" },
  { id = "S2", type = "exit", from = "2K", to = "V1" },
  { id = "L1", type = "exit", from = "1K", to = "V2" },
  { id = "L2", type = "exit", from = "2K", to = "V2" },
  { id = "S", type = "entry", from = "E", to = "V2" },
]
"""
CONTENT = packed(LOOP.encode())


class Diligent(StandIn):
    """A student who does all that the model dispatcher would, until he stops."""

    has_stopped = False

    def take(self, step):
        if not self.has_stopped:
            super().take(step)


def diligent(files, place, progress=None, now=0):
    progress = progress or Progress()
    text = files.exercise_text(place, progress, stays_open=False)
    return Diligent(Shift(since=progress.since, exercise=text), files.exercise(place, text, "own"), now)


def idle(files, place):
    text = files.exercise_text(place, Progress(), stays_open=False)
    attempt = Attempt(files.exercise(place, text, "own"))
    attempt.station.power_up()
    return Post(Shift(exercise=text), attempt)


def railway_of(workings, *students, minutes=15):
    files = LineFiles(CONTENT, plan_line(courses_of(CONTENT), workings, minutes, 3, seed=1))
    railway = Railway(files, [student(files, place) for place, student in enumerate(students)])
    railway.settle()
    return railway


def run_out(railway):
    while not railway.is_done and railway.now < railway.limit:
        railway.advance(railway.now + MINUTE)


def result_of(post):
    if not post.is_over:
        post.apply(TimeUp(EXERCISE))
    post.attempt.play_out()
    return post.attempt.result()


def lateness(railway):
    """In whole minutes, for each planned departure and each end of a run. It raises for one never made."""
    return [
        (times[0] // MINUTE - call.arrives if call.departs is None else times[-1] // MINUTE - call.departs)
        for train in railway.files.plan.trains
        for call in train.calls
        for times in [[at for at, where in railway.tracing.runs[train.name] if where == call.place]]
    ]
