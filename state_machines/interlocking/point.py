"""One point or derailer: who may throw it, and whether it is detected.

Of a coupled pair, the first has the switch and the drive, and its partner follows.
"""

from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from functools import cache

from state_machines.elements import CENTRE, MINUS, PLUS, Element, Group, Kind, on_if
from state_machines.events import Command, Restore
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking import z1_elements as z1
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.track import Point
from state_machines.rules import AllOf, AnyOf, FirstOf, Rule, always
from state_machines.texts import OURS, joined, say
from state_machines.unit import Port, Unit

# A route holds `want_plus` or `want_minus` from its choice to its release: that is the lock.
# `broken` is its own trouble, and `failed` is its partner's too.
_LINKS = ("want_plus", "want_minus", "failed", "broken", "detected_plus", "detected_minus")
# Trains write a new number here each time that they run through it.
_FORCED = Element("forced", Kind.LINK, choices=("0",), free_text=True)
_LAMPS = (PLUS, MINUS, "lost")
CHECK, IS_TRAILED = "routes.check", "routes.is_trailed"

_ROUTE, _LOCAL, _DESK, _NOBODY = "route", "local", "switch", "nobody"

# fmt: off
COMMANDING = FirstOf["PointUnit"](
    say("The first of these that holds decides who may ask a point to move:"),
    {_ROUTE: say("that route"), _LOCAL: say("the switch at the local box, or the hand lever"),
     _DESK: say("the switch on the desk"), _NOBODY: say("nobody")},
    Rule("key-out", "Z1 8.1.7", say("It is worked by hand, and the key is out of its lock."),
         lambda point: point.is_unlocked_by_key, _LOCAL),
    Rule("under-lock", "Z1 8.1.7", say("It is worked by hand, and the key is in."),
         lambda point: point.is_by_hand, _NOBODY),
    Rule("held-by-route", "Z1 8", say("A route holds it."),
         lambda point: point.has("want_plus") or point.has("want_minus"), _ROUTE),
    Rule("local-box-has-it", "Z1 8.1.6", say("Its local box has taken over."),
         lambda point: point.is_given_away and point.is_taken_over, _LOCAL),
    Rule("local-box-offered", OURS, say("It is offered to its local box."),
         lambda point: point.is_given_away, _NOBODY),
    Rule("free", "Z1 8.1.5.2", say("Otherwise."), always, _DESK),
)

MOVING = AllOf["PointUnit"](
    say("It then moves only if both of these hold, for its coupled partner too:"),
    Rule("section-clear", f"Z1 table 48; {OURS}",
         say("Its section reads clear, under a track circuit alone for 3 s; or Nouzové přestavení is held; "
             "or it is worked by hand."),
         lambda point: point.is_by_hand or not point.reads_occupied or point.has("emergency")),
    Rule("not-run-through", OURS, say("It has not been run through since its last repair."),
         lambda point: not point.is_damaged and not point.is_partner_damaged),
)

SHOWING = AnyOf["PointUnit"](
    say("The + or − lamp of a point that is detected burns if any of these holds:"),
    Rule("basic-desk", OURS, say("The desk is the basic one."), lambda point: not point.is_z1),
    Rule("switch-turned", "Z1 table 35", say("Its switch is off centre."),
         lambda point: not point.is_by_hand and point.port.is_active(f"{point.leader}.switch")),
    Rule("check-held", "Z1 8.1.5.3", say("Kontrola polohy výhybek is held."),
         lambda point: point.port.is_active(CHECK)),
)
# fmt: on


