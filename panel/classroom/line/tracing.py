"""Where each train really ran. A position counts stations: 0.5 is halfway from the first to the second."""

from panel.classroom.line.courses import Courses
from panel.classroom.line.post import Post
from panel.classroom.line_records import Point
from panel.trains.train import Train
from state_machines.interlocking.track import LEFT, RIGHT

_MOST_TRAINS, _MOST_POINTS = 100, 400  # an instructor can add any number


def borders(courses: Courses) -> dict[int, float]:
    """On each side, how far a station's own layout reaches towards the next."""
    outward, inward = (
        sum(metres for metres, _ in each(RIGHT)) for each in (courses.going_out, courses.coming_in)
    )
    return {RIGHT: outward / (outward + inward), LEFT: -inward / (outward + inward)}


class Tracing:
    def __init__(self, courses: Courses, runs: dict[str, list[Point]]) -> None:
        self.runs = {name: list(points) for name, points in runs.items()}
        self._layout, self._borders = courses.layout, borders(courses)
        # The share of the way from the station to each border that lies inside the entry signal.
        self._inside = {
            -direction: 1 - stretch[0][0] / sum(metres for metres, _ in stretch)
            for direction in (RIGHT, LEFT)
            for stretch in [courses.coming_in(direction)]
        }
        self._seen: dict[int, dict[str, tuple[bool, bool, int]]] = {}

    def visitors(self, place: int) -> set[str]:
        """The trains that have been inside that station's layout."""
        low, high = (place + 0.999 * self._borders[side] for side in (LEFT, RIGHT))
        return {name for name, points in self.runs.items() if any(low < at < high for _, at in points)}

    def follow(self, post: Post, place: int, now: int) -> None:
        """Notes each train that has come, stopped, started, passed the exit signal or gone."""
        trains, before = post.attempt.office.world.trains, self._seen.get(place, {})
        self._seen[place] = seen = {
            name: (train.is_moving, bool(train.leaves_by), train.body.direction)
            for name, train in trains.items()
        }
        for name, state in seen.items():
            was = before.get(name)
            if was != state and not (was and state[1] and was[0] and self._has_started_at(name, place)):
                self._note(name, now, self.position(trains[name], place))
        for name, (_, is_leaving, direction) in before.items():
            if name not in seen and is_leaving:
                self._note(name, now, place + self._borders[direction])

    def end(self, post: Post, place: int, now: int) -> None:
        """So that a train which was left standing is seen to have stood."""
        for name, train in post.attempt.office.world.trains.items():
            self._note(name, now, self.position(train, place))

    def position(self, train: Train, place: int) -> float:
        if not (line := self._layout.lines.get(train.section)):
            return place
        side, leg = -line.inward, train.body.legs[-1]
        share = min(max((train.head - leg.start) / leg.piece.length, 0), 1)
        outward = share if train.body.direction == side else 1 - share
        return place + self._borders[side] * (self._inside[side] + (1 - self._inside[side]) * outward)

    def _has_started_at(self, name: str, place: int) -> bool:
        return name in self.runs and self.runs[name][-1][1] == place

    def _note(self, name: str, now: int, position: float) -> None:
        if name in self.runs or len(self.runs) < _MOST_TRAINS:
            points = self.runs.setdefault(name, [])
            points[_MOST_POINTS:] = []
            points.append((now, round(position, 4)))
