"""Finds the line of each key in a TOML text, which `tomllib` does not keep."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

KeyPath = tuple[str | int, ...]

_PART = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')"""
_KEY = rf"{_PART}(?:\s*+\.\s*+{_PART})*+"
_HEADER = re.compile(rf"\s*+(\[\[?)\s*+({_KEY})\s*+\]\]?\s*+(?:#|$)")
_ASSIGNMENT = re.compile(rf"\s*+({_KEY})\s*+=")
_TOKEN = re.compile(
    r"""\"{3}.*?(?:\"{3}|$)|'{3}.*?(?:'{3}|$)|"(?:[^"\\]|\\.)*+"|'[^']*+'|#.*|[][{}]|[^][{}\s,#"']++"""
)


@lru_cache(maxsize=2)
def key_lines(text: str) -> dict[KeyPath, int]:
    """A dotted key is listed both part by part and as one name, as it reads with or without quotes."""
    lines: dict[KeyPath, int] = {}
    list_lengths: dict[KeyPath, int] = {}
    table: KeyPath = ()
    assigned: KeyPath = ()
    brackets: list[str] = []  # those that are open in a value
    in_long_string = False
    for number, line in enumerate(text.split("\n"), 1):
        starts_statement = not (in_long_string or brackets)
        if starts_statement and (header := _HEADER.match(line)):
            table = _table_path(_parts(header[2]), header[1] == "[[", list_lengths)
            for length in range(1, len(table) + 1):
                lines.setdefault(table[:length], number)
            continue
        if starts_statement and (assignment := _ASSIGNMENT.match(line)):
            parts = _parts(assignment[1])
            for key in (parts[:1], parts, [".".join(parts)]):
                lines.setdefault((*table, *key), number)
            assigned = (*table, *parts)
        quotes = list(re.finditer("\"\"\"|'''", line))
        outside = (line[quotes[0].end() :] if quotes else "") if in_long_string else line
        for _ in range(_items_begun(outside, brackets)):
            list_lengths[assigned] = list_lengths.get(assigned, 0) + 1
            lines.setdefault((*assigned, list_lengths[assigned] - 1), number)
        in_long_string ^= len(quotes) % 2 == 1
    return lines


def line_of(lines: Mapping[KeyPath, int], key: Sequence[str | int]) -> int | None:
    """That of the key, or else of the nearest table around it."""
    prefixes = (tuple(key[:length]) for length in range(len(key), 0, -1))
    return next((lines[prefix] for prefix in prefixes if prefix in lines), None)


def _items_begun(line: str, brackets: list[str]) -> int:
    """How many items of the outermost list begin on this line. Keeps `brackets` up to date."""
    count = 0
    for token in _TOKEN.findall(line):
        if token in ("]", "}"):
            del brackets[-1:]
        elif not token.startswith("#"):
            count += brackets == ["["]
            if token in ("[", "{"):
                brackets.append(token)
    return count


def _parts(key: str) -> list[str]:
    return [part.strip("\"'") for part in re.findall(_PART, key)]


def _table_path(parts: list[str], is_list_item: bool, list_lengths: dict[KeyPath, int]) -> KeyPath:
    path: KeyPath = ()
    for position, part in enumerate(parts, 1):
        path += (part,)
        if is_list_item and position == len(parts):
            list_lengths[path] = list_lengths.get(path, 0) + 1
        if path in list_lengths:
            path += (list_lengths[path] - 1,)
    return path
