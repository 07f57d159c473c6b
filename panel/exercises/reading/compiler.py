"""Turns an exercise file's lines into a script. Every complaint names the line and the key."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from panel.exercises.reading.conditions import ALWAYS, NEVER, Condition, ConditionReader, parts
from panel.exercises.reading.file import DutyTable, EventTable, ExerciseFile, ForbiddenTable, Translations
from panel.exercises.reading.script import Ban, Duty, Script, StagedEvent, without_text
from panel.exercises.wording import instruction
from panel.i18n.text import Bilingual, reworded
from panel.office.acts import OFFICE, IncomingCall, OfficeAct, as_word, is_dispatchers
from panel.office.directory import equipment_of
from panel.office.unit import Office
from panel.scenario.steps import Act, StepReader, Wait, split_words
from state_machines.elements import PUSHED
from state_machines.events import Event, Set
from state_machines.options import OptionError
from state_machines.texts import Text, say
from state_machines.timers import HOUR
from state_machines.unit import StepError
from wiring.errors import quoted, suggest
from wiring.toml_lines import KeyPath

LONGEST_LEAD_IN = 24 * HOUR
_TEXT_OF = {"handover": ["someone"], "log note": ["something"]}  # a duty need not spell out free text
# Nor a time, by the verb and the number of words.
_LEFT_OUT = {("offer", 3): ["0:00"], ("predict", 3): ["0:00"], ("note", 2): ["something"]}
Parsed = TypeVar("Parsed")


class Compiler:
    """`office` is that of an unpowered station. Raises `OptionError`."""

    def __init__(self, file: ExerciseFile, variant: Mapping[str, str], office: Office) -> None:
        self._file = file
        self._variant = variant
        self._directory = office.directory
        self._catalogue = office.world.station.catalogue
        self._steps: StepReader = office.world.reader
        self._trains: set[str] = set()  # filled as the staged steps are read, before any condition
        self._conditions = ConditionReader(self._steps, self._directory, _ids(file), self._trains)

    def compile(self) -> Script:
        file = self._file
        setup = self._each(file.setup, self._act_or_wait, "setup")
        staged = [self._each(each.do, self._act, "event", n, "do") for n, each in enumerate(file.event)]
        duties = tuple(self._duty(each, ("duty", n)) for n, each in enumerate(file.duty))
        solution = self._each(file.solution or [], self._solution_step, "solution")
        script = Script(
            briefing=self._text(file.briefing, "briefing", keeps_paragraphs=True),
            setup=tuple(setup),
            events=tuple(self._event(each, staged[n], ("event", n)) for n, each in enumerate(file.event)),
            duties=duties,
            bans=tuple(self._ban(each, ("forbidden", n)) for n, each in enumerate(file.forbidden)),
            allowed=frozenset(
                act for acts in self._each(file.allowed, self._deeds, "allowed") for act in acts
            ),
            solution=tuple(solution) if solution else None,
            has_judges_duties=file.has_judges_duties,
            name_signs=file.name_signs,
            works_order=frozenset(self._works_order(duties)),
        )
        if script.lead_in > LONGEST_LEAD_IN:
            raise OptionError(
                say("It waits beyond the limit of {hours} h.", hours=LONGEST_LEAD_IN // HOUR),
                say("Wait less."),
                "setup",
            )
        return script

    def _works_order(self, duties: Sequence[Duty]) -> Iterator[str]:
        """A duty that only DKNP can do is an order too: files older than the key have no other."""
        buttons = {
            each.id: equipment_of(each)
            for each in self._directory.guarded.values()
            if each.role.endswith(".quiet")
        }
        for number, name in enumerate(self._file.works_order):
            if name not in buttons.values():
                cause = say("There is no crossing {name} with DKNP.", name=quoted(name))
                raise OptionError(
                    cause, suggest(name, set(buttons.values()), say("Remove it.")), "works_order", number
                )
            yield name
        for acts in () if self._file.judge else (duty.named_acts for duty in duties):
            yield from (name for button, name in buttons.items() if acts == {Set(button, PUSHED)})

    def _event(self, table: EventTable, acts: Sequence[Act], key: KeyPath) -> StagedEvent:
        events = [event for act in acts for event in act.events]
        if table.caller and table.says:
            caller, says = self._text(table.caller, *key, "caller"), self._text(table.says, *key, "says")
            events.append(IncomingCall(OFFICE, caller, says))
        return StagedEvent(
            table.id, self._condition(table.when, ALWAYS, *key, "when"), table.delay, (*events,)
        )

    def _duty(self, table: DutyTable, key: KeyPath) -> Duty:
        acts = self._read(table.do, self._deeds, *key, "do") if table.do else []
        return Duty(
            id=table.id,
            text=self._text(table.text, *key, "text") if table.text else self._instruction(acts[0]),
            article=table.article,
            when=self._condition(table.when, ALWAYS, *key, "when"),
            acts=tuple(acts),
            reach=self._condition(table.reach, NEVER, *key, "reach"),
            hold=table.hold,
            within=table.within,
            before=self._condition(table.before, NEVER, *key, "before"),
            after=self._condition(table.after, ALWAYS, *key, "after"),
            points=table.points,
            is_essential=table.essential,
        )

    def _ban(self, table: ForbiddenTable, key: KeyPath) -> Ban:
        return Ban(
            id=table.id,
            text=self._text(table.text, *key, "text"),
            article=table.article,
            acts=frozenset(self._read(table.do, self._deeds, *key, "do") if table.do else ()),
            reach=self._condition(table.reach, NEVER, *key, "reach"),
            during=self._condition(table.during, ALWAYS, *key, "while"),
            is_unsafe=table.unsafe,
            points=table.points,
        )

    def _instruction(self, act: Event) -> str:
        return instruction(act, self._catalogue, self._directory)

    def _condition(self, line: str | None, otherwise: Condition, *key: str | int) -> Condition:
        return self._read(line, self._conditions.parse, *key) if line else otherwise

    def _text(self, wording: Translations, *key: str | int, keeps_paragraphs: bool = False) -> Text:
        def tidy(text: str) -> str:
            paragraphs = re.split(r"\n\s*\n", text) if keeps_paragraphs else [text]
            return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)

        return reworded(text_of(wording), lambda text: self._read(text, tidy, *key))

    def _each(self, lines: Sequence[str], parse: Callable[[str], Parsed], *key: str | int) -> list[Parsed]:
        """A line that its variant leaves empty is no step."""
        steps = (
            (n, line)
            for n, line in enumerate(lines)
            if _has_words(line) and self._read(line, _has_words, *key, n)
        )
        return [self._read(line, parse, *key, n) for n, line in steps]

    def _read(self, line: str, parse: Callable[[str], Parsed], *key: str | int) -> Parsed:
        try:
            return parse(re.sub(r"\{\{(\w+)\}\}|\{(\w+)\}", self._value_of, line))
        except StepError as error:
            raise OptionError(error.cause, error.remedy, *key) from None

    def _value_of(self, placeholder: re.Match[str]) -> str:
        if doubled := placeholder[1]:  # the braces themselves
            return f"{{{self._variant.get(doubled, doubled)}}}"
        if (name := placeholder[2]) not in self._variant:
            remedy = suggest(name, self._variant, say("Give it a value in every [[variant]]."))
            raise StepError(
                say("A variant has no value for {placeholder}.", placeholder=quoted(placeholder[0])), remedy
            )
        return self._variant[name]

    def _act_or_wait(self, line: str) -> Act | Wait:
        step = self._steps.parse(line)
        if not isinstance(step, Act | Wait):
            raise StepError(say("{step} does nothing here.", step=quoted(line.strip())), say("Remove it."))
        if (words := split_words(line))[0].lower() == "train":
            self._trains.add(words[1])
        return step

    def _act(self, line: str) -> Act:
        step = self._act_or_wait(line)
        if isinstance(step, Wait):
            raise StepError(say("'wait' cannot stand here."), say("Use an event with 'when' and 'delay'."))
        return step

    def _dispatchers(self, act: Act, line: str) -> Act:
        if not act.events or not all(is_dispatchers(event, self._catalogue) for event in act.events):
            raise StepError(
                say("A dispatcher cannot do {step}.", step=quoted(line.strip())),
                say("Stage it in an [[event]]."),
            )
        return act

    def _deeds(self, line: str) -> list[Event]:
        """Alternatives parted by `or`. Of a tap, the press is what counts."""
        deeds = []
        for words in parts(split_words(line), "or"):
            verb = words[0].lower() if words else ""
            left_out = _TEXT_OF.get(" ".join(words).lower()) or _LEFT_OUT.get((verb, len(words)), [])
            step = " ".join(map(as_word, [*words, *left_out]))
            deed = self._dispatchers(self._act(step), step).events[0]
            if isinstance(deed, OfficeAct) and deed.form.startswith("radio") and deed.party:
                self._conditions.parse(f"train {as_word(deed.party)} standing")  # refuses an unknown train
            deeds.append(without_text(deed))
        return deeds

    def _solution_step(self, line: str) -> Act | Wait | Condition:
        verb, *rest = split_words(line) or [""]
        if verb.lower() == "until":
            return self._conditions.parse(" ".join(map(as_word, rest)))
        step = self._act_or_wait(line)
        return self._dispatchers(step, line) if isinstance(step, Act) else step


def escaped(text: str) -> str:
    """So that no word in braces is taken for a variant's value."""
    return re.sub(r"\{(\w+)\}", r"{{\1}}", text)


def unescaped(text: str) -> str:
    return re.sub(r"\{\{(\w+)\}\}", r"{\1}", text)


def _has_words(line: str) -> bool:
    return bool(line.partition("#")[0].strip(" \t\xa0\u200b"))


def text_of(wording: Translations) -> Text:
    """A text given in one language serves for both."""
    return Bilingual.of(wording.en or wording.cs or "", wording.cs or wording.en or "")


def _ids(file: ExerciseFile) -> list[str]:
    """Those that a condition can name."""
    seen: set[str] = set()
    for name, key in _named_tables(file):
        if name in seen or name.lower() in ("and", "or", "not"):
            raise OptionError(say("The id '{name}' is taken.", name=name), say("Give each its own id."), *key)
        seen.add(name)
    return sorted(seen - {table.id for table in file.forbidden})


def _named_tables(file: ExerciseFile) -> Iterator[tuple[str, KeyPath]]:
    for table in ("event", "duty", "forbidden"):
        yield from ((each.id, (table, n, "id")) for n, each in enumerate(getattr(file, table)) if each.id)
