"""What browsers do to one desk: held buttons, seals, and sequences that take time."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress

from panel.live.runtime import Runtime
from panel.scenario.steps import Act, Step, Wait
from panel.web import limits
from panel.web.viewer import RefusedError, Viewer, changes_of
from state_machines.buttons import seal_id
from state_machines.elements import INTACT, Kind
from state_machines.events import CutSeal, Event, Reseal, Set
from state_machines.texts import say

_CLOCK_POLL_SECONDS = 0.1
_STACKABLE = (Kind.FAULT, Kind.SECTION)


class BrowserInput:
    """Used on the web thread only. A `browser` is any object that stands for one."""

    def __init__(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self._catalogue = runtime.station.catalogue
        self._holders: dict[str, set[object]] = {}
        self._sequences: set[asyncio.Task[None]] = set()

    async def perform(self, steps: Sequence[Step], browser: object, viewer: Viewer) -> None:
        """Raises `RefusedError` before it does any of the steps."""
        events = [event for step in steps if isinstance(step, Act) for event in step.events]
        if not all(isinstance(step, Act | Wait) for step in steps):
            raise RefusedError(say("That step works only in a scenario."))
        for event in events:
            viewer.check(event, self._catalogue)
            self._check_wires(event)
        if any(isinstance(step, Wait) for step in steps):
            self._begin_sequence(steps, events, viewer)
        elif events:
            await self._check_seals(events)
            self._runtime.operate([event for event in events if self._takes_effect(event, browser)])

    def let_go(self, browser: object) -> None:
        """Releases each momentary button that this browser alone still holds."""
        releases = [Set(button, self._catalogue[button].rest) for button in self._holders]
        if releases := [release for release in releases if self._takes_effect(release, browser)]:
            self._runtime.operate(releases)

    def stop_sequences(self) -> None:
        """On the stopped clock of a closed desk they would wait for ever. Any thread may call it."""
        for sequence in tuple(self._sequences):
            with suppress(RuntimeError):  # the server has stopped
                sequence.get_loop().call_soon_threadsafe(sequence.cancel)

    def _takes_effect(self, event: Event, browser: object) -> bool:
        """Notes who holds what. A button springs back only when the last browser leaves it."""
        is_still_held = False
        for change in changes_of(event):
            button = self._catalogue[change.element]
            if not (button.action and button.action.is_momentary):
                continue
            holders = self._holders.pop(button.id, set()) - {browser}
            if change.value != button.rest:
                holders.add(browser)
            elif holders:
                is_still_held = True
            if holders:
                self._holders[button.id] = holders
        return not is_still_held

    def _check_wires(self, event: Event) -> None:
        names = [event.button] if isinstance(event, CutSeal) else [each.element for each in changes_of(event)]
        if any(
            name in self._runtime.wired and self._catalogue[name].kind not in _STACKABLE for name in names
        ):
            raise RefusedError(say("It is wired. Work it on the real desk."))

    async def _check_seals(self, events: Sequence[Event]) -> None:
        cut: set[str] = set()
        renewed: set[str] = set()
        moved: set[str] = set()
        for event in events:
            if isinstance(event, CutSeal):
                cut.add(event.button)
            elif isinstance(event, Reseal):
                renewed.add(event.button)
            for change in changes_of(event):
                button = self._catalogue[change.element]
                if button.sealed and change.value != button.rest and button.id not in cut - renewed:
                    moved.add(button.id)
        if not moved:
            return
        read = self._runtime.call(lambda station: [station[seal_id(button)] for button in moved])
        if moved & renewed or INTACT in await asyncio.wrap_future(read):
            raise RefusedError(say("The button is sealed. Cut its seal first."))

    def _begin_sequence(self, steps: Sequence[Step], events: Sequence[Event], viewer: Viewer) -> None:
        """It runs on the server, so a staged train leaves its crossing even if the browser goes away."""
        moved = [self._catalogue[change.element] for event in events for change in changes_of(event)]
        if not viewer.may_stage or any(element.kind is Kind.BUTTON for element in moved):
            raise RefusedError(say("Only events in the field can be staged with waits."))
        if len(self._sequences) >= limits.TIMED_SEQUENCES:
            raise RefusedError(say("Too many staged events are running. Wait for one to end."))
        task = asyncio.create_task(self._play(steps))
        self._sequences.add(task)
        task.add_done_callback(self._sequences.discard)

    async def _play(self, steps: Sequence[Step]) -> None:
        clock = self._runtime.clock
        due = clock.now()
        for step in steps:
            if isinstance(step, Act):
                self._runtime.operate(step.events)
            elif isinstance(step, Wait):
                due += step.milliseconds
                # In short naps, since the clock may be paused or hurried meanwhile.
                while clock.now() < due:
                    await asyncio.sleep(min(clock.seconds_until(due) or 1, _CLOCK_POLL_SECONDS))
