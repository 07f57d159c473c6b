"""Puts what `tomllib` and pydantic object to into a cause and a remedy that a teacher can act on."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from state_machines.options import OptionError
from state_machines.texts import Text, joined, say, say_counted
from wiring.errors import quoted, suggest
from wiring.toml_lines import KeyPath

_SYNTAX_SLIPS = (
    (r"""^(?:"[^"]*"|[^#"'])*(?:[„“”‚‘’]|"[^"]*[„“”][^"]*$)""",
     say("It has curly quotes, as a word processor writes them."), say('Use straight quotes: "like this".')),
    (r"=\s*-?\d+,\d+\s*(#|$)",
     say("A number has a decimal comma."), say("Write it with a point, as in 12.345.")),
    (r"(?i)=\s*(true|false|on|off|yes|no|ano|ne)\s*(#|$)",
     say("A yes-or-no value is misspelt."), say("Write true or false, in small letters.")),
    (r"=\s*[^\W\d][^\"'=]*$",
     say("Text stands without quotes."), say('Put it in straight quotes: "like this".')),
)  # fmt: skip
_EXPECTED = {
    "bool_type": say("Write true or false, without quotes."),
    "int_type": say("Write a whole number, without quotes."),
    "float_type": say("Write a number, without quotes."),
    "finite_number": say("Write an ordinary number."),
    "string_type": say("Write text in quotes."),
    "list_type": say("Write a list in [square brackets], or tables headed with [[double brackets]]."),
    "dict_type": say("Write a table."),
    "model_type": say(
        "Write a table, headed with [single brackets] or written in {left}braces{right}.", left="{", right="}"
    ),
}
_BOUNDS = {
    "greater_than": say("It should be greater than {limit}."),
    "greater_than_equal": say("It should be greater than or equal to {limit}."),
    "less_than": say("It should be less than {limit}."),
    "less_than_equal": say("It should be less than or equal to {limit}."),
}
# In the words of `tomllib`, which has only English.
_SYNTAX_REASONS = (
    say("Escaped character is not a Unicode scalar value"),
    say("Expected '=' after a key in a key/value pair"),
    say("Expected ']' at the end of a table declaration"),
    say("Expected ']]' at the end of an array declaration"),
    say("Expected newline or end of document after a statement"),
    say("Invalid date or datetime"),
    say("Invalid hex value"),
    say("Invalid initial character for a key part"),
    say("Invalid statement"),
    say("Invalid value"),
    say("Unclosed array"),
    say("Unclosed inline table"),
    say("Unescaped '\\' in a string"),
    say("Unterminated string"),
)


def explain_syntax(text: str, message: str) -> tuple[int, Text, Text]:
    lines = text.rstrip("\n").split("\n")
    position = re.search(r"\(at line (\d+)", message)
    number = min(int(position[1]), len(lines)) if position else len(lines)
    line = lines[number - 1][:500]
    if "twice" in message and (table := re.fullmatch(r"\s*\[(\w+)\]\s*", line)):
        remedy = say("Give it once; or, for a list of tables, write each as [[{name}]].", name=table[1])
        return number, say("{key} repeats or collides with an earlier key.", key=quoted(line.strip())), remedy
    if re.search("overwrite|twice|redefine|immutable", message):
        return (
            number,
            say("{key} repeats or collides with an earlier key.", key=quoted(line.partition("=")[0].strip())),
            say('Give each key once, and put a key with dots in quotes: "P1.open.count".'),
        )
    before = "".join(each.partition("#")[0] for each in lines[max(0, number - 20) : number - 1]).rstrip()
    if "Unclosed array" in message and line.lstrip().startswith("{") and before.endswith("}"):
        return (
            number,
            say("A comma is missing before this entry."),
            say("End the entry above it with a comma."),
        )
    for pattern, cause, remedy in _SYNTAX_SLIPS:
        if re.search(pattern, line):
            return number, cause, remedy
    return (
        number,
        say("This is not valid TOML: {reason}.", reason=_syntax_reason(message.partition(" (at ")[0])),
        say("Check the quotes, brackets and commas on this line and the one before."),
    )


