"""A section on the desk: its strip, its emergency release and its track possession."""

from collections.abc import Iterator, Mapping, Set

from state_machines.elements import FLASHING, OFF, ON, Group, on_if
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.track import SIDE_NAMES, Point, Track
from state_machines.machine import Machine
from state_machines.rules import Indications, Shows
from state_machines.texts import OURS, say
from state_machines.unit import Port, Unit

# Routes drive `claimed` from choice to release, `unsettled` while setting or cancelling, and `chosen` on
# their destination while setting. A line is never claimed: it has `departure`. A local box drives `local`.
# `traversed` is claimed by an ordinary route. An `Arrival` writes `arrived_*` and `running_*`.
_DRIVEN = ("claimed", "unsettled", "chosen", "departure")
_SIDED = tuple(f"{link}_{side}" for link in ("claimed", "arrived", "running") for side in SIDE_NAMES.values())
_LINKS = (*_DRIVEN, *_SIDED, "traversed", "local", "releasing", "release_due", "possessed")
_WHITE, _RED = el.STRIP
_, _POSSESSION_LAMP = el.POSSESSION

# fmt: off
LAMPS = Indications["Strip"](
    say("A section's strip. On a point, it runs along the leg that is detected:"),
    Shows(_WHITE, OFF, "occupied-darkens-white", "Z1 8",
          say("It reads occupied."), lambda strip: strip.has("reading")),
    Shows(_WHITE, FLASHING, "setting-or-releasing", "Z1 8",
          say("A route holds it, and is being set or cancelled, or its emergency release is running."),
          lambda strip: strip.has("claimed") and (strip.has("unsettled") or strip.is_releasing)),
    Shows(_WHITE, ON, "locked", "Z1 8", say("A route holds it."), lambda strip: strip.has("claimed")),
    Shows(_RED, ON, "occupied", "Z1 8", say("It reads occupied."), lambda strip: strip.has("reading")),
    Shows(_POSSESSION_LAMP, ON, "possessed", OURS,
          say("Its track possession is in force."), lambda strip: strip.possession.is_in("wanted.in_force")),
    Shows(_POSSESSION_LAMP, FLASHING, "possession-waits", OURS,
          say("Kolejová výluka is pushed, and waits for a route to go."),
          lambda strip: strip.has("possession")),
)
# fmt: on


class Strip(Unit):
    possession: Machine

    def __init__(self, layout: Layout, name: str, is_destination: bool) -> None:
        self.name = name
        self.group = Group(f"{name}.strip", "strip", name)
        self._is_destination = is_destination
        self._has_release = name not in layout.lines
        buttons = (*(el.END if is_destination else ()), *([el.RELEASE] if self._has_release else []))
        elements = el.fitted("section", name, (*el.STRIP, *buttons, *el.POSSESSION), _LINKS)
        self._points = layout.track.points_in(name)
        self.elements = elements + [
            leg for point in self._points for leg in el.fitted("point", point.id, el.LEGS)
        ]
        # For each leg, the detection lamps that must be lit for the strip to run through it.
        self._legs = {
            (point.id, position): (f"{point.id}.{position}", *_lie_up_to(layout.track, point))
            for point in self._points
            for position in point.legs
        }
        self.watches = (
            *(f"{name}.{link}" for link in ("reading", *_DRIVEN)),
            *(f"{point.id}.{lamp}" for point in self._points for lamp in ("plus", "minus", "failed")),
        )

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.release = port.machine(charts.RELEASE, {"releasing.timing": charts.EMERGENCY_RELEASE})
        self.possession = port.machine(charts.POSSESSION)
        self.possession.resume(memory.get(f"{self.name}.stored.possession"))
        # Nobody knows how long the power was off, so the time starts again.
        if memory.get(f"{self.name}.stored.release", "rest") != "rest":
            self.release.start_in("releasing.timing")

    def has(self, name: str) -> bool:
        return self.port.is_active(f"{self.name}.{name}")

    @property
    def is_releasing(self) -> bool:
        return self.release.is_in("releasing")

    def react(self, changed: Set[str]) -> None:
        if not self.has("claimed"):
            self.release.fire("unlocked")
        elif (
            self._has_release
            and self.has("release")
            and f"{self.name}.release" in changed
            and self.release.fire("push")
        ):
            self.port.report(self.name, say("Emergency release of {name}.", name=self.name))
        self.possession.fire("push" if self.has("possession") else "pull")
        if not (self.has("claimed") or self.has("departure")):
            self.possession.fire("unlocked")

    def outputs(self) -> dict[str, str]:
        own = LAMPS.values(self) | {
            "possessed": on_if(self.possession.is_in("wanted.in_force")),
            "releasing": on_if(self.is_releasing),
            "release_due": on_if(self.release.is_in("releasing.due")),
        }
        white, red = own[_WHITE.id], own[_RED.id]
        if self._is_destination:
            own["end_lamp"] = on_if(self.has("chosen"), FLASHING)
        outputs = {f"{self.name}.{name}": value for name, value in own.items()}
        is_active = self.port.is_active
        for (point, position), lie in self._legs.items():
            runs_through = all(map(is_active, lie))
            outputs[f"{point}.{position}_white"] = on_if(runs_through, white)
            outputs[f"{point}.{position}_red"] = (
                FLASHING if is_active(f"{point}.failed") else on_if(runs_through, red)
            )
        return outputs

    def memory(self) -> dict[str, str]:
        return {
            f"{self.name}.stored.release": self.release.state,
            f"{self.name}.stored.possession": self.possession.state,
        }


def _lie_up_to(track: Track, point: Point) -> Iterator[str]:
    """How the section's other points must lie to lead to this one's toe."""
    for way in track.onward(point.toe, -point.facing):
        if way.point and way.piece is way.point.toe:
            yield f"{way.point.id}.{way.position}"
            yield from _lie_up_to(track, way.point)
