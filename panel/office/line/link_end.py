"""Our end of a line to another panel. It has no transport: letters come as events, and are asked for.

A transport delivers only live letters, and never an older one after a newer. It gives out `mail` and
`received` only once they are on disk. After a loss it sends only letters made since the core heard of it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import blake2s
from typing import TYPE_CHECKING

from panel.i18n.text import Bilingual, in_both
from panel.office.acts import as_word
from panel.office.line.dealings import Run
from panel.office.line.letters import (
    CARRIED,
    LEFT,
    LONGEST_TEXT,
    POSTBAG,
    VERSION,
    Call,
    Handover,
    Letter,
    Mail,
    Postbag,
    read_letter,
    read_postbag,
)
from panel.office.line.steps import LINES
from panel.office.line.worked_line import WorkedLine
from panel.office.message import Message
from panel.office.unit import Office
from panel.scenario.steps import LINE_LIMIT
from panel.trains.commands import EnterTrain
from panel.trains.driver import TRAIN
from state_machines.block.unit import HearFarEnd
from state_machines.events import Command, Event
from state_machines.texts import Text, say
from state_machines.unit import Port, StepError
from wiring.errors import quoted, suggest

if TYPE_CHECKING:
    from panel.trains.train import Train

DOWN = "down"
PANEL_KEY = "panel.link_name"  # in the station's memory, where a transport has put one
_FORMER_KEPT = 8
_OTHER_WAY = {"in": "out", "out": "in", None: None}
_ROOM_FOR_THE_STEP = 100


@dataclass(frozen=True)
class Deliver(Command):
    """A letter from the other panel; or, with none, the news that the link is lost."""

    line: str
    letter: Letter | None

    def as_step(self) -> str:
        return f"link {self.line} {as_word(self.letter.text()) if self.letter else DOWN}"


@dataclass(frozen=True)
class OpenMail(Command):
    """Follows a letter once the block has heard it, so the line never reads clear between two panels."""

    line: str
    letter: Letter


def parse_link(linked: Sequence[str], words: Sequence[str]) -> list[Event]:
    if len(words) != 2:
        raise StepError(
            say("The words of this step do not fit."), say("Write: {form}", form='link LINE down|"JSON"')
        )
    if words[0] not in linked:
        raise StepError(say("{word} is no linked line.", word=quoted(words[0])), suggest("", linked))
    letter = read_letter(words[1])
    if letter is None and words[1] != DOWN:
        raise StepError(
            say("This is no message of a linked panel."), say("Leave such a line as it was recorded.")
        )
    return [Deliver(LINES, words[0], letter)]


def postbag_key(line: str) -> str:
    return f"office.line.{line}.post"


class LinkEnd:
    def __init__(
        self, name: str, line: WorkedLine | None, office: Office, port: Port, memory: Mapping[str, str]
    ) -> None:
        assert office.directory.plan
        self.name, self._line, self._office, self._port = name, line, office, port
        self._section = office.directory.plan.layout.sections[name]
        self._block = line.block if line else None
        self.heard: Letter | None = None  # the latest, while the link is up
        self.complaint: Text | None = None  # why the two panels do not fit together
        # With the station and the line, because a second Pi may have a copy of the first one's card.
        whole = f"{memory.get(PANEL_KEY)} {name} {office.directory.station_name}"
        self.panel = blake2s(whole.encode(), digest_size=8).hexdigest() if PANEL_KEY in memory else ""
        bag = read_postbag(memory.get(postbag_key(name)))
        self.bag = bag or Postbag()
        if bag is None:
            port.report(
                name, say("What was on its way over line {line} cannot be read, and is lost.", line=name)
            )

    @property
    def is_reachable(self) -> bool:
        return self.heard is not None

    @property
    def has_train_in_transit(self) -> bool:
        return any(each.train for each in self.bag.mail)

    @property
    def may_be_occupied(self) -> bool:
        """Beyond our layout."""
        return self.heard is None or self.heard.is_occupied or self.has_train_in_transit

    def stored(self) -> str:
        return POSTBAG.dump_json(self.bag, exclude_defaults=True).decode()

    def letter(self, bag: Postbag | None = None) -> Letter:
        """`bag` is an earlier one of ours, which is known to be on disk."""
        section, bag = self._section, bag or self.bag
        letter = Letter(
            *(
                VERSION,
                self._office.directory.station_name,
                section.working,
                section.priority,
                section.one_way,
            ),
            is_occupied=self._office.world.is_active(self.name) or self.has_train_in_transit,
            block=self._block.letter() if self._block else None,
            mail=bag.mail[:20],
            received=bag.received,
            panel=self.panel,
            partner=bag.partner,
        )
        while letter.mail[1:] and len(as_word(letter.text())) > LINE_LIMIT - _ROOM_FOR_THE_STEP:
            letter = replace(letter, mail=letter.mail[:-1])
        return letter

    def hear(self, message: Message, run: Run | None = None) -> None:
        # Mail that the other end cannot read would hold up all that follows it.
        text = {language: words[:LONGEST_TEXT] for language, words in in_both(message.text).items()}
        english = "" if text["en"] == text["cs"] else text["en"]
        self._post(call=Call(**vars(message) | {"text": text["cs"], "english": english}))

    def tell_of_departure(self, train: str) -> None:
        self._post(call=Call(LEFT, train))

    def hand_over(self, train: "Train", has_tail: bool) -> None:
        stock = train.options.model_dump(include=set(CARRIED), exclude_defaults=True)
        stock |= {} if has_tail else {"tail": "missing"}
        stock |= {"dwell": f"{train.options.stopping_time}ms"} if train.options.stopping_time else {}
        self._post(train=Handover(train.name, stock, round(train.speed, 3), train.driver.mode != TRAIN))

    def deliver(self, letter: Letter | None) -> None:
        self.complaint = self._misfit(letter) if letter else None
        was_up, self.heard = self.heard is not None, None if self.complaint else letter
        if self._block:
            self._port.send(HearFarEnd(self._block.group.id, self.heard.block if self.heard else None))
        if self.heard and self._line:
            self._line.far_station = self.heard.station
        if self.heard:
            self._port.send(OpenMail(LINES, self.name, self.heard))
        if was_up != (self.heard is not None):
            text = (
                say("The link on line {line} is lost.")
                if was_up
                else say("Line {line} is linked to {station}.")
            )
            self._port.report(
                self.name, text.filled(line=self.name, station=letter.station if letter else "")
            )

    def open_mail(self, letter: Letter) -> None:
        if letter.panel != self.bag.partner:
            self._change_partner(letter.panel)
        bag, taken = self.bag, letter.received if letter.partner == self.panel else 0
        if taken > bag.sent:
            # It counts on from a later state than our own, so none of our mail has reached it.
            mail = [replace(each, number=number) for number, each in enumerate(bag.mail, taken + 1)]
            self.bag = replace(bag, mail=tuple(mail), sent=taken + len(mail))
        else:
            self.bag = replace(bag, mail=tuple(each for each in bag.mail if each.number > taken))
        for each in letter.mail:
            if each.number > self.bag.received:
                self.bag = replace(self.bag, received=each.number)
                self._open(each)

    def _change_partner(self, panel: str) -> None:
        """Each panel numbers its own mail."""
        bag = self.bag
        former = bag.former | ({bag.partner: bag.received} if bag.received else {})
        received = former.pop(panel, 0)
        self.bag = replace(
            bag, received=received, partner=panel, former=dict([*former.items()][-_FORMER_KEPT:])
        )

    def _open(self, mail: Mail) -> None:
        call, train, line = mail.call, mail.train, self._line
        if train:
            self._port.send(
                EnterTrain(train.name, self.name, train.options(), train.speed, train.is_on_sight)
            )
        if call and line and call.kind == LEFT:
            line.dealings.depart(call.train, False, line.minute)
        elif call and line:
            fields = {name: value for name, value in vars(call).items() if name != "english"}
            text = Bilingual.of(call.english, call.text) if call.english else call.text
            line.hear(Message(**fields | {"text": text}))

    def _post(self, call: Call | None = None, train: Handover | None = None) -> None:
        number = self.bag.sent + 1
        self.bag = replace(self.bag, mail=(*self.bag.mail, Mail(number, call, train)), sent=number)

    def _misfit(self, letter: Letter) -> Text | None:
        own = self._section
        if letter.version != VERSION:
            text = say("{station} speaks version {version} of the link. Run the same release on both panels.")
        elif letter.working != own.working or bool(letter.block) != bool(self._block):
            text = say(
                'Line {line} has working = "{own}" here, but "{other}" at {station}. Give both the same.'
            )
        elif self._line and letter.priority == own.priority:
            text = (
                say("Both ends of line {line} have priority = true. Remove it here or at {station}.")
                if own.priority
                else say("Neither end of line {line} has priority = true. Add it here or at {station}.")
            )
        elif self._line and letter.one_way != _OTHER_WAY[own.one_way]:
            text = say(
                'The ends of line {line} disagree on one_way. It must be "in" at one and "out" at the other.'
            )
        else:
            return None
        return text.filled(
            line=self.name,
            station=letter.station,
            version=letter.version,
            own=own.working,
            other=letter.working,
        )