def explain_value(model: type[BaseModel], problem: ErrorDetails) -> tuple[KeyPath, Text, Text]:
    key, kind, context = problem["loc"], problem["type"], problem.get("ctx", {})
    found = quoted(problem["input"])
    if isinstance(raised := context.get("error"), OptionError):
        return (*key, *raised.path), raised.cause, raised.remedy
    if kind == "extra_forbidden" and len(key) > 1 and key[-1] in model.model_fields:
        remedy = say("Move it to the top of the file, above the first line that starts with [.")
        return key, say("This key belongs to the whole file, and stands inside a table."), remedy
    if kind == "extra_forbidden" and (home := _table_for(model, key)):
        return key, say("This key does not belong here."), say("Move it under {table}.", table=f"[{home}]")
    if kind == "extra_forbidden":
        return key, say("There is no such key."), suggest(str(key[-1]), _keys_beside(model, key))
    if kind == "missing":
        return key, say("This key is missing."), say("Add it.")
    if kind == "literal_error":
        return key, say("{found} is not one of its values.", found=found), _use_one_of(context["expected"])
    if kind in _EXPECTED:
        return key, say("{found} has the wrong type.", found=found), _EXPECTED[kind]
    return key, say("{found} is not allowed.", found=found), _requirement(problem)


def _syntax_reason(message: str) -> Text:
    if match := re.fullmatch("(Illegal|Found invalid) character (.+)", message):
        if match[1] == "Illegal":
            return say("Illegal character {character}", character=match[2])
        return say("Found invalid character {character}", character=match[2])
    if match := re.fullmatch("""Expected (["'].+["'])""", message):
        return say("Expected {character}", character=match[1])
    return next((reason for reason in _SYNTAX_REASONS if reason == message), joined([message]))


def _use_one_of(expected: str) -> Text:
    others, _, last = expected.rpartition(" or ")
    if others:
        return say("Use {others} or {last}.", others=others, last=last)
    return say("Use {value}.", value=last)


def _requirement(problem: ErrorDetails) -> Text:
    """pydantic has only English, so each constraint that our models use is worded here."""
    kind, context = problem["type"], problem.get("ctx", {})
    if kind in _BOUNDS:
        # As text, because the user must type it with a decimal point in either language.
        (limit,) = context.values()
        return _BOUNDS[kind].filled(limit=str(limit).removesuffix(".0"))
    least, most = context.get("min_length"), context.get("max_length")
    # A text that has passed a validator of ours is measured as if it were a list.
    is_text = isinstance(problem["input"], str)
    if least is not None and is_text:
        return say_counted(
            "It should have at least {count} character.", "It should have at least {count} characters.", least
        )
    if most is not None and is_text:
        return say_counted(
            "It should have at most {count} character.", "It should have at most {count} characters.", most
        )
    if least is not None:
        return say_counted(
            "It should have at least {count} item.", "It should have at least {count} items.", least
        )
    if most is not None:
        return say_counted(
            "It should have at most {count} item.", "It should have at most {count} items.", most
        )
    return joined([re.sub(r"^\w+ should", "It should", problem["msg"]) + "."])


def _keys_beside(model: type[BaseModel], key: KeyPath) -> list[str]:
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for part in key[:-1]:
        if part in fields:
            models = _models_in(fields[str(part)].annotation)
            fields = {
                field.alias or name: field for each in models for name, field in each.model_fields.items()
            }
    return list(fields)


def _table_for(model: type[BaseModel], key: KeyPath) -> str | None:
    """A key that is added at the end of a file falls into whichever table comes last."""
    if get_close_matches(str(key[-1])[:80], _keys_beside(model, key), cutoff=0.85):
        return None
    tables = (
        name for name, field in model.model_fields.items() if get_origin(field.annotation) not in (list, dict)
    )
    homes = [name for name in tables if name != key[0] and key[-1] in _keys_beside(model, (name, ""))]
    return homes[0] if len(homes) == 1 else None


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if get_args(annotation):
        for argument in get_args(annotation):
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
