"""A stored replay, played back. Stored films outlive every rule, so this module imports none.

A film is JSON. Times are milliseconds from the start of the attempt.

    duration      where it ends
    values        each element's value at the start
    rows          [at, element, value, english]: the journal, which is also each change of a value
    time_at_zero  the office's date and time at the start, with no time zone
    trains        [at, trains]: at each change, and each `frame` milliseconds while one moves. None if the
                  station has no layout
    office        by language, [at, name, value] for each change of the clock, the outcomes or a part of the
                  office's view. A list changes by [at, name, entries added, how many to drop from its front]
"""

from bisect import bisect_right
from datetime import datetime
from operator import itemgetter
from typing import Any

Json = dict[str, Any]
_AT = itemgetter(0)


class Playback:
    """One viewer's place in a film."""

    def __init__(self, film: Json, language: str, journal_rows: int) -> None:
        self._film = film
        self._language = language
        self._journal_rows = journal_rows
        self._time_at_zero = round(datetime.fromisoformat(film["time_at_zero"]).timestamp() * 1000)
        self._now: int | None = None
        self._told: dict[str, str] = {}
        self._values: dict[str, str] = {}
        self._office: Json = {}
        self._rows_played = self._changes_played = 0

    def state_at(self, moment: int) -> Json:
        """What is new since the last call. With `is_rewound`, the journal starts afresh."""
        state: Json = {"now": moment}
        if self._now is None or moment < self._now:
            self._values, self._office = dict(self._film["values"]), {}
            self._rows_played = self._changes_played = 0
            state["is_rewound"] = True
        self._now = moment
        journal, office = self._play_rows(moment), self._play_office(moment)
        values = {name: value for name, value in self._values.items() if self._told.get(name) != value}
        self._told |= values
        return state | {"values": values, "journal": journal, "office": office, "field": self._field(moment)}

    def _play_rows(self, moment: int) -> list[list[object]]:
        rows = self._film["rows"]
        new = rows[self._rows_played : bisect_right(rows, moment, key=_AT)]
        self._rows_played += len(new)
        self._values.update((element, value) for _, element, value, _ in new if element in self._values)
        return [
            [self._time_at_zero + at, element, value if self._language == "cs" else english or value]
            for at, element, value, english in new[-self._journal_rows :]
        ]

    def _play_office(self, moment: int) -> Json:
        changes, office = self._film["office"][self._language], self._office
        new = changes[self._changes_played : bisect_right(changes, moment, key=_AT)]
        self._changes_played += len(new)
        for _, name, value, *dropped in new:
            office[name] = office.get(name, [])[dropped[0] :] + value if dropped else value
        news = {"clock": office["clock"]}
        if any(change[1].startswith("view.") for change in new):
            parts = (name for name in office if name.startswith("view."))
            news["view"] = {name.removeprefix("view."): office[name] for name in parts}
        return news

    def _field(self, moment: int) -> Json | None:
        frames = self._film["trains"]
        if frames is None:
            return None
        index = bisect_right(frames, moment, key=_AT)
        at, trains = frames[index - 1]
        if index < len(frames) and frames[index][0] - at <= self._film["frame"]:
            next_at, later = frames[index]
            by_name = {train["name"]: train for train in later}
            share = (moment - at) / (next_at - at)
            trains = [_between(train, by_name.get(train["name"], train), share) for train in trains]
        return {"trains": list(map(_with_ends, trains)), "outcomes": self._office["outcomes"]}


def _between(train: Json, later: Json, share: float) -> Json:
    """Its two ends move. The corners between them are the track's bends, and come from the nearer frame."""
    path, later_path = train["path"], later["path"]
    if not (train["speed"] and path and later_path):
        return train
    head, tail = (
        [round(old + (new - old) * share, 3) for old, new in zip(path[end], later_path[end], strict=True)]
        for end in (0, -1)
    )
    left, right = sorted((head[0], tail[0]))
    bends = [place for place in (path if share < 0.5 else later_path)[1:-1] if left < place[0] < right]
    return train | {"path": [head, *bends, tail]}


def _with_ends(train: Json) -> Json:
    path = train["path"] or [None]
    return train | {"head": path[0], "tail": path[-1]}
