"""All the watchers of one worked line, as the search of that line uses them."""

from collections.abc import Hashable, Iterator
from typing import Any

from panel.verify.watchers.invariants import Breach, Check, wrong_value
from panel.verify.watchers.line import buttons, checks, trains
from panel.verify.watchers.line.account import (
    ARRIVED,
    FREE,
    OTHER,
    PERHAPS,
    SURELY,
    THEM,
    US,
    Account,
    LineFacts,
)
from panel.verify.watchers.line.admission import AdmissionWatcher
from panel.verify.watchers.line.lamps import required_lamps
from panel.verify.watchers.scene import PROCEED, STOP, Moment, Scene
from panel.verify.watchers.watcher import Required, lit
from state_machines.events import Restart

_FREEDOM = {FREE: 2, ARRIVED: 1}


class LineWatch:
    def __init__(self, scene: Scene, facts: LineFacts) -> None:
        self._scene, self._line = scene, facts.name
        self._account = Account(scene, facts)
        self._has_block = self._account.type != checks.TELEPHONE
        self._admission = AdmissionWatcher(scene, [facts.name] if self._has_block else [])
        self._faults = [f"{facts.name}.fault{each}" for each in ("", ".block", ".consent", ".clearing")]
        self._faults.append(f"{self._account.entry.beyond.section}.fault")

    def saved(self) -> Hashable:
        return self._account.saved(), frozenset(self._scene.notes.items())

    def load(self, saved: Any) -> None:
        self._account.load(saved[0])
        self._scene.notes = dict(saved[1])

    def next_due(self) -> int | None:
        """It must be shown a moment then, even if nothing has changed."""
        ends = self._account.ends.values()
        dues = [
            due for end in ends for due in (end.bell_ends, end.pull_ends, end.reset_acts) if due is not None
        ]
        return min(dues, default=None)

    def allows_departure(self) -> bool:
        return not self._has_block or self._account.may_send(US)

    def judge_departure(self, aspect: str) -> Breach | None:
        """Once a route has been set that the working allowed, and that nothing in the station hinders."""
        shown = self._scene.values[aspect]
        return None if shown == PROCEED else wrong_value(checks.SENDS, aspect, shown, PROCEED)

    def observe(self, moment: Moment) -> Breach | None:
        return self._admission.observe(moment) or self._judge_block(moment) or self._judge_strip()

    def _judge_strip(self) -> Breach | None:
        scene, red = self._scene, f"{self._line}.red"
        value = lit(self._account.is_occupied and self._line not in scene.dark_lines)
        shown = scene.values.get(red, value)
        return None if shown == value else wrong_value(checks.STRIP, red, shown, value)

    def _judge_block(self, moment: Moment) -> Breach | None:
        if not self._has_block:
            return None
        account, values = self._account, self._scene.values
        if "routes.emergency_lamp" not in moment.changed and (route := self._wrongly_set(moment)):
            return wrong_value(checks.REFUSED, route, values[route], "idle")
        self._follow_power_and_faults(moment)
        trains.follow_approach(account, moment)
        trains.follow_routes(account, moment)
        trains.follow_arrivals(account, moment)
        buttons.follow_button(account, moment.event)
        self._follow_time()
        trains.run_by_itself(account)
        for check, element, value in self._required():
            if values.get(element, value) != value:
                return wrong_value(check, element, values[element], value)
        return None

    def _wrongly_set(self, moment: Moment) -> str | None:
        account = self._account
        is_chosen = moment.event is not None and not account.ends[US].route
        chosen = (name for name in account.facts.departures if moment.changed.get(name, "idle") != "idle")
        return next(chosen, None) if is_chosen and not account.may_send(US) else None

    def _follow_power_and_faults(self, moment: Moment) -> None:
        account, shared = self._account, self._account.shared
        if fault := moment.changed.get(f"{self._line}.fault.clash"):
            shared.will_clash = SURELY if fault == "on" else ""
        if isinstance(moment.event, Restart):
            shared.is_asked = False
            shared.will_clash = shared.will_clash or (PERHAPS if account.has_fault("clash") else "")
            for end in account.ends.values():
                end.bell_ends = end.pull_ends = end.reset_acts = None
                end.approach_bell = end.approach_bell and PERHAPS

    def _follow_time(self) -> None:
        now = self._scene.now
        for name, end in self._account.ends.items():
            end.bell_ends = None if end.bell_ends == now else end.bell_ends
            end.pull_ends = None if end.pull_ends == now else end.pull_ends
            if end.reset_acts == now:
                end.reset_acts = None
                buttons.reset(self._account, name)

    def _required(self) -> Iterator[Required]:
        account, shared, line = self._account, self._account.shared, self._line
        if not account.may_show_proceed(US) and (aspect := trains.clear_exit(account)):
            yield self._unless_failed(checks.WAS_FREE), aspect, STOP
        if not account.may_show_proceed(THEM) or account.ends[THEM].is_entered:
            yield self._unless_failed(checks.WAS_FREE), f"{line}.far.exit", "off"
        if not shared.clash:
            is_too_free = _FREEDOM.get(account.value("block"), 0) > _FREEDOM.get(shared.block, 0)
            check = self._unless_failed(checks.BLOCKED) if is_too_free else checks.FREES
            yield checks.CONSENT, f"{line}.holder", shared.holder
            yield check, f"{line}.block", shared.block
        if account.may_show_proceed(THEM) and not account.ends[THEM].is_entered:
            yield checks.SENDS, f"{line}.far.exit", "on"
        for end in OTHER:
            yield from required_lamps(account, end)

    def _unless_failed(self, check: Check) -> Check:
        return checks.FAULT if any(self._scene.values.get(name) == "on" for name in self._faults) else check
