"""Joins a station, its data folder and its pins into a live panel, and takes them apart safely."""

import logging
import signal
import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from panel.i18n.language import read_catalogues
from panel.i18n.text import Bilingual
from panel.live.clock import Clock
from panel.live.journal import database
from panel.live.journal.folder import DATABASE_NAME, claimed
from panel.live.journal.writer import CLOCK_KEY, Writer, rows_of
from panel.live.runtime import Runtime, Update
from state_machines.station import Station
from state_machines.texts import Text, say
from wiring.errors import UnavailableError
from wiring.system_words import system_words

log = logging.getLogger(__name__)


class Pins(Protocol):
    """Open pins with every output off. Leaving their context switches everything off again."""

    def read_inputs(self) -> dict[str, str]:
        """Every wired input, by element. One that cannot be read has its restrictive value.

        A latching button that cannot be read is left out, and so keeps its stored position.
        """

    def attach(self, runtime: Runtime) -> None:
        """From now on follows the runtime's updates, and feeds it what differs from `read_inputs`."""


@dataclass(frozen=True)
class LivePanel:
    runtime: Runtime
    recent: list[database.Row]  # the end of the journal, up to and including power-up
    writer: Writer


@contextmanager
def live_panel(
    station: Station,
    data: Path,
    open_pins: Callable[[], AbstractContextManager[Pins]] | None = None,
    first_memory: Mapping[str, str] | None = None,
) -> Iterator[LivePanel]:
    """Powers the station up. The caller then runs `runtime.run()`, on any one thread.

    The entries of `first_memory` are stored unless the data folder has its own.
    """
    with ExitStack() as stack:
        # The lock comes first: a second process must not darken the first one's lamps.
        lock = stack.enter_context(claimed(data))
        path = data / DATABASE_NAME
        stored = _load(path)
        stored.memory = {**(first_memory or {}), **stored.memory}
        pin_stack = stack.enter_context(ExitStack())
        pins = pin_stack.enter_context(open_pins()) if open_pins else None
        found = pins.read_inputs() if pins else {}
        runtime = Runtime(station, Clock(int(stored.memory.get(CLOCK_KEY, 0))), wired=found)
        if pins:
            pins.attach(runtime)
        writer = Writer(path, lock, runtime, stored.memory, stored.is_damaged)
        runtime.subscribe(writer.take)
        writer.start()
        stack.callback(_close, writer, runtime)
        # Lamps go dark before we wait for the disk.
        stack.push(pin_stack.pop_all())

        def keep_recent(update: Update) -> None:
            stored.recent.extend(rows_of(update, station.name))

        started = _message(runtime, say("The panel started."))
        writer.take(started)
        keep_recent(started)
        runtime.subscribe(keep_recent)
        runtime.power_up(stored.memory, found)
        runtime.unsubscribe(keep_recent)
        read_catalogues()
        yield LivePanel(runtime, stored.recent, writer)


@contextmanager
def stopping_on_signals(stop: Callable[[], None]) -> Iterator[None]:
    """SIGTERM skips `atexit`, so each of these must end the program by the ordinary way out."""
    numbers = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGQUIT)
    previous = {number: signal.signal(number, lambda *_: stop()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def log_panel_messages(update: Update) -> None:
    """A subscriber that shows the panel's own faults in the terminal."""
    for record in update.records:
        if record.element == "panel.message":
            logging.getLogger("panel").warning(Bilingual.of(record.english, record.value))


def _load(path: Path) -> database.Contents:
    try:
        return database.load(path)
    except (sqlite3.Error, OSError) as error:
        raise UnavailableError(
            str(path),
            say("The stored counters and seals cannot be read: {reason}.", reason=system_words(error)),
            say("Check the disk and your permissions, or use another folder with --data."),
        ) from None


def _message(runtime: Runtime, text: Text) -> Update:
    now = runtime.clock.now()
    return Update(now, [runtime.station.message(now, "panel", text)])


def _close(writer: Writer, runtime: Runtime) -> None:
    writer.take(_message(runtime, say("The panel stopped.")))
    if lost := writer.close():
        log.error(say("{count} journal rows could not be written, and are lost.", count=lost))
