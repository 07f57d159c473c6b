"""What the z1 desk asks of the dispatcher: the approach bell, Evidence odjezdu and the emergency throw."""

from panel.verify.watchers.invariants import Breach, Check, wrong_value
from panel.verify.watchers.scene import EMPTY, PROCEED, STOP, Moment, Scene
from state_machines.events import Set
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.track import Point
from state_machines.texts import say

# fmt: off
BELL = Check(None, say("the approach bell rings for each train that comes, until it is muted or has passed"))
DEPARTURE = Check(None, say("a departure clears only after Evidence odjezdu is pulled for its locked route"))
HELD = Check(2, say("a point in a section that shows red arrives only while Nouzové přestavení is held"))
# fmt: on

_BELL = "routes.approach_bell"
_RINGS, _REGISTERED, _FORCED = "rings", "registered", "forced"


def lines_with_no_block(layout: Layout) -> list[str]:
    """Only these have Evidence odjezdu."""
    return [name for name in layout.lines if layout.sections[name].working in ("none", "telephone")]


class DutyWatcher:
    def __init__(self, scene: Scene) -> None:
        self._scene, layout = scene, scene.layout
        self._signals = {f"{name}.aspect": signal for name, signal in layout.signals.items()}
        self._last_sections = {
            name: layout.track.onward(line.piece, line.inward)[0].piece.section
            for name, line in layout.lines.items()
        }
        self._registered = lines_with_no_block(layout)
        self._of_the_bell = {_BELL, *map(scene.occupancy, layout.lines)}
        self._driven = {
            f"{name}.position": point
            for name, point in layout.track.points.items()
            if f"{name}.emergency" in scene.values
        }

    def observe(self, moment: Moment) -> Breach | None:
        return self._follow_bell(moment) or self._follow_departures(moment) or self._follow_throws(moment)

    def _follow_bell(self, moment: Moment) -> Breach | None:
        """The note says whether it surely rings for that line. It may also ring for a fault."""
        scene, notes = self._scene, self._scene.notes
        is_muted = moment.changed.get("routes.mute_approach") == "pushed"
        if not is_muted and self._of_the_bell.isdisjoint(moment.changed):
            return None
        for name, line in scene.layout.lines.items():
            red = moment.changed.get(scene.occupancy(name))
            if red in EMPTY or is_muted:
                notes.pop((_RINGS, name), None)
            elif red:
                there = [
                    each for each in scene.vehicles if line.piece in each.pieces and name in moment.changed
                ]
                is_departure = any(
                    each.obeys and each.is_running and each.direction != line.inward for each in there
                )
                # A last section with no detection is freed before a departure comes to the line.
                if not (is_departure and scene.layout.is_detected(self._last_sections[name])):
                    notes[_RINGS, name] = any(each.direction == line.inward for each in there)
        causes = [notes[_RINGS, name] for name in scene.layout.lines if (_RINGS, name) in notes]
        value = "on" if any(causes) else scene.values[_BELL] if causes else "off"
        return None if scene.values[_BELL] == value else wrong_value(BELL, _BELL, scene.values[_BELL], value)

    def _follow_departures(self, moment: Moment) -> Breach | None:
        scene, event = self._scene, moment.event
        if isinstance(event, Set) and event.value == "pulled" and event.element.endswith(".departure"):
            line = event.element.removesuffix(".departure")
            if line in self._last_sections and scene.white(self._last_sections[line]) != "flashing":
                scene.notes[_REGISTERED, line] = True
        for kind, line in list(scene.notes):
            if kind == _REGISTERED and scene.is_idle(self._last_sections[line]):
                del scene.notes[kind, line]
        for element, value in moment.changed.items():
            if value == PROCEED and element in self._signals:
                end = scene.way_from(self._signals[element], as_train=True)[-1].piece.section
                if end in self._registered and (_REGISTERED, end) not in scene.notes:
                    return wrong_value(DEPARTURE, element, value, STOP)
        return None

    def _follow_throws(self, moment: Moment) -> Breach | None:
        scene = self._scene
        for kind, name in list(scene.notes):
            if kind == _FORCED and not self._shows_red(scene.layout.track.points[name]):
                del scene.notes[kind, name]
        for element, value in moment.changed.items():
            if point := self._driven.get(element):
                was_forced = scene.notes.pop((_FORCED, point.id), False)
                if value == "moving" and self._shows_red(point):
                    scene.notes[_FORCED, point.id] = True
                elif was_forced and scene.values[f"{point.id}.emergency"] != "pushed":
                    return Breach(HELD, f"expect {point.id}.lost on")
        return None

    def _shows_red(self, point: Point) -> bool:
        return any(
            self._scene.is_red(each.section) for each in self._scene.layout.pointwork.moving_with(point)
        )