class PointUnit(Unit):
    leader: str  # itself, or the partner that has the drive
    is_z1: bool
    is_by_hand: bool
    is_damaged: bool  # by a run-through
    is_forced_over: bool  # it moves only for as long as Nouzové přestavení is held

    def __init__(
        self, point: Point, local_box: str | None, reading: str = "", layout: Layout | None = None
    ) -> None:
        name = self.name = point.id
        pair = layout.pointwork.moving_with(point) if layout else (point,)
        lock = layout.pointwork.lock_of.get(point) if layout else None
        self.group = Group(name, "point", point.label or name, restorable=True)
        self.leader, self.is_z1, self.is_by_hand = pair[0].id, bool(layout and layout.is_z1), lock is not None
        self._partner = next((each.id for each in pair if each is not point), None)
        self._section, self._local_box, self._key = point.section, local_box, lock and f"{lock.id}.unlocked"
        self._readings = (
            reading or f"{point.section}.reading",
            *(layout.lasting_reading(each.section) for each in pair[1:] if layout),
        )
        links = (*_LINKS, *(["damaged"] if self._partner else []))
        self.elements = el.fitted("point", name, (*self._fitted(point), _FORCED), links)
        self._can_be_trailed = self.is_z1 and not point.is_derailer
        self.drives = [IS_TRAILED] if self.is_z1 else []
        # A long route wakes many points, so each answer is put into words only once.
        self._shown, self._stored = cache(self._work_out_shown), cache(self._work_out_stored)
        self.ignores_when_idle = self._readings
        self.watches = (
            *(f"{name}.{link}" for link in ("want_plus", "want_minus", "forced")),
            *self._readings,
            *(f"{self._partner}.{link}" for link in ("broken", "damaged") if self._partner),
            *([f"{self.leader}.position"] if self.leader != name else []),
            *([CHECK] if self.is_z1 else []),
            *([f"{self.leader}.switch"] if self.is_z1 and self.leader != name and not lock else []),
        )

    def _fitted(self, point: Point) -> Iterator[Element]:
        has_drive = self.leader == self.name
        for element in el.DERAILER if point.is_derailer else el.POINT:
            if element.kind is Kind.BUTTON and (self.is_by_hand or not has_drive):
                continue
            if element.id == "emergency" and self.is_z1:
                yield replace(element, explanation=z1.EMERGENCY_THROW, article="Z1 table 48")
            elif element.id in (PLUS, MINUS) and has_drive and self.is_z1:
                yield replace(element, explanation=joined([element.explanation, z1.POSITION_SHOWN]))
            elif element.id in _LAMPS and not has_drive:
                yield replace(element, shown_by=(f"{self.leader}.{element.id}",))
            else:
                yield element
        if has_drive and (self.is_by_hand or self._local_box):
            yield el.HAND_LEVER if self.is_by_hand else el.LOCAL_SWITCH
        if self.is_z1 and not point.is_derailer:
            yield z1.TRAILING

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.blades = port.machine(charts.POINT, {"moving": charts.THROW})
        self.blades.resume(memory.get(f"{self.name}.stored.blades"))
        self.is_damaged = memory.get(f"{self.name}.stored.damaged") == "on"
        self.is_forced_over = self._can_stall and memory.get(f"{self.name}.stored.forced_over") == "on"

    def has(self, name: str) -> bool:
        return self.port.is_active(f"{self.name}.{name}")

    @property
    def reads_occupied(self) -> bool:
        return any(map(self.port.is_active, self._readings))

    @property
    def is_given_away(self) -> bool:
        return self._local_box is not None and self.port.is_active(f"{self._section}.local")

    @property
    def is_taken_over(self) -> bool:
        return self.port.is_active(f"{self._local_box}.taken")

    @property
    def is_unlocked_by_key(self) -> bool:
        return bool(self._key and self.port.is_active(self._key))

    @property
    def is_partner_damaged(self) -> bool:
        return self._partner is not None and self.port.is_active(f"{self._partner}.damaged")

    @property
    def _can_stall(self) -> bool:
        return self.is_z1 and not self.is_by_hand and self.leader == self.name

    @property
    def _is_being_trailed(self) -> bool:
        return self._can_be_trailed and self.has("fault.trailed")

    def react(self, changed: Set[str]) -> None:
        self.is_damaged |= f"{self.name}.forced" in changed or self._is_being_trailed
        if self.leader != self.name:
            self.is_idle = True
            return
        master = COMMANDING.deciding(self).result
        position = self._asked_position(master, changed)
        must_move = position != CENTRE and not self.blades.is_in(f"at_rest.{position}")
        if must_move and MOVING.holds(self) and self.blades.fire(position):
            # Turning back in mid-throw stays inside `moving`, which would keep the old time.
            self.blades.timer.start(charts.THROW)
            self.is_forced_over = self._can_stall and self.reads_occupied
        if self.is_forced_over:
            if self.reads_occupied and not self.has("emergency"):
                self.blades.fire("stall")
            self.is_forced_over = self.blades.is_in("moving")
        # Only a route waits for its section to clear: a switch acts as it is turned.
        self.is_idle = not self.is_forced_over and (master != _ROUTE or not must_move)

    def handle(self, command: Command) -> None:
        if isinstance(command, Restore) and self.is_damaged and not self._is_being_trailed:
            self.is_damaged = False
            self.port.report(self.name, say("Point {name} repaired.", name=self.name))

    def outputs(self) -> dict[str, str]:
        phase, _, side = self.blades.state.partition(".")
        position = side if phase == "at_rest" else el.MOVING
        if self.leader != self.name:
            position = self.port.values[f"{self.leader}.position"]
        is_broken = self.is_damaged or self.has("fault")
        has_failed = is_broken or (
            self._partner is not None and self.port.is_active(f"{self._partner}.broken")
        )
        detected = None if has_failed else position
        return self._shown(position, detected, SHOWING.holds(self), is_broken, self.is_damaged)

    def _work_out_shown(
        self, position: str, detected: str | None, is_lit: bool, is_broken: bool, is_damaged: bool
    ) -> dict[str, str]:
        lit, has_failed = detected if is_lit else None, detected is None
        shown = {
            "position": position,
            PLUS: on_if(lit == PLUS),
            MINUS: on_if(lit == MINUS),
            "detected_plus": on_if(detected == PLUS),
            "detected_minus": on_if(detected == MINUS),
            "lost": on_if(position == el.MOVING or has_failed),
            "failed": on_if(has_failed),
        }
        if self._partner:
            shown |= {"broken": on_if(is_broken), "damaged": on_if(is_damaged)}
        outputs = {f"{self.name}.{name}": value for name, value in shown.items()}
        return outputs | dict.fromkeys(self.drives, on_if(is_damaged))

    def memory(self) -> dict[str, str]:
        return self._stored(self.is_damaged, self.blades.state, self.is_forced_over)

    def _work_out_stored(self, is_damaged: bool, blades: str, is_forced_over: bool) -> dict[str, str]:
        stored = {"damaged": on_if(is_damaged)}
        if self.leader == self.name:
            stored["blades"] = blades
        if self._can_stall:
            stored["forced_over"] = on_if(is_forced_over)
        return {f"{self.name}.stored.{name}": value for name, value in stored.items()}

    def _asked_position(self, master: str, changed: Set[str]) -> str:
        """A switch acts as it is turned. A stored command would throw the point close behind a train."""
        if master == _ROUTE:
            return PLUS if self.has("want_plus") else MINUS
        if master == _NOBODY:
            return CENTRE
        switch = f"{self.name}.{master}"
        is_forced = master == _DESK and f"{self.name}.emergency" in changed and self.has("emergency")
        return self.port.values[switch] if is_forced or switch in changed else CENTRE
