"""Reads as much of a TOML text as it can, and lists each slip of syntax.

`tomllib` stays the judge. Where it stops, a few likely corrections are tried, and the one with which it
gets furthest is kept. No correction adds or removes a line.
"""

import json
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from state_machines.texts import Text, say
from wiring.toml_complaints import explain_syntax
from wiring.toml_file import with_plain_spaces
from wiring.toml_lines import KeyPath, key_lines

MOST_ERRORS = 50
_DEEPEST = 30
_MOST_READ = 10_000_000  # characters, over all the attempts
_REPEATED = "--repeated-on-line-"
_QUOTES = "\"'„“”‚‘’"
_PLACES = r"\d+,\d+(?:[ ]+\d+,\d+)*"
_TOKEN = re.compile(
    rf"""
    (?P<comment>\#.*)
    | (?P<key>[\w-]+)\ *[=:]
    | (?P<bare_key>id|at|track|length|type|from|to)\ +(?=[\d\[{_QUOTES}])
    | [{_QUOTES}]?(?P<places>{_PLACES})[{_QUOTES}]?(?=\s*(?:[],}}{_QUOTES}]|\w+\ *=|$))
    | [{_QUOTES}](?P<text>[^][{{}}={_QUOTES}]*)[{_QUOTES}](?!\w)
    | (?P<bracket>[][{{}}])
    | [{_QUOTES}]?(?P<word>[^][{{}}\s,;=\#{_QUOTES}]+)[{_QUOTES}]?
    """,
    re.VERBOSE,
)
_TELLING_KEYS = {"track": "section", "from": "signal", "points": "lock", "sections": "circuit"}
_CLOSING = {"[": "]", "{": "}"}


class Slip(NamedTuple):
    line: int
    cause: Text
    remedy: Text
    corrected_line: int  # a missing comma is noticed only on the next line


@dataclass
class Salvage:
    data: dict[str, Any] = field(default_factory=dict)
    lines: dict[KeyPath, int] = field(default_factory=dict)
    slips: list[Slip] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)  # the lines that could not be read at all


def salvage(text: str) -> Salvage:
    found = Salvage()
    try:
        lines = text.split("\n")
        if _complaint(lines):
            lines = _corrected(with_plain_spaces(text).split("\n"), found)
        text = "\n".join(lines)
        data, key_line = tomllib.loads(text), dict(key_lines(text))
        if isinstance(layout := data.get("layout"), dict):
            _join_repeated_lists(layout, key_line)
        _drop_repeats(data)
        found.data, found.lines = data, key_line
    except (RecursionError, ValueError):
        cause = say("It holds a number too long or brackets too deep to read.")
        found.slips.append(Slip(0, cause, say("Simplify it."), 0))
        found.lost += [text, "format name"]  # so that neither is then missed
    return found


def _complaint(lines: list[str]) -> str:
    try:
        tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        return str(error)
    return ""


def _reach(lines: list[str]) -> int:
    """The line at which reading stops. The end of the text counts as one more, and success as two."""
    complaint = _complaint(lines)
    stop = re.search(r"\(at line (\d+)", complaint)
    return int(stop[1]) if stop else len(lines) + (1 if complaint else 2)


