"""A station so small that a train runs from one to the next in seconds."""

from typing import NamedTuple

WORKINGS = ("telephone", "rpb", "ah83", "ah88")
TRAIN = "kind=railcar length=8 axles=2 acceleration=2 braking=3"
TRACK = "1K"


class End(NamedTuple):
    line: str
    entry: str
    exit: str

    @property
    def routes(self):
        """Out and in: each as its id, its signal and its end button."""
        return (
            (f"routes.train.{self.exit}.{self.line}", self.exit, f"{self.line}.end"),
            (f"routes.train.{self.entry}.{TRACK}", self.entry, f"{TRACK}.end"),
        )


# A lies to the west of B, and has priority.
ENDS = {"A": End("TE", "S", "L1"), "B": End("TW", "L", "S1")}
OTHER = {"A": "B", "B": "A"}


def halt(name, working, lines=("TW", "TE"), priority=("TE",)):
    """Only the given lines are worked."""
    west, east = (
        f'working = "{working}", priority = {str(line in priority).lower()}'
        if line in lines
        else 'working = "none"'
        for line in ("TW", "TE")
    )
    return f"""
format = 1
name = "{name}"

[[vnpn.throat]]
id = "all"
places = ["L", "S", "L1", "S1"]

[layout]
speed = 80
section = [
  {{ id = "TW", length = 30, track = "0,1 3,1", line = "Západ", {west} }},
  {{ id = "WK", length = 25, track = "3,1 6,1" }},
  {{ id = "1K", length = 30, track = "6,1 12,1" }},
  {{ id = "EK", length = 25, track = "12,1 15,1" }},
  {{ id = "TE", length = 30, track = "15,1 18,1", line = "Východ", {east} }},
]
signal = [
  {{ id = "L", type = "entry", from = "TW", to = "WK" }},
  {{ id = "S1", type = "exit", from = "1K", to = "WK" }},
  {{ id = "L1", type = "exit", from = "1K", to = "EK" }},
  {{ id = "S", type = "entry", from = "TE", to = "EK" }},
]
"""
