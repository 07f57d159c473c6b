"""A section on the desk: its strip, its emergency release and its track possession."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from typing import NamedTuple

from state_machines.elements import FLASHING, OFF, ON, Element, Group, on_if
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking import z1_elements as z1
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.point import CHECK
from state_machines.interlocking.strip_lamps import lamp_prefixes, lit_diamonds
from state_machines.interlocking.track import SIDE_NAMES, Point, Track
from state_machines.machine import Machine
from state_machines.rules import Indications, Shows
from state_machines.texts import OURS, say
from state_machines.unit import Port, Unit

# Routes drive `claimed` from choice to release, `unsettled` while setting or cancelling, and `chosen` on
# their destination while setting. A line is never claimed: it has `outbound`. A local box drives `local`.
# `traversed` is claimed by an ordinary route. An `Arrival` writes `arrived_*` and `running_*`.
_DRIVEN = ("claimed", "unsettled", "chosen", "outbound")
_SIDED = tuple(f"{link}_{side}" for link in ("claimed", "arrived", "running") for side in SIDE_NAMES.values())
_LINKS = (*_DRIVEN, *_SIDED, "traversed", "local", "releasing", "release_due", "possessed")
_CANCEL = "routes.cancel"
_COMMON = {
    "chosen": "routes.release_chosen",
    "releasing.timing": "routes.release_timing",
    "releasing.due": "routes.release_due",
}
_COMMON_IN = {
    state: {link: on_if(each in lineage) for each, link in _COMMON.items()}
    for state, lineage in charts.RELEASE.lineage.items()
}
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
    Shows(_WHITE, ON, "lie-checked", "Z1 8.1.5.3", say("It has points, and Kontrola polohy výhybek is held."),
          lambda strip: strip.is_checked),
    Shows(_RED, ON, "occupied", "Z1 8",
          say("It reads occupied, and is no line that is worked by telephone or by the RPB."),
          lambda strip: strip.is_shown and strip.has("reading")),
    Shows(_POSSESSION_LAMP, ON, "possessed", OURS,
          say("Its track possession is in force."), lambda strip: strip.possession.is_in("wanted.in_force")),
    Shows(_POSSESSION_LAMP, FLASHING, "possession-waits", OURS,
          say("Kolejová výluka is pushed, and waits for a route to go."),
          lambda strip: strip.is_possession_wanted),
)
# fmt: on


class _Leg(NamedTuple):
    point: str
    white: str
    red: str
    failed: str


class Strip(Unit):
    possession: Machine
    is_shown: bool

    def __init__(
        self, layout: Layout, name: str, is_destination: bool, shared_ends: tuple[str, ...] = ()
    ) -> None:
        """`shared_ends` are the signals whose shunt starts stand for its end button, if that has no place."""
        self.name = name
        self.group = Group(f"{name}.strip", "strip", layout.label(name))
        self._is_destination, self._is_z1, self._is_detected = (
            is_destination,
            layout.is_z1,
            layout.is_detected(name),
        )
        self.is_shown = layout.is_shown(name)
        self._has_release = name not in layout.lines
        self._points = [point for point in layout.track.points_in(name) if not point.is_derailer]
        lit = self._points if self._is_detected else []
        self._diamonds = lit_diamonds(layout.track, name)
        toes = set(layout.toe_lamps[name].values())
        self._toes = [point.id for point in lit if f"{point.id}.{el.TOE.id}" in toes]
        # Where the points can lie for two ways at once, a route says which of them it runs over.
        self._on_path = {point.id: f"{point.id}.on_path" for point in lit if toes}
        links = (*_LINKS, *(["end_passed"] if is_destination else []))
        self.elements = [
            *el.fitted("section", name, self._own_elements(layout, shared_ends), links),
            *(leg for point in lit for leg in el.fitted("point", point.id, el.LEGS)),
            *(lamp for point in self._toes for lamp in el.fitted("point", point, [el.TOE])),
            *(link for point in self._on_path for link in el.fitted("point", point, (), ["on_path"])),
            *(lamp for diamond in self._diamonds for lamp in el.fitted("diamond", diamond.id, el.DIAMOND)),
        ]
        # For each leg, how the points must be detected for the strip to run through it.
        self._legs = {
            _Leg(
                point.id, f"{point.id}.{position}_white", f"{point.id}.{position}_red", f"{point.id}.failed"
            ): (point.detected(position), *_lie_up_to(layout.track, point))
            for point in lit
            for position in point.legs
        }
        self.drives = tuple(_COMMON.values()) if self._is_z1 else ()
        # A dark strip shows no lie, and Rušení concerns only a chosen section.
        self.ignores_when_idle = (
            *(point.detected(position) for point in lit for position in point.legs),
            *([_CANCEL] if self._is_z1 and self._has_release else []),
        )
        self.watches = (
            *self.ignores_when_idle,
            *(
                f"{name}.{link}"
                for link in ("reading", *_DRIVEN, *(["end_passed"] if is_destination else []))
            ),
            *(f"{point.id}.failed" for point in lit),
            *(f"{diamond.id}.{line}" for diamond in self._diamonds for line in "ab"),
            *self._on_path.values(),
            *([CHECK] if self._is_z1 and self._points else []),
        )

    def _own_elements(self, layout: Layout, shared_ends: tuple[str, ...]) -> Iterator[Element]:
        if self._is_detected:
            yield replace(_WHITE, shown_by=self._standing_for_white(layout))
            yield _RED
        if self._is_destination:
            button, lamp = el.END
            yield replace(
                button, shown_by=tuple(layout.signals[each].button("shunt") for each in shared_ends)
            )
            yield replace(lamp, shown_by=tuple(f"{each}.shared_lamp" for each in shared_ends))
        if self._has_release:
            yield z1.RELEASE if self._is_z1 else el.RELEASE
        if not self._is_z1:
            yield from el.POSSESSION
        elif layout.needs_registering(self.name):
            yield z1.DEPARTURE

    def _standing_for_white(self, layout: Layout) -> tuple[str, ...]:
        toes, track = layout.toe_lamps[self.name], layout.track
        others = (piece for piece in track.pieces_of[self.name] if piece not in toes)
        if not toes or any(lamp_prefixes(track, piece) == [f"{self.name}."] for piece in others):
            return ()
        return tuple(dict.fromkeys(toes.values()))

    def _is_on_path(self, point: str) -> bool:
        """A lock that names no way, as after a change of the station's file, shows on all of them."""
        if not self._on_path or self.is_checked:
            return True
        is_active = self.port.is_active
        return is_active(self._on_path[point]) or not any(map(is_active, self._on_path.values()))

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.release = port.machine(charts.RELEASE, {"releasing.timing": charts.EMERGENCY_RELEASE})
        self.possession = port.machine(charts.POSSESSION)
        self.possession.resume(memory.get(f"{self.name}.stored.possession"))
        stored = memory.get(f"{self.name}.stored.release", "rest")
        if stored == "chosen" and self._is_z1:
            self.release.start_in(stored)
        elif stored not in ("rest", "chosen"):
            # Nobody knows how long the power was off, so the time starts again.
            self.release.start_in("releasing.timing")

    def has(self, name: str) -> bool:
        return self.port.is_active(f"{self.name}.{name}")

    @property
    def is_releasing(self) -> bool:
        return self.release.is_in("releasing")

    @property
    def is_checked(self) -> bool:
        return self._is_z1 and bool(self._points) and self.port.is_active(CHECK)

    @property
    def is_possession_wanted(self) -> bool:
        return not self._is_z1 and self.has("possession")

    def react(self, changed: Set[str]) -> None:
        if self._has_release and self._starts_release(changed) and self.has("claimed"):
            self.port.report(self.name, say("Emergency release of {name}.", name=self.name))
        if not self.has("claimed"):
            self.release.fire("unlocked")
        self.possession.fire("push" if self.is_possession_wanted else "pull")
        if not (self.has("claimed") or self.has("outbound")):
            self.possession.fire("unlocked")
        is_lit = self.has("claimed") or self.has("reading") or self.is_checked
        self.is_idle = not is_lit and self.release.is_in("rest")

    def _starts_release(self, changed: Set[str]) -> bool:
        is_pushed = f"{self.name}.release" in changed and self.has("release")
        if not self._is_z1:
            return is_pushed and self.release.fire("push")
        if is_pushed:
            self.release.fire("choose")
        return _CANCEL in changed and self.port.is_active(_CANCEL) and self.release.fire("start")

    def outputs(self) -> dict[str, str]:
        own = LAMPS.values(self) | {
            "possessed": on_if(self.possession.is_in("wanted.in_force")),
            "releasing": on_if(self.is_releasing),
            "release_due": on_if(self.release.is_in("releasing.due")),
        }
        white, red = own[_WHITE.id], own[_RED.id]
        if self._is_destination:
            own["end_lamp"] = on_if(self.has("chosen") or self.has("end_passed"), FLASHING)
        if not self._is_detected:
            del own[_WHITE.id], own[_RED.id]
        if self._is_z1:
            del own[_POSSESSION_LAMP.id]
        outputs = {f"{self.name}.{name}": value for name, value in own.items()}
        if self._is_z1:
            outputs |= _COMMON_IN[self.release.state]
        is_active = self.port.is_active
        is_white, is_red, is_checked = white != OFF, red != OFF, self.is_checked
        for (point, white_lamp, red_lamp, failed), lie in self._legs.items():
            runs_through = (is_white or is_red) and all(map(is_active, lie))
            # Kontrola shows each point's own lie, also where the points before it lead elsewhere.
            is_shown = is_active(lie[0]) if is_checked else runs_through and self._is_on_path(point)
            outputs[white_lamp] = white if is_white and is_shown else OFF
            outputs[red_lamp] = FLASHING if is_active(failed) else red if runs_through else OFF
        for point in self._toes:
            outputs[f"{point}.{el.TOE.id}"] = white if is_white and self._is_on_path(point) else OFF
        for diamond in self._diamonds:
            for line, other in ("ab", "ba"):
                outputs[f"{diamond.id}.{line}_white"] = on_if(is_active(f"{diamond.id}.{line}"), white)
                outputs[f"{diamond.id}.{line}_red"] = on_if(not is_active(f"{diamond.id}.{other}"), red)
        return outputs

    def memory(self) -> dict[str, str]:
        return {
            f"{self.name}.stored.release": self.release.state,
            f"{self.name}.stored.possession": self.possession.state,
        }


def _lie_up_to(track: Track, point: Point) -> Iterator[str]:
    """How the section's other points must lie to lead to this one's toe."""
    for way in track.onward(point.toe, -point.facing):
        if way.point and way.piece is way.point.toe and not way.point.is_derailer:
            yield way.point.detected(way.position)
            yield from _lie_up_to(track, way.point)