def _corrected(lines: list[str], found: Salvage) -> list[str]:
    rounds = min(MOST_ERRORS, 1 + _MOST_READ // (10 * sum(map(len, lines)) + 1))
    for _ in range(rounds):
        if not (complaint := _complaint(lines)):
            return lines
        number, cause, remedy = explain_syntax("\n".join(lines), complaint)
        tried = [
            (index, [*lines[:index], line, *lines[index + 1 :]])
            for index, line in _corrections(lines, number - 1, complaint)
        ]
        index, best = max(tried, key=lambda each: _reach(each[1]))
        if _reach(best) <= _reach(lines):
            index = number - 1
            best = [*lines[:index], "", *lines[index + 1 :]]
            found.lost.append(lines[index])
        if not found.slips or found.slips[-1].line != number:
            found.slips.append(Slip(number, cause, remedy, index + 1))
        lines = best
    return _readable_part(lines, found)


def _readable_part(lines: list[str], found: Salvage) -> list[str]:
    """For a text with more slips than are worth listing."""
    if not _complaint(lines):
        return lines
    stop = _reach(lines) - 1
    lines = [*lines[:stop], *map(_retyped, lines[stop:])]
    stop = min(_reach(lines) - 1, len(lines))
    found.lost += lines[stop:]
    return next((part for part in (lines[:stop], [*lines[:stop], "]"]) if not _complaint(part)), [])


def _corrections(lines: list[str], index: int, complaint: str) -> Iterator[tuple[int, str]]:
    """Each is a line's index and its new text. The mildest come first."""
    earlier = [each for each in range(index - 1, -1, -1) if _code(lines[each])]
    if "overwrite" in complaint or "immutable" in complaint:
        start = next((each for each in (index, *earlier) if re.match(r"\s*\w+\s*=", lines[each])), index)
        yield start, re.sub(r"^\s*\w+", rf"\g<0>{_REPEATED}{start}", lines[start])
    for before in earlier[:1]:
        yield before, f"{_code(lines[before])},"
        yield before, f"{_code(lines[before])} ]"
    if lines[index].lstrip().startswith("{") and "Invalid statement" in complaint:
        yield index, f"{_list_meant(lines, index)} = [ {lines[index]}"
    yield index, _retyped(lines[index])
    yield index, f"{_retyped(lines[index])} ]"
    yield index, f"{_retyped(lines[index])} ["
    if assignment := re.match(r"\s*(\w+)\s*=?\s*(.*)", lines[index]):
        yield index, f"{assignment[1]} = {_retyped(assignment[2])}"
        yield index, f"{assignment[1]} = [{_retyped(assignment[2].removeprefix('[').removesuffix(']'))}]"
        yield index, f"{assignment[1]} = {json.dumps(assignment[2].strip(_QUOTES), ensure_ascii=False)}"
    for before in earlier[:1]:
        yield before, _retyped(lines[before])
    if header := re.fullmatch(r"\[+\s*([\w.]+)\s*\]*", _code(lines[index])):
        is_list = header[1] not in ("layout", "vnpn")
        yield index, f"[[{header[1]}]]" if is_list else f"[{header[1]}]"
    for opening in [each for each in reversed(earlier) if re.search("\"{3}|'{3}", lines[each])][-1:]:
        yield opening, _retyped(re.sub("\"{3}|'{3}", '"', lines[opening]))


def _list_meant(lines: list[str], index: int) -> str:
    """For entries that stand in no list, by their keys. It may be that the list was closed too early."""
    name = next(
        (name for key, name in _TELLING_KEYS.items() if re.search(rf"\b{key}\b", lines[index])), "point"
    )
    is_there = any(re.match(rf"\s*{name} *= *\[", line) for line in lines)
    return f"{name}{_REPEATED}{index}" if is_there else name


def _code(line: str) -> str:
    return re.sub(r"""#[^"']*$""", "", line).strip()


def _retyped(line: str) -> str:
    """The keys and values of a line, with all the quotes, commas and braces that they need."""
    if re.match(r"\s*\[+\s*[\w.]+\s*\]*\s*(#|$)", line):
        return line
    is_item = bool(re.match(r"\s*\{|\s+id\s*=.*=", line))
    written: list[str] = []
    brackets: list[str] = []
    for token in _TOKEN.finditer("{" + line.strip().removeprefix("{") if is_item else line):
        kind = token.lastgroup or ""
        word = token[kind]
        if kind in ("key", "bare_key"):
            written += _closed(brackets, "[" if "{" in brackets else "")
            written.append(f"{word} =")
        elif word in _CLOSING and kind == "bracket":
            written += [*_closed(brackets, "{" if word == "{" else ""), word]
            brackets.append(word)
        elif kind == "bracket":
            written += _closed(brackets, "[") if word == "}" else _closed(brackets, "{")
            written += [_CLOSING[brackets.pop()]] if brackets else [word] * (word == "]")
        elif kind != "comment":
            is_plain = kind == "word" and re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?|true|false", word)
            written.append(word if is_plain else json.dumps(word, ensure_ascii=False))
    while "{" in brackets:
        written.append(_CLOSING[brackets.pop()])
    return _with_commas(written) + "," * (written[-1:] == ["}"] and (is_item or bool(brackets)))


def _closed(brackets: list[str], opening: str) -> list[str]:
    return [_CLOSING[brackets.pop()]] if brackets[-1:] == [opening] else []


def _with_commas(words: list[str]) -> str:
    text = ""
    for word in words:
        is_joined = not text or text.endswith(("=", "[", "{")) or word in ("]", "}")
        text += f" {word}" if is_joined else f", {word}"
    return text


def _join_repeated_lists(layout: dict[str, Any], lines: dict[KeyPath, int]) -> None:
    """Whoever writes `point = [...]` twice means both lists."""
    for name, more in layout.items():
        first = name.partition(_REPEATED)[0]
        if first != name and isinstance(more, list) and isinstance(layout.get(first), list):
            for index, item in enumerate(more):
                lines["layout", first, len(layout[first])] = lines.get(("layout", name, index), 0)
                layout[first].append(item)


def _drop_repeats(value: Any, depth: int = 0) -> None:
    if depth > _DEEPEST:
        raise RecursionError
    if isinstance(value, dict):
        for name in [name for name in value if _REPEATED in name]:
            del value[name]
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        _drop_repeats(inner, depth + 1)
