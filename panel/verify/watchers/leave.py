"""Whether a route gives leave to pass each signal, as a dispatcher could tell from buttons and lamps.

The desk does not always show it, so there are three answers: surely, perhaps, and no.
"""

from typing import NamedTuple

from panel.verify.watchers.scene import EMPTY, PERMISSIVE, PROCEED, SHUNT, STOP, Moment, Scene
from state_machines.events import Restart, Set
from state_machines.interlocking.layout import Signal

_LEAVE, _UNSEEN = "leave", "passing unseen"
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
        layout = scene.layout
        signals = layout.signals.values()
        self._passable = layout.signals | layout.places
        # The strips do not show when a movement has passed these.
        self._blind = {
            each
            for each in self._passable.values()
            if each.beyond.section in layout.lines
            or not (layout.is_detected(each.beyond.section) and layout.is_detected(each.before.section))
        }
        self._starts = {each.button(kind): each for each in signals for kind in each.route_kinds}
        self._aspects = {f"{each.id}.aspect": each for each in signals}
        self._track_elements = {
            name + end for name in scene.layout.sections for end in ("", ".white", ".red")
        } | set(map(scene.occupancy, scene.dark_lines))

    def at(self, signal: Signal) -> Leave | None:
        if signal in self._blind:
            return Leave(False, "")
        leave = self._scene.notes.get((_LEAVE, signal.id))
        return leave if isinstance(leave, Leave) else None

    def is_passing_unseen(self, signal: Signal) -> bool:
        """A vehicle has begun to pass it on its aspect, where no strip follows that."""
        return (_UNSEEN, signal.id) in self._scene.notes

    def follow(self, moment: Moment) -> None:
        event = moment.event
        if isinstance(event, Restart):
            self._scene.notes.pop(_CHOSEN, None)
            self._scene.notes.pop(_EMERGENCY, None)
            self._doubt_all()
        elif isinstance(event, Set) and event.value in ("pushed", "pulled"):
            self._follow_button(event, moment)
        self._follow_emergency_route()
        for signal in self._blind if self._has_wheels else ():
            self._follow_unseen(signal, moment)
        for element, value in moment.changed.items():
            if value in PERMISSIVE and element in self._aspects:
                self._follow_aspect(self._aspects[element], value)
        # Nothing but a movement, or a strip going dark, can end a leave.
        if self._has_wheels or not self._track_elements.isdisjoint(moment.changed):
            self._follow_movements(moment)

    def _follow_unseen(self, signal: Signal, moment: Moment) -> None:
        scene, key = self._scene, (_UNSEEN, signal.id)
        there = [
            each
            for each in scene.vehicles
            if each.obeys and each.direction == signal.direction and signal.before in each.pieces
        ]
        user = scene.notes.pop(key, None)
        is_clear = any(
            scene.values.get(f"{each.id}.aspect") in PERMISSIVE and not scene.is_under_local_box(each)
            for each in scene.layout.all_after(signal.before, signal.direction)
        )
        for vehicle in there if len(there) == 1 else ():
            is_at_the_sensor = is_clear and moment.changed.get(f"{signal.id}.sensor_b") == "off"
            if vehicle.speed and (vehicle.name == user or is_at_the_sensor):
                scene.notes[key] = vehicle.name

    def _follow_movements(self, moment: Moment) -> None:
        for signal, _ in self._all():
            leave = self.at(signal)
            if not leave or (after := self._after_movement(signal, leave, moment)) is leave:
                continue
            self._write(signal, after)
            if after and self._starts.get(leave.button) is signal:
                was_clear = moment.changed.get(f"{signal.id}.aspect") == STOP or self._shows_shunt(signal)
                for other, each in self._all():
                    if each.button == leave.button and each.is_sure:
                        self._write(
                            other, each._replace(is_firm=was_clear) if after.is_sure else each.doubted()
                        )

    def _shows_shunt(self, signal: Signal) -> bool:
        return self._scene.values[f"{signal.id}.aspect"] == SHUNT

    def _all(self) -> list[tuple[Signal, Leave]]:
        signals = self._passable
        return [(signals[name], each) for (_, name), each in self._scene.notes.items() if type(each) is Leave]

    def _write(self, signal: Signal, leave: Leave | None) -> None:
        if leave and signal not in self._blind:
            self._scene.notes[_LEAVE, signal.id] = leave
        else:
            self._scene.notes.pop((_LEAVE, signal.id), None)

    def _doubt_all(self) -> None:
        for signal, leave in self._all():
            self._write(signal, leave.doubted())

    def _follow_button(self, event: Set, moment: Moment) -> None:
        scene, button = self._scene, event.element
        noted = scene.notes.pop(_CHOSEN, None)
        chosen = noted if isinstance(noted, frozenset) else frozenset()
        if button.endswith(".release") or button == "routes.cancel":
            scene.notes.pop(_EMERGENCY, None)
            if button != "routes.cancel" or scene.is_lit("routes.release_lamp"):
                self._doubt_all()
        elif button in self._starts and event.value == "pulled":
            chosen -= {button}
            self._follow_pull(button, moment)
        elif button in self._starts or button.endswith(".end"):
            chosen = self._follow_route_button(event, chosen, moment)
        if chosen:
            scene.notes[_CHOSEN] = chosen

    def _follow_route_button(self, event: Set, chosen: frozenset[str], moment: Moment) -> frozenset[str]:
        """Returns the starts that may now be chosen. On the z1 desk a white button has three meanings."""
        scene, button, is_z1 = self._scene, event.element, self._scene.layout.is_z1
        may_end = button.endswith(".end") or (is_z1 and ".shunt" in button)
        if may_end and event.value == "pushed" and "routes" not in moment.reported:
            for start in sorted(chosen):
                beyond = self._starts[start].beyond.section
                if not is_z1 or f"{beyond}.white" in moment.changed or not scene.layout.is_detected(beyond):
                    self._follow_choice(start, button, moment)
                    chosen -= {start} if f"{beyond}.white" in moment.changed else set()
        chosen = frozenset(each for each in chosen if is_z1 and scene.is_lit(f"{each}_lamp"))
        if button in self._starts and scene.is_lit(f"{button}_lamp"):
            self._follow_push(button)
            return chosen | {button}
        return chosen

    def _follow_choice(self, start: str, end: str, moment: Moment) -> None:
        scene, first = self._scene, self._starts[start]
        # The lamp of Nouzová cesta goes out as its choice is used. Such a route may lock what shows red.
        is_emergency = "routes.emergency_lamp" in moment.changed
        is_train = ".train" in start
        along = [
            signal
            for signal in (self._passable if is_train else scene.layout.places).values()
            if signal.direction == first.direction and signal is not first
            if f"{signal.beyond.section}.white" in moment.changed
            or ((is_emergency or not is_train) and scene.is_red(signal.beyond.section))
        ]
        if f"{first.beyond.section}.white" in moment.changed:
            # What is left of an earlier route no longer answers to this button.
            for signal, leave in self._all():
                self._write(signal, leave._replace(button="") if leave.button == start else leave)
        self._perhaps(first, start)
        for signal in along:
            self._perhaps(signal, "" if any(each.is_main and not each.tracks for each in along) else start)
        # With a vehicle on each side of the signal, either one's going looks like the end of a passage.
        is_failed = scene.is_red(first.beyond.section) and scene.values[first.beyond.section] == "clear"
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
        if scene.white(scene.first_seen(first)) == "on":
            ways = scene.way_from(first, as_train=".train" in button, past_goods=True)
            for signal in scene.passed_along(first, ways):
                self._perhaps(signal, button)

    def _follow_pull(self, button: str, moment: Moment) -> None:
        scene = self._scene
        scene.notes.pop(_EMERGENCY, None)
        is_cancelled = moment.changed.get(f"{scene.first_seen(self._starts[button])}.white") == "flashing"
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
        button = first.button("train" if aspect == PROCEED else "shunt")
        is_locked = scene.white(first.beyond.section) != "off"
        if scene.is_under_local_box(first) or not is_locked or button not in self._starts:
            return
        ways = scene.way_from(first, as_train=aspect == PROCEED)
        for signal in scene.passed_along(first, ways):
            self._write(signal, Leave(not scene.is_red(signal.beyond.section), button))

    def _after_movement(self, signal: Signal, leave: Leave, moment: Moment) -> Leave | None:
        scene = self._scene
        if scene.is_idle(signal.beyond.section):
            return None
        if not leave.user:
            # A failed section and a vehicle that goes away look just like a passage.
            before = signal.before.section
            has_left = any(moment.changed.get(each) in EMPTY for each in (scene.occupancy(before), before))
            if has_left or (signal.beyond.section in moment.changed and not scene.is_red(before)):
                leave = leave.doubted() if scene.is_red(signal.beyond.section) else leave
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
