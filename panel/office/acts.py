"""What a dispatcher does in the office, from a step's words and back."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from panel.office.directory import Directory, addressee, party_name
from panel.office.forms import FIELDS, FORMS, GROUPS, SIGN_KEY, TEXT_LIMIT, Field, Form
from panel.scenario.steps import parse_duration
from state_machines.elements import Catalogue, Kind, Site
from state_machines.events import Command, CutSeal, Event, Set, SetTogether
from state_machines.texts import Text, joined, say
from state_machines.unit import StepError
from wiring.errors import quoted, suggest

OFFICE = "office"
_LAST_WORDS = ("[REMARK]", "[REASON]")  # which may be left out


@dataclass(frozen=True)
class DispatchersCommand(Command):
    """A command that a student may give."""


@dataclass(frozen=True)
class OfficeAct(DispatchersCommand):
    form: str
    party: str = ""
    subject: str = ""
    text: str = ""
    sign: str = ""  # the letter of a crossing's failure

    @property
    def matter(self) -> str:
        """What a call or an entry is about: failure, defect, overrun and so on."""
        return self.form.partition("_")[2]

    def as_step(self) -> str:
        form = FORMS[self.form]
        return " ".join(filter(None, (self._word(FIELDS[w]) if w in FIELDS else w for w in form.words)))

    def _word(self, field: Field) -> str:
        value: str = getattr(self, field.slot)
        return value and (SIGN_KEY + value if field.slot == "sign" else as_word(value))

    def instruction(self, directory: Directory) -> Text:
        subject = directory.name_of(self.subject) if self.subject else ""
        template = FORMS[self.form].instruction
        if self.form == "ask_clear":
            return template.filled(place=directory.place_of(self.subject))
        return template.filled(party=self.party, to_party=addressee(self.party), subject=subject)

    def description(self, directory: Directory) -> Text:
        """The form that was used, with what was chosen in it."""
        form = FORMS[self.form]
        subject = [directory.name_of(self.subject)] if self.subject else []
        sign = [directory.sign_in_words(self.subject, self.sign)] if self.sign else []
        party = [party_name(self.party)] if self.party else []
        return joined([GROUPS[form.group], form.title, *subject, *sign, *party], " › ")


@dataclass(frozen=True)
class Repair(Command):
    """The maintainer finishes the work now. It is staged, and no act of the dispatcher."""

    equipment: str

    def as_step(self) -> str:
        return f"maintainer {self.equipment}"


@dataclass(frozen=True)
class Danger(Command):
    """Something blocks the road at a crossing, or no longer does. It is staged, and someone reports it."""

    crossing: str
    begins: bool
    lasts: int = 0  # milliseconds, if it ends by itself

    def as_step(self) -> str:
        word = f"{self.lasts}ms" if self.lasts else "on" if self.begins else "off"
        return f"danger {self.crossing} {word}"


@dataclass(frozen=True)
class IncomingCall(Command):
    """Only an exercise's director gives it, so it is never recorded and has no step."""

    caller: str
    text: str


def is_dispatchers(event: Event, catalogue: Catalogue) -> bool:
    """Whether a dispatcher can do it from the office, as opposed to faults, repairs and trains."""
    match event:
        case Set(name) | CutSeal(name):
            return catalogue[name].kind is Kind.BUTTON and catalogue[name].site is Site.DESK
        case SetTogether(changes):
            return all(is_dispatchers(change, catalogue) for change in changes)
        case Command("routes.reminders"):
            return True  # hanging a tag
    return isinstance(event, DispatchersCommand)


