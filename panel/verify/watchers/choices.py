"""Whether the route that is set is the one that the buttons asked for, and what Rušení drops."""

from collections.abc import Sequence

from panel.verify.watchers.invariants import Breach, Check, wrong_value
from panel.verify.watchers.scene import PROCEED, SENT_TO, SHUNT, STOP, Moment, Scene
from state_machines.elements import CENTRE
from state_machines.events import Restart, Set
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.track import Way
from state_machines.texts import say

# fmt: off
AS_ASKED = Check(None, say("a route leads past each white button that was pushed for it, a shared end too"))
DROPS = Check(None, say("Rušení drops each choice that is not yet locked, and no other route"))
CENTRED = Check(None, say("a route moves a point only while its switch is in the centre"))
CHECKS = (AS_ASKED, DROPS, CENTRED)
# fmt: on

CANCEL = "routes.cancel"
_PUSHED_SINCE, _ASKED = "pushed since", "asked"  # each for a start button: the white buttons after it


class ChoiceWatcher:
    def __init__(self, scene: Scene) -> None:
        self._scene, layout = scene, scene.layout
        self._starts = {
            each.button(kind): each for each in layout.signals.values() for kind in each.route_kinds
        }
        self._end_lamps = [name for name in scene.values if name.endswith(".end_lamp")]
        self._has_goods = any(each.goods for each in layout.options.section)
        self._switches = {
            f"{name}.position": f"{name}.switch"
            for name in layout.track.points
            if f"{name}.switch" in scene.values
        }

    def observe(self, moment: Moment) -> Breach | None:
        scene, event = self._scene, moment.event
        if not (scene.layout.is_z1 or self._has_goods):
            return None
        pushed = event.element if isinstance(event, Set) and event.value == "pushed" else ""
        if pushed == CANCEL and (breach := self._judge_cancel(moment)):
            return breach
        is_white = pushed.endswith((".end", "_variant")) or (pushed in self._starts and ".shunt" in pushed)
        for (kind, name), note in list(scene.notes.items()):
            if kind == _PUSHED_SINCE and isinstance(note, tuple):
                is_new = is_white and pushed != name
                self._follow_start(
                    name, (*note, pushed) if is_new else () if pushed == name else note, is_new, moment
                )
            elif kind == SENT_TO and scene.is_idle(scene.layout.signals[name].beyond.section):
                del scene.notes[kind, name]
        # With the strip lit, it would be a route that waits to clear again.
        if (
            pushed in self._starts
            and moment.changed.get(f"{pushed}_lamp") == "flashing"
            and scene.is_idle(self._starts[pushed].beyond.section)
        ):
            scene.notes[_PUSHED_SINCE, pushed] = ()
        if not scene.layout.is_z1:
            return None
        return (self._judge_switches(moment) if is_white else None) or self._judge_ways(moment)

    def _follow_start(self, start: str, buttons: tuple[str, ...], is_new: bool, moment: Moment) -> None:
        scene, signal = self._scene, self._starts[start]
        del scene.notes[_PUSHED_SINCE, start]
        if is_new and moment.changed.get(f"{signal.beyond.section}.white", "off") != "off":
            if scene.layout.is_z1:
                scene.notes[_ASKED, start] = buttons
            if self._has_goods and ".shunt" in start:
                shared = self._starts.get(end := buttons[-1])
                scene.notes[SENT_TO, signal.id] = shared.before.section if shared else end.partition(".")[0]
            return
        if scene.is_lit(f"{start}_lamp") and (scene.layout.is_z1 or not is_new):
            scene.notes[_PUSHED_SINCE, start] = buttons

    def _judge_cancel(self, moment: Moment) -> Breach | None:
        scene = self._scene
        chosen = (f"{name}_lamp" for kind, name in scene.notes if kind == _PUSHED_SINCE)
        if lamp := next(filter(scene.is_lit, (*chosen, *self._end_lamps)), None):
            return wrong_value(DROPS, lamp, scene.values[lamp], "off")
        for element, value in moment.changed.items():
            if element.endswith(".aspect") and value == STOP and scene.values["routes.release_lamp"] != "on":
                return Breach(
                    DROPS, "", say("Rušení puts back signal {name}.", name=element.partition(".")[0])
                )
        return None

    def _judge_switches(self, moment: Moment) -> Breach | None:
        for element in self._switches.keys() & moment.changed.keys():
            if self._scene.values[self._switches[element]] != CENTRE:
                return Breach(CENTRED, f"expect {element.partition('.')[0]}.lost off")
        return None

    def _judge_ways(self, moment: Moment) -> Breach | None:
        scene = self._scene
        for (kind, start), buttons in list(scene.notes.items()):
            if kind != _ASKED or not isinstance(buttons, tuple):
                continue
            signal, aspect = self._starts[start], PROCEED if ".train" in start else SHUNT
            is_clear = scene.values[f"{signal.id}.aspect"] == aspect
            if is_clear or isinstance(moment.event, Restart) or scene.is_idle(signal.beyond.section):
                del scene.notes[kind, start]
            if is_clear and (missed := self._missed(signal, aspect, buttons)):
                detail = say(
                    "The route from {signal} does not lead past the button {button}.",
                    signal=signal.id,
                    button=missed,
                )
                return Breach(AS_ASKED, f"expect {signal.id}.aspect stop", detail)
        return None

    def _missed(self, signal: Signal, aspect: str, buttons: Sequence[str]) -> str | None:
        scene = self._scene
        ways = scene.way_from(signal, as_train=aspect == PROCEED, past_goods=True)
        is_run_through = signal.type == "entry" and ways[-1].piece.section not in scene.layout.lines
        if is_run_through and buttons[-1].partition(".")[0] in scene.layout.lines:
            return None  # the points of its further routes may still be moving
        return next((each for each in buttons if not any(self._is_at(each, way) for way in ways)), None)

    def _is_at(self, button: str, way: Way) -> bool:
        if signal := self._starts.get(button):
            return way.piece is signal.before
        on_a_leg = way.point and f"{way.point.id}.{way.position}_variant"
        return button in (f"{way.piece.section}.end", on_a_leg)
