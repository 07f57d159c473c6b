"""Whether a route gives leave to pass each signal, as a dispatcher could tell from buttons and lamps.

The desk does not always show it, so there are three answers: surely, perhaps, and no.
"""

from typing import NamedTuple

from panel.verify.watchers.scene import PERMISSIVE, PROCEED, SHUNT, STOP, Moment, Scene
from state_machines.events import Restart, Set
from state_machines.interlocking.layout import Signal

_LEAVE = "leave"
_CHOSEN, _EMERGENCY = ("chosen", ""), ("emergency", "")


class Leave(NamedTuple):
    is_sure: bool
    button: str  # the start button of the route that gives it; empty if that is not known
    user: str = ""  # the vehicle that has begun to pass
    is_firm: bool = False  # a movement has entered that route on its aspect, so a pull changes nothing

    def doubted(self) -> "Leave":
        return Leave(False, self.button, self.user)


class LeaveBook:
    def __init__(self, scene: Scene, has_wheels: bool) -> None:
        self._scene, self._has_wheels = scene, has_wheels
        signals = scene.layout.signals.values()
        self._starts = {f"{each.id}.{kind}": each for each in signals for kind in each.route_kinds}
        self._aspects = {f"{each.id}.aspect": each for each in signals}
        self._track_elements = {
            name + end for name in scene.layout.sections for end in ("", ".white", ".red")
        }

    def at(self, signal: Signal) -> Leave | None:
        leave = self._scene.notes.get((_LEAVE, signal.id))
        return leave if isinstance(leave, Leave) else None

    def follow(self, moment: Moment) -> None:
        event = moment.event
        if isinstance(event, Restart):
            self._scene.notes.pop(_CHOSEN, None)
            self._scene.notes.pop(_EMERGENCY, None)
            self._doubt_all()
        elif isinstance(event, Set) and event.value in ("pushed", "pulled"):
            self._follow_button(event, moment)
        self._follow_emergency_route()
        for element, value in moment.changed.items():
            if value in PERMISSIVE and element in self._aspects:
                self._follow_aspect(self._aspects[element], value)
        # Nothing but a movement, or a strip going dark, can end a leave.
        if self._has_wheels or not self._track_elements.isdisjoint(moment.changed):
            self._follow_movements(moment)

    def _follow_movements(self, moment: Moment) -> None:
        for signal, _ in self._all():
            leave = self.at(signal)
            if not leave or (after := self._after_movement(signal, leave, moment)) is leave:
                continue
            self._write(signal, after)
            if after and leave.button.startswith(f"{signal.id}."):
                was_clear = moment.changed.get(f"{signal.id}.aspect") == STOP or self._shows_shunt(signal)
                for other, each in self._all():
                    if each.button == leave.button and each.is_sure:
                        self._write(
                            other, each._replace(is_firm=was_clear) if after.is_sure else each.doubted()
                        )

    def _shows_shunt(self, signal: Signal) -> bool:
        return self._scene.values[f"{signal.id}.aspect"] == SHUNT

    def _all(self) -> list[tuple[Signal, Leave]]:
        signals = self._scene.layout.signals
        return [(signals[name], each) for (_, name), each in self._scene.notes.items() if type(each) is Leave]

    def _write(self, signal: Signal, leave: Leave | None) -> None:
        if leave:
            self._scene.notes[_LEAVE, signal.id] = leave
        else:
            self._scene.notes.pop((_LEAVE, signal.id), None)

    def _doubt_all(self) -> None:
        for signal, leave in self._all():
            self._write(signal, leave.doubted())

    def _follow_button(self, event: Set, moment: Moment) -> None:
        notes, button = self._scene.notes, event.element
        if button.endswith(".release"):
            notes.pop(_EMERGENCY, None)
            self._doubt_all()
        elif button.endswith(".end"):
            start = notes.pop(_CHOSEN, None)
            if isinstance(start, str) and event.value == "pushed" and "routes" not in moment.reported:
                self._follow_choice(start, button, moment)
        elif button in self._starts and event.value == "pulled":
            if notes.get(_CHOSEN) == button:
                del notes[_CHOSEN]
            self._follow_pull(button, moment)
        elif button in self._starts:
            notes.pop(_CHOSEN, None)
            if self._scene.is_lit(f"{button}_lamp"):
                notes[_CHOSEN] = button
                self._follow_push(button)

    def _follow_choice(self, start: str, end: str, moment: Moment) -> None:
        scene, first = self._scene, self._starts[start]
        # The lamp of Nouzová cesta goes out as its choice is used. Such a route may lock what shows red.
        is_emergency = "routes.emergency_lamp" in moment.changed
        along = [
            signal
            for signal in scene.layout.signals.values()
            if start.endswith(".train") and signal.direction == first.direction and signal is not first
            if f"{signal.beyond.section}.white" in moment.changed
            or (is_emergency and scene.is_lit(f"{signal.beyond.section}.red"))
        ]
        if f"{first.beyond.section}.white" in moment.changed:
            # What is left of an earlier route no longer answers to this button.
            for signal, leave in self._all():
                self._write(signal, leave._replace(button="") if leave.button == start else leave)
        self._perhaps(first, start)
        for signal in along:
            self._perhaps(signal, "" if any(each.is_main for each in along) else start)
        # With a vehicle on each side of the signal, either one's going looks like the end of a passage.
        is_failed = (
            scene.is_lit(f"{first.beyond.section}.red") and scene.values[first.beyond.section] == "clear"
        )
        if is_emergency and is_failed:
            scene.notes[_EMERGENCY] = (start, end)

    def _perhaps(self, signal: Signal, button: str) -> None:
        leave = self.at(signal)
        if not leave:
            self._write(signal, Leave(False, button))
        elif leave.button != button and not leave.is_sure:
            self._write(signal, Leave(False, ""))

    def _follow_push(self, button: str) -> None:
        """It may take back a cancellation that has stopped."""
        scene, first = self._scene, self._starts[button]
        if scene.values[f"{first.beyond.section}.white"] == "on":
            ways = scene.way_from(first, as_train=button.endswith(".train"))
            for signal in (first, *scene.signals_along(ways, first.direction)):
                self._perhaps(signal, button)

    def _follow_pull(self, button: str, moment: Moment) -> None:
        scene = self._scene
        scene.notes.pop(_EMERGENCY, None)
        is_cancelled = moment.changed.get(f"{self._starts[button].beyond.section}.white") == "flashing"
        for signal, leave in self._all():
            if leave.button == button and (is_cancelled or not leave.is_firm):
                self._write(signal, None if is_cancelled else leave.doubted())

    def _follow_emergency_route(self) -> None:
        """Its signal never clears. It is locked once its end button has gone dark."""
        chosen = self._scene.notes.get(_EMERGENCY)
        if isinstance(chosen, tuple) and not self._scene.is_lit(f"{chosen[1]}_lamp"):
            del self._scene.notes[_EMERGENCY]
            self._write(self._starts[chosen[0]], Leave(True, chosen[0]))

    def _follow_aspect(self, first: Signal, aspect: str) -> None:
        scene = self._scene
        if scene.is_under_local_box(first) or not scene.is_lit(f"{first.beyond.section}.white"):
            return
        button = f"{first.id}.{'train' if aspect == PROCEED else 'shunt'}"
        ways = scene.way_from(first, as_train=aspect == PROCEED)
        for signal in (first, *scene.signals_along(ways, first.direction)):
            self._write(signal, Leave(True, button))

    def _after_movement(self, signal: Signal, leave: Leave, moment: Moment) -> Leave | None:
        scene = self._scene
        if scene.is_idle(signal.beyond.section):
            return None
        if not leave.user:
            # A failed section and a vehicle that goes away look just like a passage.
            before = signal.before.section
            has_left = moment.changed.get(f"{before}.red") == "off" or moment.changed.get(before) == "clear"
            if has_left or (signal.beyond.section in moment.changed and not scene.is_lit(f"{before}.red")):
                leave = leave.doubted() if scene.is_lit(f"{signal.beyond.section}.red") else leave
            if not (self._has_wheels or signal.beyond.section in moment.changed):
                return leave
            passing = (each for each in scene.vehicles if each.direction == signal.direction)
            user = next((each.name for each in passing if each.is_astride(signal)), "")
            return leave._replace(user=user) if user else leave
        vehicle = next((each for each in scene.vehicles if each.name == leave.user), None)
        if not vehicle or vehicle.direction != signal.direction:
            return Leave(False, leave.button)
        if vehicle.is_astride(signal):
            return leave
        # With no wheels to go by, a second vehicle before the signal looks like the rest of the first.
        is_hidden = not self._has_wheels and scene.values[signal.before.section] == "occupied"
        return Leave(False, leave.button) if is_hidden else None
