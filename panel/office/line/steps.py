"""The steps of working a line, as one table. The parser and the browser's composer read it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from panel.office import message as kinds
from panel.office.acts import DispatchersCommand, as_word, one_line
from panel.office.message import Message, clock
from state_machines.events import Command, Event
from state_machines.texts import Phrase, Text, joined, say
from state_machines.unit import StepError
from wiring.errors import quoted, suggest

LINES = "office.lines"
ASK_COMPLETE, NOTE = "ask_complete", "note"
# The roles of the buttons whose new readings a note takes in.
NOTED_COUNTERS = ("signal.calling_on", "throat.calling_on", "line.block_reset")
MANUAL, AUTO, SEND = "manual", "auto", "send"
TRAIN_NAME = r"\w[\w-]{0,31}"


class LineForm(NamedTuple):
    kind: str
    usage: str  # a word in capitals is a field, and one in brackets may be left out
    title: Text
    instruction: Phrase  # how a duty or a finding names it

    @property
    def words(self) -> list[str]:
        return self.usage.split()


# fmt: off
FORMS = (
    LineForm(kinds.OFFER, "offer LINE TRAIN TIME [pass]", say("Offer a train"),
             say("Offer train {train} to {neighbour}.")),
    LineForm(kinds.ACCEPT, "accept LINE TRAIN", say("Accept a train"),
             say("Accept train {train} from {neighbour}.")),
    LineForm(kinds.REFUSE, "refuse LINE TRAIN [TEXT]", say("Refuse a train"),
             say("Refuse train {train} from {neighbour}.")),
    LineForm(kinds.INVITE, "invite LINE TRAIN", say("Invite a new offer"),
             say("Invite {neighbour} to offer train {train} again.")),
    LineForm(kinds.PREDICT, "predict LINE TRAIN TIME [pass]", say("Predict a departure"),
             say("Predict the departure of train {train} to {neighbour}.")),
    LineForm(kinds.CONFIRM, "confirm LINE TRAIN", say("Confirm a prediction"),
             say("Confirm the predicted departure of train {train} from {neighbour}.")),
    LineForm(kinds.WITHDRAW, "withdraw LINE TRAIN [TEXT]", say("Withdraw a train"),
             say("Tell {neighbour} that train {train} will not leave.")),
    LineForm(kinds.DEPARTED, "departed LINE TRAIN", say("Report the actual departure"),
             say("Tell {neighbour} when train {train} left.")),
    LineForm(kinds.ARRIVED, "arrived LINE TRAIN", say("Give the odhláška"),
             say("Give {neighbour} the odhláška for train {train}.")),
    LineForm(kinds.ARRIVED, "arrived LINE TRAIN offer OFFERED TIME "
                            "[pass]", say("Give the odhláška, and offer"),
             say("Give {neighbour} the odhláška for train {train}, and offer train {offered}.")),
    LineForm(kinds.ASK_ARRIVED, "ask arrived LINE TRAIN", say("Ask whether a train has arrived"),
             say("Ask {neighbour} whether train {train} has arrived.")),
    LineForm(kinds.OCCUPIED, "occupied LINE", say("Answer that the line is occupied"),
             say("Tell {neighbour} that the line is occupied.")),
    LineForm(ASK_COMPLETE, "ask complete TRAIN", say("Ask whether a train is complete"),
             say("Ask whether train {train} is complete.")),
    LineForm(kinds.ASK_TRAIN, "ask train LINE", say("Ask which train is on the line"),
             say("Ask {neighbour} which train is on the line.")),
    LineForm(kinds.ASK_LAST, "ask last LINE", say("Ask which train ran last"),
             say("Agree with {neighbour} which train ran last.")),
    LineForm(kinds.LAST, "last LINE", say("Say which train ran last"),
             say("Tell {neighbour} which train ran last.")),
    LineForm(kinds.ASK_CONSENT, "ask consent LINE", say("Ask for the consent"),
             say("Ask {neighbour} for the consent.")),
    LineForm(kinds.ASK_LAMPS, "ask lamps LINE", say("Ask what the neighbour's lamps show"),
             say("Ask {neighbour} what the lamps of the block show there.")),
    LineForm(kinds.LAMPS, "lamps LINE", say("Say what our lamps show"),
             say("Tell {neighbour} what the lamps of the block show here.")),
    LineForm(kinds.ASK_RESET, "ask reset LINE", say("Ask to put the block back together"),
             say("Ask {neighbour} to put the block back with you.")),
    LineForm(kinds.TO_TELEPHONE, "working LINE telephone", say("Introduce telephone working"),
             say("Introduce telephone working with {neighbour}.")),
    LineForm(kinds.TO_BLOCK, "working LINE block", say("Go back to the block"),
             say("Go back to the block with {neighbour}.")),
    LineForm(kinds.TELL, "tell LINE TEXT", say("Say something else"), say("Speak to {neighbour}.")),
    LineForm(NOTE, "note TRAIN TEXT", say("Write a note in the train register"),
             say("Write a note on train {train} in the train register.")),
)
# fmt: on
# Those that mean nothing on a line with no block.
OF_A_BLOCK = (kinds.ASK_CONSENT, kinds.ASK_LAMPS, kinds.LAMPS, kinds.ASK_RESET, kinds.TO_BLOCK)
VERBS = tuple(dict.fromkeys(form.words[0] for form in FORMS))
_SLOTS = {"TRAIN": "train", "OFFERED": "offered", "TEXT": "text", "[TEXT]": "text"}


def form_of(message: Message) -> LineForm:
    fitting = (each for each in FORMS if each.kind == message.kind)
    return next(each for each in fitting if ("OFFERED" in each.words) == bool(message.offered))


def _words_of(line: str, message: Message) -> list[str]:
    values = {
        name: as_word(text) if (text := getattr(message, slot)) else "" for name, slot in _SLOTS.items()
    }
    values |= {"LINE": line, "TIME": clock(message.time or 0), "[pass]": "pass" if message.passes else ""}
    return [word for name in form_of(message).words if (word := values.get(name, name))]


@dataclass(frozen=True)
class LineAct(DispatchersCommand):
    line: str  # empty for an act that concerns only a train
    message: Message

    def as_step(self) -> str:
        return " ".join(_words_of(self.line, self.message))

    def instruction(self, neighbour: str) -> Text:
        message = self.message
        return form_of(message).instruction.filled(
            train=message.train, offered=message.offered, neighbour=neighbour
        )


@dataclass(frozen=True)
class ForNeighbour(Command):
    """An instructor speaks or acts for the simulated neighbour."""

    line: str
    message: Message

    def as_step(self) -> str:
        message = self.message
        is_spoken = message.kind not in (MANUAL, AUTO, SEND)
        words = _words_of("", message) if is_spoken else filter(None, [message.kind, message.train])
        return " ".join(["neighbour", self.line, *words])


class LineSteps:
    def __init__(self, worked: Collection[str], with_block: Collection[str], linked: Collection[str]) -> None:
        self._worked, self._with_block, self._linked = worked, with_block, linked

    def act(self, verb: str, arguments: Sequence[str]) -> list[Event]:
        return [LineAct(LINES, *self._read([verb, *arguments], FORMS))]

    def for_neighbour(self, arguments: Sequence[str]) -> list[Event]:
        if len(arguments) < 2:
            raise _misfit(
                ["neighbour", *arguments], ["neighbour LINE manual|auto|send TRAIN|offer TRAIN TIME|..."]
            )
        line, words = self._line(arguments[0]), [arguments[1].lower(), *arguments[2:]]
        if line in self._linked:
            cause = say("Line {line} is linked, so it has no simulated neighbour.", line=line)
            raise StepError(cause, say("Do it at the other panel."))
        if words in ([MANUAL], [AUTO]) or (words[0] == SEND and len(words) == 2):
            return [ForNeighbour(LINES, line, Message(words[0], _train(words[1]) if words[1:] else ""))]
        forms = [
            each._replace(usage=each.usage.replace(" LINE", "")) for each in FORMS if "LINE" in each.words
        ]
        if not any(form.words[0] == words[0] for form in forms):
            verbs = [MANUAL, AUTO, f"{SEND} TRAIN", *dict.fromkeys(form.words[0] for form in forms)]
            raise StepError(say("The neighbour cannot {word}.", word=quoted(words[0])), suggest("", verbs))
        return [ForNeighbour(LINES, *self._read(words, forms, line))]

    def _read(self, words: Sequence[str], forms: Sequence[LineForm], line: str = "") -> tuple[str, Message]:
        alike = [form for form in forms if form.words[0] == words[0]]
        form = next((each for each in alike if _fits(each, words)), None)
        if form is None:
            near = [each for each in alike if each.words[1:2] == [word.lower() for word in words[1:2]]]
            raise _misfit(words, [each.usage for each in near or alike])
        given = dict(zip(form.words, words, strict=False))
        line = self._line(given["LINE"]) if "LINE" in given else line
        if form.kind in OF_A_BLOCK and line not in self._with_block:
            raise StepError(
                say("Line {line} has no block.", line=line), say("It is always worked by telephone.")
            )
        return line, Message(
            form.kind,
            train=_train(given["TRAIN"]) if "TRAIN" in given else "",
            time=_minute(given["TIME"]) if "TIME" in given else None,
            passes="[pass]" in given,
            offered=_train(given["OFFERED"]) if "OFFERED" in given else "",
            text=one_line(given.get("TEXT") or given.get("[TEXT]", ""), is_optional="TEXT" not in given),
        )

    def _line(self, word: str) -> str:
        alike = [name for name in self._worked if name.casefold() == word.casefold()]
        if word in self._worked or len(alike) == 1:
            return word if word in self._worked else alike[0]
        raise StepError(
            say("{word} is no line that is worked.", word=quoted(word)), suggest(word, self._worked)
        )


def _fits(form: LineForm, words: Sequence[str]) -> bool:
    names = form.words
    if not len(names) - names[-1].startswith("[") <= len(words) <= len(names):
        return False
    return all(
        name.isupper() or name.strip("[]") == word.lower() for name, word in zip(names, words, strict=False)
    )


def _misfit(words: Sequence[str], usages: Sequence[str]) -> StepError:
    written = "; ".join(usages).replace("TIME", "H:MM").replace("OFFERED", "TRAIN")
    remedy = [say("Write: {forms}.", forms=written)]
    if "TEXT" in written:
        remedy.append(say('Put text with spaces in "quotes".'))
    cause = say("{words} is not a form of '{verb}'.", words=quoted(" ".join(words)), verb=words[0])
    return StepError(cause, joined(remedy))


def _train(word: str) -> str:
    if not re.fullmatch(TRAIN_NAME, word):
        cause = say("{word} cannot name a train.", word=quoted(word))
        raise StepError(cause, say("Use one word of up to 32 letters and digits."))
    return word


def _minute(word: str) -> int:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])", word)
    if not match:
        raise StepError(say("{value} is not a time of day.", value=quoted(word)), say("Write it like 6:40."))
    return int(match[1]) * 60 + int(match[2])
