"""Shares the pins between the wired panel's own station and one exercise after another.

The own station runs all the time, exactly as under `run`, and hears every contact. It alone keeps the real
counters and seals, so no exercise can turn them back. An exercise borrows the lamps and hears the buttons.
"""

import threading
from collections.abc import Iterable, Mapping
from functools import partial

from panel.live.runtime import Problem, Runtime, Update
from panel.web.viewer import changes_of
from state_machines.elements import OFF, Catalogue, Kind
from state_machines.events import Record, Set, SetTogether
from state_machines.station import Station
from state_machines.texts import say

_HUSHED = (Kind.BELL, Kind.SOUNDER, Kind.SIREN, Kind.STROBE, Kind.CONTACT)


class Changeover(Runtime):
    """What the pins take for their runtime. It never runs: it passes things on to the two that do."""

    def __init__(self, own: Runtime, found: Mapping[str, str]) -> None:
        super().__init__(own.station, own.clock, own.wired)
        self._own = own
        self._catalogue = own.station.catalogue
        # The pins hold a lock of theirs while they report, and take it to be shown something. So nothing
        # is shown under `_hearing`, and `_showing` is always taken first.
        self._showing = threading.Lock()
        self._hearing = threading.Lock()
        self._positions = dict(found)
        self._guest: Runtime | None = None
        self._guest_values: dict[str, str] = {}
        self._heard: dict[str, str] = {}  # each shared button, as the guest knows it
        self._is_live = False
        own.subscribe(self._follow_own)
        own.on_every_turn(partial(self._turned, own))

    def shared_buttons(self, catalogue: Catalogue) -> list[str]:
        """An exercise at another station gets those with the same id. Field contacts are its own to stage."""
        buttons = (each for each in self._catalogue.of_kind(Kind.BUTTON) if each.id in self.wired)
        return [
            each.id for each in buttons if each.id in catalogue and catalogue[each.id].action is each.action
        ]

    def lend(self, guest: Runtime) -> None:
        """Before the guest runs. It gets the lamps at once, and the buttons and sounds when it is live."""
        guest.subscribe(partial(self._follow_guest, guest))
        guest.on_every_turn(partial(self._turned, guest))
        with self._showing:
            with self._hearing:
                self._guest, self._is_live = guest, False
                self._heard = {name: guest.station[name] for name in guest.wired}
                for key, problem in self.problems.items():
                    guest.set_problem(key, problem)
            self._guest_values = guest.station.snapshot()
            self._show_guest(self._catalogue)
        self._own.report(say("An exercise has the desk's lamps."))

    def take_back(self, guest: Runtime) -> None:
        with self._showing, self._hearing:
            if self._guest is not guest:
                return
            self._guest = None
        self._own.call(self._show_own)
        self._own.report(say("The exercise has given the desk back."))

    def set_live(self, guest: Runtime, is_live: bool) -> None:
        """A button that was moved in a pause counts when the pause ends."""
        with self._showing:
            if self._guest is guest:
                with self._hearing:
                    self._is_live = is_live
                    self._pass_on()
                self._show_guest(self._catalogue)

    def out_of_place(self) -> dict[str, str]:
        """The real buttons that do not stand as the guest's do, each with its proper position."""
        with self._hearing:
            return self._differences()

    def sense(self, event: Set | SetTogether) -> None:
        self._own.sense(event)
        with self._hearing:
            self._positions.update((change.element, change.value) for change in changes_of(event))
            self._pass_on()

    def set_problem(self, key: str, problem: Problem | None) -> None:
        self._own.set_problem(key, problem)
        with self._hearing:
            others = {name: each for name, each in self.problems.items() if name != key}
            self.problems = others | ({key: problem} if problem else {})
            if self._guest:
                self._guest.set_problem(key, problem)

    def fail(self, error: BaseException) -> None:
        self._own.fail(error)

    def _differences(self) -> dict[str, str]:
        return {
            name: value for name, value in self._heard.items() if self._positions.get(name, value) != value
        }

    def _pass_on(self) -> None:
        if self._guest and self._is_live:
            for name in self._differences():
                self._heard[name] = self._positions[name]
                self._guest.sense(Set(name, self._heard[name]))

    def _turned(self, runtime: Runtime) -> None:
        """The heartbeat vouches for the loop that drives the lamps."""
        if runtime is (self._guest or self._own):
            for hook in self._turn_hooks:
                hook()

    def _follow_own(self, update: Update) -> None:
        values = {each.element: each.value for each in update.records if each.element in self._catalogue}
        with self._showing:
            self._show(
                {name: value for name, value in values.items() if not self._guest or self._counts(name)}
            )

    def _follow_guest(self, guest: Runtime, update: Update) -> None:
        values = {each.element: each.value for each in update.records if each.element in self._catalogue}
        with self._showing:
            if self._guest is guest:
                self._guest_values |= values
                self._show_guest(values)

    def _show_own(self, station: Station) -> None:
        with self._showing:
            if not self._guest:
                self._show(station.snapshot())

    def _show_guest(self, names: Iterable[str]) -> None:
        """A lamp that the guest's station lacks is dark."""
        values = {name: self._guest_values.get(name, OFF) for name in names if not self._counts(name)}
        hushed = [name for name in values if self._catalogue[name].kind in _HUSHED and not self._is_live]
        self._show(values | dict.fromkeys(hushed, OFF))

    def _counts(self, name: str) -> bool:
        return self._catalogue[name].kind is Kind.COUNTER

    def _show(self, values: Mapping[str, str]) -> None:
        now = self.clock.now()
        self._tell(Update(now, [Record(now, name, value) for name, value in values.items()]))