def as_word(text: str) -> str:
    """The spelling from which a scenario line gives back exactly this text."""
    if re.fullmatch(r"[\w.-]+", text):
        return text
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def parse_act(directory: Directory, verb: str, arguments: Sequence[str]) -> list[Event]:
    words = [verb, *arguments]
    forms = [form for form in FORMS.values() if form.words[0] == verb]
    alike = [form for form in forms if _has_keywords(form, words)]
    for form in alike:
        names = _words_given(form, words)
        if len(words) == len(names) or (len(words) == len(names) - 1 and names[-1] in _LAST_WORDS):
            values: dict[str, str] = {}
            for name, word in zip(names, words, strict=False):
                if name == "[SIGN]":
                    values["sign"] = _sign(word, directory)
                elif name in FIELDS:
                    values[FIELDS[name].slot] = _value(FIELDS[name], word, directory)
            return [OfficeAct(OFFICE, form.id, **values)]
    usages = "; ".join(form.usage.replace("[SIGN]", f"[{SIGN_KEY}LETTER]") for form in alike or forms)
    remedy = [say("Write: {forms}.", forms=usages)]
    if re.search("TEXT|NAME|REMARK|REASON", usages):
        remedy.append(say('Put text with spaces in "quotes".'))
    raise StepError(
        say("{words} is not a form of '{verb}'.", words=quoted(" ".join(words)), verb=verb), joined(remedy)
    )


def parse_repair(directory: Directory, arguments: Sequence[str]) -> list[Event]:
    if len(arguments) != 1:
        raise StepError(
            say("'maintainer' takes one word."), say("Write: {form}", form="maintainer EQUIPMENT")
        )
    return [Repair(OFFICE, _value(FIELDS["EQUIPMENT"], arguments[0], directory))]


def parse_danger(directory: Directory, arguments: Sequence[str]) -> list[Event]:
    word = arguments[-1].lower() if arguments else ""
    if len(arguments) != 2 or not (word in ("on", "off") or word[:1].isdigit()):
        raise StepError(
            say("'danger' takes a crossing, and then on, off or a duration."),
            say("Write: {form}", form="danger CROSSING on|off|3min"),
        )
    lasts = 0 if word in ("on", "off") else max(1, parse_duration(word))
    return [Danger(OFFICE, _value(FIELDS["CROSSING"], arguments[0], directory), word != "off", lasts)]


def _words_given(form: Form, words: Sequence[str]) -> list[str]:
    """The form's words, less the sign if none is named. A remark may begin as a sign does."""
    place = form.words.index("[SIGN]") if "[SIGN]" in form.words else len(words)
    is_named = place < len(words) and re.fullmatch(rf"{SIGN_KEY}\w?", words[place], re.IGNORECASE)
    return [name for name in form.words if is_named or name != "[SIGN]"]


def _sign(word: str, directory: Directory) -> str:
    letter, signs = word.lower().removeprefix(SIGN_KEY), directory.signs
    if not signs:
        raise StepError(say("Only a crossing's failure has a sign."), say("Leave the sign out."))
    if letter not in signs:
        raise StepError(say("{word} is not a choice here.", word=quoted(word)), suggest("", signs))
    return letter


def _has_keywords(form: Form, words: Sequence[str]) -> bool:
    keywords = ((place, word) for place, word in enumerate(form.words) if word not in FIELDS)
    return all(place < len(words) and words[place].lower() == word for place, word in keywords)


def _value(field: Field, word: str, directory: Directory) -> str:
    if field.type != "choice":
        return one_line(word, field.is_optional)
    choices = field.choices(directory)
    if field is FIELDS["EQUIPMENT"]:
        word = directory.leaders.get(word, word)
    alike = [choice for choice in choices if choice.casefold() == word.casefold()]
    if word in choices or len(alike) == 1:
        return word if word in choices else alike[0]
    raise StepError(say("{word} is not a choice here.", word=quoted(word)), suggest(word, choices))


def one_line(word: str, is_optional: bool) -> str:
    """As a saved scenario would give it back: composed, and with plain single spaces."""
    text = " ".join(unicodedata.normalize("NFC", word).split())
    if not text.isprintable():
        raise StepError(
            say("The text holds a control character."), say("Write it as one line of plain text.")
        )
    if len(text) > TEXT_LIMIT:
        raise StepError(
            say("The text is longer than the limit of {limit} characters.", limit=TEXT_LIMIT),
            say("Shorten it."),
        )
    if not text and not is_optional:
        raise StepError(say("The text is empty."), say("Write something between the quotes."))
    return text
