"""One worked line at our office. Whatever either side says passes through here."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Protocol

from panel.office import message as kinds
from panel.office.line import phrases
from panel.office.line.clerk import Clerk
from panel.office.line.dealings import Dealings, Run
from panel.office.message import Message, minute_of
from panel.office.switchboard import TELEPHONE, Gist
from panel.office.unit import Office
from state_machines.block import elements as block_elements
from state_machines.block.unit import Block, block_id
from state_machines.elements import FLASHING, OFF, Kind
from state_machines.texts import Text, joined, say

GIST, OWN_GIST = "line", "line_said"  # the kinds of a message's gist: heard, and spoken by us


class FarSide(Protocol):
    """The simulated neighbour, or the link to another panel."""

    @property
    def is_reachable(self) -> bool: ...

    def hear(self, message: Message, run: Run | None) -> None: ...


class Said(NamedTuple):
    is_ours: bool
    message: Message
    run: Run | None


class WorkedLine:
    far: FarSide

    def __init__(self, name: str, office: Office, clerk: Clerk, stored: str | None) -> None:
        plan, station = office.directory.plan, office.world.station
        assert plan
        self.name, self.office, self.working = name, office, plan.layout.workings[name]
        self.neighbour = plan.layout.lines[name].neighbour
        self.far_station = self.neighbour  # as it calls itself, once a link has told us
        block = station.unit(block_id(name)) if self.working.block else None
        self.block = block if isinstance(block, Block) else None
        self.dealings = Dealings(self.working, stored)
        self.listeners: list[Callable[[Said], None]] = []
        self._clerk = clerk
        self._was_free = True

    @property
    def has_telephone(self) -> bool:
        return self.far.is_reachable and not self.has(block_elements.PHONE_FAULT.id)

    @property
    def minute(self) -> int:
        return minute_of(self.office.time())

    def has(self, name: str) -> bool:
        return self.office.world.is_active(f"{self.name}.{name}")

    def wording(self, message: Message, is_ours: bool = True) -> Text:
        """What we would say now, or else the neighbour."""
        stations = self.office.directory.station_name, self.far_station
        return phrases.words(self._completed(message, is_ours), *(stations if is_ours else stations[::-1]))

    def say(self, message: Message) -> None:
        board, message = self.office.switchboard, self._completed(message, True)
        words = phrases.words(message, self.office.directory.station_name, self.far_station)
        if not self.has_telephone:
            board.speak(TELEPHONE, self.neighbour, words)
            board.hear(TELEPHONE, self.neighbour, say("(No answer.)"), Gist("unreachable", self.name))
            return
        board.speak(TELEPHONE, self.neighbour, words, Gist(OWN_GIST, self.name, message=message))
        self.far.hear(message, self._take(message, True, words))

    def say_for_neighbour(self, message: Message) -> None:
        if self.has_telephone:
            self.hear(self._completed(message, False))

    def hear(self, message: Message) -> None:
        words = phrases.words(message, self.far_station, self.office.directory.station_name)
        self.office.switchboard.hear(TELEPHONE, self.neighbour, words, Gist(GIST, self.name, message=message))
        self._take(message, False, words)
        if message.kind == kinds.ARRIVED and not message.offered:
            self.say(Message(kinds.UNDERSTOOD, message.train))  # D1 316(6)

    def follow_block(self) -> None:
        is_free = not (self.block and self.has("block"))
        if is_free and not self._was_free:
            self.dealings.clear_back(self.minute)
        self._was_free = is_free

    def _take(self, message: Message, is_ours: bool, words: Text) -> Run | None:
        run = self.dealings.take(message, is_ours, self.minute)
        self._clerk.hear(message, run, is_ours, words)
        for listener in self.listeners:
            listener(Said(is_ours, message, run))
        return run

    def _completed(self, message: Message, is_ours: bool) -> Message:
        message = self.dealings.completed(message, is_ours, self.minute)
        if message.kind == kinds.LAMPS:
            message = replace(message, text=self._lamps("" if is_ours else f"{block_elements.FAR}."))
        names = self.office.on_duty.split() if is_ours else []
        return replace(message, surname=names[-1] if names else "")

    def _lamps(self, end: str) -> Text:
        station = self.office.world.station
        lamps = [
            each for each in (self.block.fitting.elements if self.block else ()) if each.kind is Kind.LAMP
        ]
        lit = [
            say("{lamp} (flashing)", lamp=each.legend) if value == FLASHING else each.legend
            for each in lamps
            if (value := station[f"{self.name}.{end}{each.id}"]) != OFF
        ]
        return say("These are lit here: {lamps}.", lamps=joined(lit, ", ")) if lit else phrases.ALL_DARK
