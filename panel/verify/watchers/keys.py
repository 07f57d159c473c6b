"""Electromagnetic locks: the consent, the key and the hand points (Z1 8.1.7, table 46)."""

from panel.verify.watchers.invariants import Breach, Check, wrong_value
from panel.verify.watchers.points import is_needed
from panel.verify.watchers.scene import Moment, Scene
from state_machines.elements import PLUS
from state_machines.events import Restart, Set
from state_machines.interlocking.pointwork import Lock
from state_machines.texts import say

KEY_OUT = Check(2, say("a hand point leaves plus only while the key is out of its lock"))
CONSENT = Check(2, say("a key comes out only by a consent, and no consent is given while a route needs it"))
CHECKS = (KEY_OUT, CONSENT)

_LAMP = "key lamp"


class KeyWatcher:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._locks = {
            element: lock
            for lock in scene.layout.pointwork.locks.values()
            for element in (
                *(f"{lock.id}.{each}" for each in ("offer", "offered", "key_out")),
                *(f"{point.id}.position" for point in lock.points),
            )
        }

    def observe(self, moment: Moment) -> Breach | None:
        scene = self._scene
        changed = self._locks if isinstance(moment.event, Restart) else moment.changed
        for lock in dict.fromkeys(self._locks[name] for name in changed if name in self._locks):
            lamp, before = f"{lock.id}.offered", str(scene.notes.pop((_LAMP, lock.id), "off"))
            shown, allowed = scene.values[lamp], self._allowed(lock, before, moment)
            if shown != "off":
                scene.notes[_LAMP, lock.id] = shown
            misplaced = next((point.id for point in lock.points if scene.lie_of(point.id) != PLUS), None)
            if misplaced and before != "on":
                return wrong_value(KEY_OUT, f"{misplaced}.position", scene.lie_of(misplaced), PLUS)
            if misplaced and shown != "on":
                return wrong_value(KEY_OUT, lamp, shown, "on")
            if not misplaced and shown not in allowed:
                return wrong_value(CONSENT, lamp, shown, allowed[0])
        return None

    def _allowed(self, lock: Lock, before: str, moment: Moment) -> tuple[str, ...]:
        """With all its points in plus. The lamp flashes for the consent, and is steady for the key."""
        scene, event = self._scene, moment.event
        button = event.value if isinstance(event, Set) and event.element == f"{lock.id}.offer" else ""
        given = "on" if scene.is_lit(f"{lock.id}.key_out") else "flashing"
        if before == "off":
            is_free = not any(is_needed(scene, point) for point in lock.points)
            return ("off", given) if button == "pushed" and is_free else ("off",)
        return ("off",) if before == "flashing" and button == "pulled" else (given,)
