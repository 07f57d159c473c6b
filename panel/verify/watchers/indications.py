"""Lamps and bells that follow from other elements alone: of points, distant signals and local boxes."""

from collections.abc import Callable, Iterator
from functools import partial

from panel.verify.watchers.invariants import Breach, Check, wrong_value
from panel.verify.watchers.scene import PROCEED, Moment, Scene
from panel.verify.watchers.watcher import Required, lit
from state_machines.elements import CENTRE, MINUS, PLUS
from state_machines.events import Restart, Restore
from state_machines.interlocking.track import Point
from state_machines.texts import say

# fmt: off
POINT_LAMPS = Check(None, say("a point's lamps tell its lie and its detection, and coupled points lie alike"))
LIE_SHOWN = Check(
    None, say("the + and − lamps burn only with the switch turned or Kontrola held, which lights the strips "
              "too"))
TRAILED = Check(None, say("Rozřez burns until a trailed point is restored, and its bell follows the mute "
                          "button"))
DISTANT = Check(None, say("a distant signal's repeater is green just while its entry signal shows proceed"))
TAKE_BACK = Check(
    None, say("a local box is taken back just by a pull with Nouzové převzetí PSt held, and its horn sounds"))
# fmt: on

CHECK = "routes.check"
_TRAILED, _TAKEN = "trailed", "taken"
_Rule = Callable[[], Iterator[Required]]


class IndicationWatcher:
    """A rule is judged when an element that it names changes, so a large station costs no more."""

    def __init__(self, scene: Scene) -> None:
        self._scene, layout = scene, scene.layout
        self._rules: dict[str, list[_Rule]] = {}
        of_points = ("position", "fault", "fault.trailed", "switch", "lost", PLUS, MINUS)
        for point in layout.track.points.values():
            pair = layout.pointwork.moving_with(point)
            self._add(partial(self._point, point), CHECK, *(f"{p.id}.{e}" for p in pair for e in of_points))
        if not layout.is_z1:
            return
        lost = (f"{name}.{each}" for name in layout.track.points for each in ("lost", "fault.trailed"))
        self._add(self._trailed, "routes.trailed", "routes.trailed_bell", "routes.mute_trailed", *lost)
        for name in (name for name, signal in layout.signals.items() if signal.type == "entry"):
            self._add(partial(self._distant, name), f"{name}.aspect", f"{name}.distant")
        for box in layout.options.local_box:
            named = (f"{box.id}.{each}" for each in ("offer", "take_back", "taken", "horn", "hooter"))
            self._add(partial(self._local_box, box.id), *named)

    def _add(self, rule: _Rule, *elements: str) -> None:
        for element in elements:
            self._rules.setdefault(element, []).append(rule)

    def observe(self, moment: Moment) -> Breach | None:
        scene, event = self._scene, moment.event
        if isinstance(event, Restore) and scene.values.get(f"{event.unit}.fault.trailed") == "off":
            scene.notes.pop((_TRAILED, event.unit), None)
        changed = self._rules if isinstance(event, Restart | Restore) else moment.changed
        for rule in dict.fromkeys(rule for name in changed for rule in self._rules.get(name, ())):
            for check, element, value in rule():
                if scene.values[element] != value:
                    return wrong_value(check, element, scene.values[element], value)
        return None

    def _point(self, point: Point) -> Iterator[Required]:
        scene, name, values = self._scene, point.id, self._scene.values
        pair = [each.id for each in scene.layout.pointwork.moving_with(point)]
        if values.get(f"{name}.fault.trailed") == "on":
            scene.notes[_TRAILED, name] = True
        lie = scene.lie_of(pair[0])
        yield POINT_LAMPS, f"{name}.position", lie
        has_failed = any(scene.is_lit(f"{each}.fault") or (_TRAILED, each) in scene.notes for each in pair)
        if has_failed or lie == "moving" or scene.is_lit(f"{pair[0]}.lost"):
            yield POINT_LAMPS, f"{name}.lost", "on"
        is_held = values.get(CHECK) == "pushed"
        is_asked = is_held or values.get(f"{pair[0]}.switch", CENTRE) != CENTRE
        is_shown = (is_asked or not scene.layout.is_z1) and not scene.is_lit(f"{name}.lost")
        for side in (PLUS, MINUS):
            check = LIE_SHOWN if scene.layout.is_z1 and side == lie else POINT_LAMPS
            yield check, f"{name}.{side}", lit(is_shown and side == lie)
        if is_held and is_shown and not point.is_derailer and scene.layout.is_detected(point.section):
            yield from self._strip_at(point, lie)

    def _strip_at(self, point: Point, lie: str) -> Iterator[Required]:
        """Behind another point of its section, the strip runs through it only if that one leads here."""
        scene, section = self._scene, point.section
        yield LIE_SHOWN, f"{point.id}.{MINUS if lie == PLUS else PLUS}_white", "off"
        if not scene.is_red(section) and scene.white(section) != "flashing":
            yield LIE_SHOWN, f"{section}.white", "on"
            if scene.layout.track.points_in(section) == [point]:
                yield LIE_SHOWN, f"{point.id}.{lie}_white", "on"

    def _trailed(self) -> Iterator[Required]:
        """A train's own running through shows only as a lost detection with no other cause."""
        scene, pointwork = self._scene, self._scene.layout.pointwork
        lost = [point for name, point in scene.layout.track.points.items() if scene.is_lit(f"{name}.lost")]
        is_sure = any(
            (_TRAILED, point.id) in scene.notes
            or not any(
                scene.is_lit(f"{each.id}.fault") or scene.lie_of(each.id) == "moving"
                for each in pointwork.moving_with(point)
            )
            for point in lost
        )
        if is_sure or not lost:
            yield TRAILED, "routes.trailed", lit(is_sure)
        is_muted = scene.values["routes.mute_trailed"] == "pushed"
        yield TRAILED, "routes.trailed_bell", lit(scene.is_lit("routes.trailed") != is_muted)

    def _distant(self, signal: str) -> Iterator[Required]:
        yield DISTANT, f"{signal}.distant", lit(self._scene.values[f"{signal}.aspect"] == PROCEED)

    def _local_box(self, box: str) -> Iterator[Required]:
        scene, values = self._scene, self._scene.values
        yield TAKE_BACK, f"{box}.hooter", lit(values[f"{box}.horn"] == "pushed")
        was_taken = scene.notes.pop((_TAKEN, box), False)
        if values[f"{box}.take_back"] == "pushed" and values[f"{box}.offer"] == "pulled":
            yield TAKE_BACK, f"{box}.taken", "off"
        elif was_taken and scene.is_lit(f"{box}.take_over"):
            yield TAKE_BACK, f"{box}.taken", "on"
        if scene.is_lit(f"{box}.taken"):
            scene.notes[_TAKEN, box] = True
