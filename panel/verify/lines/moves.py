"""The moves that a line's pass offers: the buttons of both ends, the routes, the faults and the trains."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from panel.verify.buttons import Steps, granting, pulling, registering, releasing, setting, switch_of
from panel.verify.lines.passes import LinePass
from panel.verify.lines.rig import SETTLE
from panel.verify.lines.trains import INSIDE, Beat, Beats, Traffic, Trains, has_outward, is_throat_empty
from panel.verify.watchers.line.account import LineFacts
from state_machines.elements import Catalogue, Kind
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route

_RESTART = ("restart",)
_VERBS = {"pushed": "push", "pulled": "pull"}
# Just short of the reset's time; and just within and beyond the time for two pulls.
_SHORT_HOLD, _HOLD, _TOGETHER, _APART = "wait 4900ms", "wait 5s", "wait 1900ms", "wait 2100ms"


class Move(NamedTuple):
    beats: Beats
    is_followed: bool = True  # else it is only tried and judged
    is_a_way_back: bool = True
    must_light: str = ""  # or it is not followed
    must_clear: str = ""  # this aspect, if the working allows a departure


def _move(*steps: str) -> Move:
    return Move([Beat((*steps, SETTLE))])


class Moves:
    def __init__(self, plan: Plan, line_pass: LinePass, facts: LineFacts, catalogue: Catalogue) -> None:
        self._plan, self._pass, self._facts, self._line = plan, line_pass, facts, line_pass.line
        line = line_pass.line
        self.traffic = Traffic(plan, line_pass)
        self._has_block = f"{line}.block" in catalogue
        ends = (line, f"{line}.far")
        self._plain: list[Steps] = [
            steps
            for end in ends
            for name in ("consent", "grant", "request", "tail", *(["mute"] if line_pass.has_bells else ()))
            if (button := catalogue.get(f"{end}.{name}")) and button.kind is Kind.BUTTON
            for steps in (
                (f"{_VERBS[each]} {button.id}", f"release {button.id}") for each in button.values[1:]
            )
        ]
        muting = tuple(f"tap {end}.mute" for end in ends if f"{end}.mute" in catalogue)
        self._muting = [Beat(muting)] if muting and not line_pass.has_bells else []
        self._freeing = [steps for end in ends for steps in self._freeing_at(end, catalogue)]
        if line_pass.is_short and self._has_block:
            consents = [granting(plan.layout, line, to_us=to_us) for to_us in (True, False)]
            self._plain = [*consents, *(steps for steps in self._plain if steps[0].endswith(".tail"))]
        self._buttons = [_move(*steps) for steps in self._plain]
        if line_pass.has_clash:
            fault, grant = f"{line}.fault.clash", "consent" if f"{line}.consent" in catalogue else "grant"
            self._buttons += (
                _move(f"fault {fault}", f"tap {end}.{grant}", f"repair {fault}") for end in ends
            )

    def _freeing_at(self, end: str, catalogue: Catalogue) -> Iterator[Steps]:
        other = self._line if end != self._line else f"{end}.far"
        if (button := f"{end}.block_reset") in catalogue:
            yield from ((f"push {button}", hold, f"release {button}") for hold in (_HOLD, _SHORT_HOLD))
        if (button := f"{end}.clear_back") in catalogue:
            yield pulling(button)
            for gap in (_TOGETHER, _APART) if self._pass.has_clash else ():
                yield *pulling(button), gap, *pulling(f"{other}.clear_back")

    def from_here(self, trains: Trains, values: Mapping[str, str]) -> Iterator[Move]:
        facts = self._facts
        is_set = {
            "departure": any(values[name] != "idle" for name in facts.departures),
            "entry": any(values[name] != "idle" for name in facts.entries),
        }
        yield from self._buttons
        if self._has_block:
            stands = is_set["departure"] or values[f"{self._line}.far.departure"] == "on"
            is_proper = all(each.place == INSIDE for each in trains) and (
                self._pass.outlasts_resets or not stands
            )
            yield from (_move(*steps)._replace(is_followed=is_proper) for steps in self._freeing)
            yield from self._far_route(values)
        yield from self._routes(trains, values, is_set)
        for move in (*map(Move, self.traffic.moves(trains, values, is_set)), *self._toggles(values)):
            yield Move([*move.beats, *self._muting])
        yield _move(*_RESTART)._replace(is_a_way_back=False)
        if self._has_block:
            yield _move(f"restore {self._line}.block")._replace(is_followed=not trains, is_a_way_back=False)

    def _toggles(self, values: Mapping[str, str]) -> Iterator[Move]:
        if faults := self._pass.faults:
            verb = "repair" if values[faults[0]] == "on" else "fault"
            yield _move(*(f"{verb} {name}" for name in faults))
        for name in self._pass.latching:
            yield _move(f"{'pull' if values[name] == 'pushed' else 'push'} {name}")

    def _far_route(self, values: Mapping[str, str]) -> Iterator[Move]:
        """One that is refused waits, which only the pass of hasty buttons follows."""
        route = f"{self._line}.far.departure"
        if values[route] == "on":
            yield _move(f"set {route} off")
        else:
            lamp = "" if self._pass.is_hasty else f"{self._line}.far.exit"
            yield _move(f"set {route} on")._replace(must_light=lamp, is_followed=not self._pass.is_short)

    def _routes(
        self, trains: Trains, values: Mapping[str, str], is_set: Mapping[str, bool]
    ) -> Iterator[Move]:
        """Nobody sets or releases a route under a train, or cancels one that it has entered unseen."""
        plan, departure, entry = self._plan, self._pass.departure, self._pass.entry
        is_empty = is_throat_empty(trains)
        for route in filter(None, (departure, entry)):
            is_blind = route is departure and not any(map(plan.layout.is_detected, route.sections))
            if is_blind and has_outward(trains) and values[route.id] != "in_use":
                continue
            if values[route.id] != "idle" and (is_empty or values[route.id] == "in_use"):
                yield _move(*pulling(route.button))
            if values[route.id] != "idle" and is_empty:
                yield _move(f"tap {route.button}")
                yield _move(*releasing(plan.layout, route.sections))
        if is_empty and departure and is_set["departure"] and self._pass.is_hasty:
            yield from self._hasty(pulling(departure.button), trains)
        if not is_empty or any(is_set.values()):
            return
        if entry and self._pass.has_entry_buttons:
            yield _move(*self.traffic.setting_entry(entry))
        if departure:
            yield from self._departures(departure, trains, values)

    def _departures(self, route: Route, trains: Trains, values: Mapping[str, str]) -> Iterator[Move]:
        plan, buttons = self._plan, setting(self._plan, route)
        is_hindered = any(values.get(f"{name}.fault") == "on" for name in route.sections)
        is_hindered |= bool(trains) and self._line in plan.layout.circuit_over
        aspect = "" if is_hindered else f"{route.signal.id}.aspect"
        yield _move(*buttons, SETTLE, *registering(plan, route))._replace(must_clear=aspect)
        if self._pass.has_emergency_route:
            yield _move("tap routes.emergency", *buttons)
        switches = ((switch_of(plan.layout, each.point), each.position) for each in route.settings)
        switch, side = next((each for each in switches if each[0]), (None, ""))
        if self._pass.is_hasty and switch:
            away = "minus" if side == "plus" else "plus"
            yield from self._hasty(
                (f"turn {switch} {away}", f"turn {switch} centre", SETTLE, *buttons), trains
            )

    def _hasty(self, first: Steps, trains: Trains) -> Iterator[Move]:
        """Each other button, and a restart, before its time has run out."""
        for steps in (*self._plain, *(() if trains else self._freeing), _RESTART):
            yield _move(*first, *steps)._replace(is_a_way_back=False)
