"""Invariants 5 and 6 at a layout: which passages of a guarded signal are NPNs (TS 2.2.1)."""

from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.leave import LeaveBook
from panel.verify.watchers.scene import Moment, Scene, Vehicle
from state_machines.interlocking.layout import Layout, Signal
from state_machines.texts import say

ONE_MOVEMENT = Check(5, say("a route eliminates for one movement, and only while it is set"))
RAISED = Check(5, say("a vehicle that passes a signal with nothing to eliminate it lights the red lamp"))
KEPT = Check(6, say("a route eliminates until its movement is wholly past the signal"))
NOT_RAISED = Check(6, say("a vehicle on a route, in a reversing move or under an exclusion raises no NPN"))
CHECKS = (ONE_MOVEMENT, RAISED, KEPT, NOT_RAISED)
_WHEEL, _HEADING, _PLACED, _REVERSED = "wheel", "heading", "placed", "reversed over"


def guarded_in(layout: Layout) -> list[Signal]:
    return [each for each in (*layout.signals.values(), *layout.places.values()) if each.has_detection]


class OverrunWatcher:
    """`has_wheels` says whether vehicles work the wheel sensors. If not, only `X.route` is judged."""

    def __init__(self, scene: Scene, has_wheels: bool) -> None:
        self._scene, self._has_wheels = scene, has_wheels
        self._leave = LeaveBook(scene, has_wheels)
        self._guarded = guarded_in(scene.layout)
        self._contacts = {f"{each.id}.route": each for each in self._guarded}
        self._channels = {f"{each.id}.sensor_{channel}": each for each in self._guarded for channel in "ab"}

    def observe(self, moment: Moment) -> Breach | None:
        # An axle is judged by what held before it: the last one ends the leave that covers it.
        breach = self._judge_axles(moment) if self._has_wheels else None
        self._leave.follow(moment)
        if self._has_wheels:
            self._note_reversals()
        return breach

    def inspect(self) -> Breach | None:
        values, noted = self._scene.values, {name for _, name in self._scene.notes}
        for contact, signal in self._contacts.items():
            if values[contact] == "off" and signal.id not in noted:
                continue
            leave = self._leave.at(signal)
            if self._scene.is_lit(contact):
                if not leave:
                    detail = say("Passing signal {name} is eliminated with no route for it.", name=signal.id)
                    return Breach(ONE_MOVEMENT, f"expect {contact} off", detail)
            elif leave and leave.is_sure:
                detail = say(
                    "Passing signal {name} is not eliminated, though a route is set.", name=signal.id
                )
                return Breach(KEPT, f"expect {contact} on", detail)
        return None

    def _judge_axles(self, moment: Moment) -> Breach | None:
        touched = dict.fromkeys(self._channels[each] for each in moment.changed if each in self._channels)
        verdicts = {
            signal: self._is_eliminated(signal) for signal in touched if self._is_forward_axle(signal)
        }
        for signal, is_eliminated in verdicts.items():
            lamp = f"vnpn.{signal.vnpn_throat}.alarm"
            if is_eliminated is False and not self._scene.is_lit(lamp):
                detail = say("Signal {name} is passed at danger, and no NPN is raised.", name=signal.id)
                return Breach(RAISED, f"expect {lamp} on", detail)
            if all(verdicts.values()) and moment.changed.get(lamp) == "on":
                detail = say("An eliminated passage of signal {name} raises an NPN.", name=signal.id)
                return Breach(NOT_RAISED, f"expect {lamp} off", detail)
        return None

    def _is_forward_axle(self, signal: Signal) -> bool:
        """The channels have been: a, both, b, neither."""
        scene, key = self._scene, (_WHEEL, signal.id)
        reading = "".join(channel for channel in "ab" if scene.is_lit(f"{signal.id}.sensor_{channel}"))
        if reading:
            scene.notes[key] = f"{scene.notes.get(key, '')} {reading}"
            return False
        return scene.notes.pop(key, "") == " a ab b"

    def _is_eliminated(self, signal: Signal) -> bool | None:
        """None where the desk does not show it."""
        scene, values, leave = self._scene, self._scene.values, self._leave.at(signal)
        if (
            (leave and leave.is_sure)
            or self._leave.is_passing_unseen(signal)
            or values[f"vnpn.{signal.vnpn_throat}.exclude"] == "pushed"
            or values.get(f"{signal.beyond.section}.possession_lamp") == "on"
            or scene.is_under_local_box(signal)
        ):
            return True
        # Nothing stops a local box's vehicles at a place with no signal.
        areas = scene.layout.local_areas if signal.id in scene.layout.places else ()
        if any(signal.beyond.section in each.reach and scene.is_lit(f"{each.id}.taken") for each in areas):
            return None
        if (is_reversing := self._is_reversing(signal)) is not False:
            return is_reversing
        resets = (values.get(f"{piece.section}.reset") for piece in (signal.before, signal.beyond))
        return None if leave or "pushed" in resets else False

    def _is_reversing(self, signal: Signal) -> bool | None:
        scene = self._scene
        ways = scene.way_from(signal, as_train=False, past_goods=True)
        following = scene.layout.signal_after(ways[-1].piece, signal.direction)
        leave = self._leave.at(following) if following else None
        if not leave or not scene.is_red(signal.beyond.section):
            return False
        if any(scene.is_idle(way.piece.section) for way in ways):
            return False
        has_reversed = any(
            each.obeys and scene.notes.get((_REVERSED, signal.id)) == each.name for each in scene.vehicles
        )
        sections = (signal.before.section, *(way.piece.section for way in ways))
        return (
            True if leave.is_sure and has_reversed and all(map(scene.layout.is_detected, sections)) else None
        )

    def _note_reversals(self) -> None:
        notes = self._scene.notes
        for vehicle in self._scene.vehicles:
            covered = frozenset(piece.section for piece in vehicle.pieces)
            placed = notes.get((_PLACED, vehicle.name), covered)
            notes[_PLACED, vehicle.name] = placed = (
                covered & placed if isinstance(placed, frozenset) else covered
            )
            if notes.setdefault((_HEADING, vehicle.name), vehicle.direction) != vehicle.direction:
                notes[_HEADING, vehicle.name] = vehicle.direction
                # No route has locked the place where it was put, or where it last reversed.
                notes[_PLACED, vehicle.name] = covered
                astride = () if placed else self._stood_astride(vehicle)
                notes |= {(_REVERSED, signal.id): vehicle.name for signal in astride}
        for signal in self._guarded:
            name = notes.get((_REVERSED, signal.id))
            if name and not any(
                each.name == name and each.is_astride(signal) for each in self._scene.vehicles
            ):
                del notes[_REVERSED, signal.id]

    def _stood_astride(self, vehicle: Vehicle) -> list[Signal]:
        """And reached from there to the next signal."""
        return [
            signal
            for signal in self._guarded
            if signal.direction == vehicle.direction
            and vehicle.is_astride(signal)
            and self._scene.way_from(signal, as_train=False, past_goods=True)[-1].piece in vehicle.pieces
        ]
