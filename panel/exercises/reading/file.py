"""The keys of an exercise file. What its steps and conditions mean is checked in `compiler`."""

import re
import unicodedata
from datetime import time
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, WrapValidator, model_validator

from panel.scenario.steps import parse_duration
from state_machines.options import Id, OptionError, Options, Title, number_as_text
from state_machines.texts import say
from state_machines.timers import HOUR, MINUTE
from state_machines.unit import StepError
from wiring.errors import quoted

LONGEST = 4 * HOUR
TABLE_LIMIT, VARIANT_LIMIT, STEP_LIMIT = 100, 20, 500
NEVER = "never"


def _duration(value: Any) -> int:
    try:
        milliseconds = parse_duration(str(value))
    except StepError as error:
        raise OptionError(error.cause, error.remedy) from None
    if milliseconds > LONGEST:
        raise OptionError(
            say("{value} is beyond the limit of {hours} h.", value=quoted(value), hours=LONGEST // HOUR),
            say("Shorten it."),
        )
    return milliseconds


def _span(value: Any) -> tuple[int, int]:
    low, dots, high = str(value).partition("..")
    shortest, longest = _duration(low), _duration(high if dots else low)
    if shortest > longest:
        raise OptionError(
            say("{value} runs backwards.", value=quoted(value)), say('Write the shorter first: "20s..40s".')
        )
    return shortest, longest


def _duration_or_never(value: Any) -> int | None:
    return None if str(value).strip().lower() == NEVER else _duration(value)


def _time_of_day(value: Any) -> Any:
    if isinstance(value, time):
        return value
    if match := re.fullmatch(r"\s*([01]?[0-9]|2[0-3])[:.]([0-5][0-9])\s*", str(value)):
        return time(int(match[1]), int(match[2]))
    raise OptionError(
        say("{value} is not a time of day.", value=quoted(value)), say('Write it like "06:40".')
    )


def _lines(value: Any) -> Any:
    return value.split("\n") if isinstance(value, str) else value


def _in_both_languages(value: Any) -> Any:
    return {"en": value, "cs": value} if isinstance(value, str) else value


def _printable(text: str) -> str:
    """A word processor's soft hyphens and an emoji's joiners are let through."""
    if any(unicodedata.category(char) == "Cc" and not char.isspace() for char in text):
        raise OptionError(say("It holds a control character."), say("Write it as plain text."))
    return text


Prose = Annotated[str, Field(min_length=1, max_length=5000), AfterValidator(_printable)]
Line = Annotated[str, Field(min_length=1, max_length=1000)]
Duration = Annotated[int, BeforeValidator(_duration)]
Steps = Annotated[list[str], BeforeValidator(_lines)]
Value = Annotated[Title, WrapValidator(lambda value, check: value if value == "" else check(value))]
Points = Annotated[int, Field(ge=1, le=100)]


class Translations(Options):
    en: Prose | None = None
    cs: Prose | None = None

    @model_validator(mode="after")
    def _check_one_is_given(self) -> Self:
        if not (self.en or self.cs):
            raise OptionError(say("It has no text."), say('Write "text", or { cs = "text", en = "text" }.'))
        return self


Wording = Annotated[Translations, BeforeValidator(_in_both_languages)]


class EventTable(Options):
    id: Id | None = None
    when: Line | None = None
    delay: Annotated[tuple[int, int], BeforeValidator(_span)] = (0, 0)
    do: Steps = Field(default=[])
    caller: Wording | None = None
    says: Wording | None = None

    @model_validator(mode="after")
    def _check_call(self) -> Self:
        if bool(self.caller) != bool(self.says):
            raise OptionError(say("A call needs both 'caller' and 'says'."), say("Add the other."))
        return self


class _Deed(Options):
    """An act, or a state of things."""

    do: Line | None = None
    reach: Line | None = None
    text: Wording | None = None
    article: Title

    @model_validator(mode="after")
    def _check_deed(self) -> Self:
        if bool(self.do) == bool(self.reach):
            raise OptionError(
                say("It needs exactly one of 'do' and 'reach'."), say("Name an act, or a state.")
            )
        if self.reach and not self.text:
            raise OptionError(
                say("A state does not say what the right action is."), say("Add 'text'."), "reach"
            )
        return self


class DutyTable(_Deed):
    id: Id
    when: Line | None = None
    hold: Duration = 0
    within: Duration | None = None
    before: Line | None = None
    after: Line | None = None
    points: Points = 10
    essential: bool = False

    @model_validator(mode="after")
    def _check_hold(self) -> Self:
        if self.hold and not self.reach:
            raise OptionError(say("Only a state can be held."), say('Use reach = "P1.open pushed".'), "hold")
        return self


class ForbiddenTable(_Deed):
    id: Id
    text: Wording
    during: Line | None = Field(default=None, alias="while")
    unsafe: bool = False
    points: Points = 25


class ExerciseFile(Options):
    format: int
    station: Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_printable)]
    title: Wording
    briefing: Wording
    level: Annotated[int, Field(ge=1, le=3)] = 1
    modelled_on: Title | None = None
    clock: Annotated[time, BeforeValidator(_time_of_day)] = time(6, 0)
    limit: Annotated[Duration, Field(ge=1)] = 15 * MINUTE
    pass_mark: Annotated[int, Field(ge=1, le=100)] = 80
    repair_time: Annotated[int | None, BeforeValidator(_duration_or_never)] = 3 * MINUTE
    setup: Steps = Field(default=[])
    allowed: Steps = Field(default=[])
    solution: Steps | None = None
    judge: bool | None = None
    name_signs: bool = False
    work_lines: bool = True
    linked: list[Id] = Field(default=[], max_length=TABLE_LIMIT)  # lines to other desks of a class
    works_order: list[Id] = Field(default=[], max_length=TABLE_LIMIT)
    variant: list[dict[str, Annotated[Value, BeforeValidator(number_as_text)]]] = Field(
        default=[], max_length=VARIANT_LIMIT
    )
    event: list[EventTable] = Field(default=[], max_length=TABLE_LIMIT)
    duty: list[DutyTable] = Field(default=[], max_length=TABLE_LIMIT)
    forbidden: list[ForbiddenTable] = Field(default=[], max_length=TABLE_LIMIT)

    @property
    def has_judges_duties(self) -> bool:
        return bool(self.judge) or not self.duty

    @model_validator(mode="after")
    def _check_duties(self) -> Self:
        if self.judge is False and not self.duty:
            raise OptionError(
                say("With no judge and no [[duty]], nothing is graded."), say("Remove this line."), "judge"
            )
        if self.name_signs and not self.has_judges_duties:
            raise OptionError(
                say("Naming the sign is one of the judge's duties."), say("Add judge = true."), "name_signs"
            )
        return self

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        lists = (self.setup, self.allowed, self.solution or [], *(event.do for event in self.event))
        if sum(bool(line) for lines in lists for line in lines) > STEP_LIMIT:
            raise OptionError(
                say("It has more than the limit of {steps} steps.", steps=STEP_LIMIT),
                say("Split the exercise."),
            )
        return self
