"""The z1 desk's emergency release, and the lamps of its timers (Z1 8.1.9.2, 8.1.9.3)."""

from panel.verify.watchers.choices import CANCEL
from panel.verify.watchers.invariants import Breach, Check, wrong_value
from panel.verify.watchers.scene import Moment, Scene
from state_machines.events import Restart, Set
from state_machines.texts import say

# fmt: off
RELEASE = Check(
    None, say("a sealed button only chooses a section, Rušení starts its release, and the lamp shows which"))
TIMERS = Check(None, say("a cancellation lights the lamp of its own delay"))
CHECKS = (RELEASE, TIMERS)
# fmt: on

_LAMP = "routes.release_lamp"
_DELAYS = {5_000: "routes.timer_5s", 60_000: "routes.timer_1min", 180_000: "routes.timer_3min"}
_RELEASE, _CANCELLED = "release", "cancelled"
# Red hides whether a section is still locked, and so whether its time runs.
_CHOSEN, _TIMING, _PERHAPS_CHOSEN, _PERHAPS_TIMING = "chosen", "timing", "perhaps chosen", "perhaps timing"


class ReleaseWatcher:
    """`has_clock` says whether the scene has true times."""

    def __init__(self, scene: Scene, has_clock: bool) -> None:
        self._scene, self._has_clock = scene, has_clock
        signals = scene.layout.signals.values()
        self._starts = {each.button(kind): each for each in signals for kind in each.route_kinds}

    def observe(self, moment: Moment) -> Breach | None:
        return self._follow_release(moment) or self._follow_cancellations(moment)

    def _follow_release(self, moment: Moment) -> Breach | None:
        scene, event = self._scene, moment.event
        stages = {name: stage for (kind, name), stage in scene.notes.items() if kind == _RELEASE}
        pushed = event.element if isinstance(event, Set) and event.value == "pushed" else ""
        section, _, button = pushed.partition(".")
        if button == "release" and section in scene.layout.sections:
            if strip := next((name for name in moment.changed if name.endswith(".white")), None):
                return Breach(RELEASE, "", say("Choosing a section changes {element}.", element=strip))
            stage = stages.get(section, _CHOSEN)
            stages[section] = _PERHAPS_CHOSEN if stage == _PERHAPS_TIMING else stage
        elif not (stages or _LAMP in moment.changed):
            return None
        is_freed = False
        for name, stage in stages.items():
            is_freed |= stage == _TIMING and scene.is_idle(name)
            scene.notes[_RELEASE, name] = stage = self._next_stage(name, str(stage), pushed == CANCEL)
            if stage == _TIMING and scene.white(name) != "flashing":
                return wrong_value(RELEASE, f"{name}.white", scene.white(name), "flashing")
            if not stage:
                del scene.notes[_RELEASE, name]
        allowed = self._lamp_values(moment, is_freed)
        return (
            None
            if scene.values[_LAMP] in allowed
            else wrong_value(RELEASE, _LAMP, scene.values[_LAMP], allowed[0])
        )

    def _next_stage(self, section: str, stage: str, is_started: bool) -> str:
        scene = self._scene
        if stage in (_CHOSEN, _PERHAPS_CHOSEN) and not is_started:
            return stage
        if scene.white(section) != "off" and stage in (_CHOSEN, _TIMING):
            return _TIMING
        return _PERHAPS_TIMING if scene.values[_LAMP] == "on" and not scene.is_idle(section) else ""

    def _lamp_values(self, moment: Moment, is_freed: bool) -> tuple[str, ...]:
        scene = self._scene
        stages = {stage for (kind, _), stage in scene.notes.items() if kind == _RELEASE}
        if _TIMING in stages:
            return ("on",)
        if stages - {_CHOSEN}:
            return ("flashing", "on", "off")
        # A movement or a cancellation may have freed the section first.
        has_other_cause = moment.event or any(
            name in moment.changed or scene.is_lit(name) for name in _DELAYS.values()
        )
        is_released = is_freed and not has_other_cause and not scene.vehicles
        return ("flashing",) if stages or is_released else ("off", "flashing")

    def _follow_cancellations(self, moment: Moment) -> Breach | None:
        scene, event = self._scene, moment.event
        if isinstance(event, Set) and event.value == "pulled" and event.element in self._starts:
            section = self._starts[event.element].beyond.section
            if moment.changed.get(f"{section}.white") == "flashing":
                lamps = (_DELAYS[5_000], _DELAYS[180_000 if ".train" in event.element else 60_000])
                scene.notes[_CANCELLED, section] = (scene.now, tuple(filter(scene.is_lit, lamps)) or lamps)
        for (kind, section), note in list(scene.notes.items()):
            if kind != _CANCELLED or not isinstance(note, tuple):
                continue
            since, lamps = note
            is_hidden = isinstance(event, Restart) or (_RELEASE, section) in scene.notes
            if is_hidden or scene.white(section) != "flashing":
                del scene.notes[kind, section]
                due = _DELAYS.get(scene.now - since) if self._has_clock and scene.is_idle(section) else None
                if due and not is_hidden and due not in lamps:
                    return Breach(TIMERS, "", say("The cancellation ran with {lamp} dark.", lamp=due))
            elif not any(map(scene.is_lit, lamps)):
                return wrong_value(TIMERS, lamps[0], "off", "on")
        return None
