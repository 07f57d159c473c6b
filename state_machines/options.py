"""Building blocks for the options that users write in files: strict about types, lenient about spelling."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from state_machines.texts import Text, say

Rules = Literal[2014, 2024]
RESERVED_IDS = frozenset({"vnpn", "panel", "field", "office", "exercise"})


class Options(BaseModel):
    model_config = ConfigDict(
        strict=True,
        extra="forbid",
        frozen=True,
        str_strip_whitespace=True,
        allow_inf_nan=False,
        defer_build=True,
    )


class OptionError(ValueError):
    """Raised by a validator. `path` leads from the validated table to the key at fault."""

    def __init__(self, cause: Text, remedy: Text, *path: str | int) -> None:
        super().__init__(cause)
        self.cause = cause
        self.remedy = remedy
        self.path = path


def _checked_id(text: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,31}", text):
        raise OptionError(
            say("{text} cannot be an id.", text=repr(text)),
            say("Use up to 32 letters, digits, '_' and '-', with no dot or space."),
        )
    if text in RESERVED_IDS:
        raise OptionError(say("The id '{text}' is the panel's own.", text=text), say("Choose another."))
    return text


def _one_line(text: str) -> str:
    if re.search("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]", text):
        raise OptionError(
            say("It holds a line break or a control character."), say("Write it as one line of text.")
        )
    return text


def _lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def number_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def listed(value: Any) -> Any:
    """One name may stand for a list of one."""
    return [value] if isinstance(value, str) or type(value) is int else value


def _decimal_comma(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"\s*-?\d+([.,]\d+)?\s*", value):
        return float(value.replace(",", "."))
    return value


AnyCase = BeforeValidator(_lower_case)
Id = Annotated[str, AfterValidator(_checked_id)]
Title = Annotated[str, Field(min_length=1, max_length=120), AfterValidator(_one_line)]
Kilometre = Annotated[float, Field(ge=-1000, le=10_000), BeforeValidator(_decimal_comma)]
Seconds = Annotated[float, Field(ge=0, le=86_400)]
PositiveSeconds = Annotated[float, Field(ge=0.001, le=86_400)]
