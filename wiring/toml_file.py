"""Reads a TOML file into a model. Every complaint names the line, the key, the cause and the remedy."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from state_machines.texts import Text, say
from wiring.errors import BadInputError, quoted
from wiring.text_file import MIB, read_text
from wiring.toml_complaints import explain_syntax, explain_value
from wiring.toml_lines import KeyPath, key_lines, line_of

SIZE_LIMIT = 1 * MIB
Model = TypeVar("Model", bound=BaseModel)


class TomlFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = read_text(path, SIZE_LIMIT)
        self.data = self._parse()

    def validate(self, model: type[Model], newest_format: int = 1) -> Model:
        """Validates `data`, which the caller may have normalised first."""
        if complaint := format_complaint(self.data, newest_format):
            raise self.error(["format"], *complaint)
        try:
            return model.model_validate(self.data)
        except ValidationError as invalid:
            # A misspelt key is also a missing one; the misspelling is the cause.
            first = min(invalid.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
            raise self.error(*explain_value(model, first)) from None

    def error(self, key: Sequence[str | int], cause: Text, remedy: Text) -> BadInputError:
        return BadInputError(self.place(key), cause, remedy)

    def place(self, key: Sequence[str | int]) -> str:
        """Like `station.toml:7: crossing[2].type`; tables of a list count from 1, as people do."""
        return place_in(self.path, line_of(key_lines(self.text), key), key)

    def _parse(self) -> dict[str, Any]:
        try:
            try:
                return tomllib.loads(self.text)
            except tomllib.TOMLDecodeError:
                self.text = with_plain_spaces(self.text)
                return tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            line, cause, remedy = explain_syntax(self.text, str(error))
            raise BadInputError(f"{self.path}:{line}", cause, remedy) from None
        except (RecursionError, ValueError):
            raise BadInputError(
                str(self.path),
                say("It holds a number too long or brackets too deep to read."),
                say("Simplify it."),
            ) from None


def with_plain_spaces(text: str) -> str:
    """Text pasted from a web page or a word processor is spaced with these."""
    return re.sub("[\xa0\u2000-\u200b\u202f\u3000]", " ", text)


def format_complaint(data: Mapping[str, Any], newest: int = 1) -> tuple[Text, Text] | None:
    """The cause and the remedy, if the key `format` is wrong."""
    found = data.get("format")
    if found is None:
        if "format" not in map(str.lower, data):
            return say("This key is missing."), say("Start the file with: format = {newest}", newest=newest)
    elif type(found) is not int or found < 1:
        cause = say("{found} is not a format number.", found=quoted(found))
        return cause, say("Write: format = {newest}", newest=newest)
    elif found > newest:
        cause = say(
            "Format {found} is newer than this program, which reads format {newest}.",
            found=found,
            newest=newest,
        )
        return cause, say("Upgrade relay-panel.")
    return None


def place_in(path: Path, line: int | None, key: Sequence[str | int]) -> str:
    return f"{path}{f':{line}' if line else ''}{f': {dotted(tuple(key))}' if key else ''}"


def dotted(key: KeyPath) -> str:
    parts = (
        f"[{part + 1}]" if isinstance(part, int) else f".{part if part.isprintable() else quoted(part)}"
        for part in key
    )
    return "".join(parts).removeprefix(".")
