"""Tells a difference in behaviour from a difference in wording.

Each line of an outcome is split into its fact and its wording. A message's fact is its time and its subject,
so a message that is missing, new or late is a difference in behaviour.
"""

import json
import re
from difflib import SequenceMatcher
from typing import NamedTuple

_MESSAGE = re.compile(r" *(\S+s  \S+\.message)  (.*)")
_WORDING_KEYS = (".en", ".cs", ".title")


class Line(NamedTuple):
    fact: str
    wording: str = ""

    def __str__(self):
        return f"{self.fact}  {self.wording}".strip()


class Differences(NamedTuple):
    behaviour: list  # lines: "- " for the revision, "+ " for the working tree
    wording: list  # pairs: the revision's and the working tree's
    is_only_order: bool = False


def differences(arguments, before, after):
    if before == after:
        return Differences([], [])
    old, new = _lines(arguments, before), _lines(arguments, after)
    old_facts, new_facts = [line.fact for line in old], [line.fact for line in new]
    if old_facts == new_facts:
        blocks = [("equal", 0, len(old), 0, len(new))]
    else:
        blocks = SequenceMatcher(None, old_facts, new_facts).get_opcodes()
    behaviour, wording = [], []
    for tag, old_start, old_end, new_start, new_end in blocks:
        olds, news = old[old_start:old_end], new[new_start:new_end]
        if tag == "equal":
            wording += [(a.wording, b.wording) for a, b in zip(olds, news, strict=True) if a != b]
        else:
            behaviour += [f"- {line}" for line in olds] + [f"+ {line}" for line in news]
    is_trace = arguments[0] == "simulate"
    return Differences(behaviour, wording, is_trace and _by_element(old_facts) == _by_element(new_facts))


def changed_words(before, after):
    """Without the words that both begin and end with, so that one rewording is listed once."""
    old, new = before.split(), after.split()
    for end in (0, -1):
        while old and new and old[end] == new[end]:
            del old[end], new[end]
    return " ".join(old), " ".join(new)


def _by_element(facts):
    return sorted(facts, key=lambda fact: fact.split()[1:2])


def _lines(arguments, outcome):
    out = outcome["out"]
    if "json" in arguments and out:
        lines = list(_leaves(json.loads(out), ""))
    elif arguments[0] == "simulate":
        lines = [each for line in out.splitlines() for each in _traced(line)]
    else:
        lines = list(map(_prose if arguments[0] == "check" else Line, out.split("\n")))
    return [Line(f"exit status {outcome['status']}"), *lines, *map(_prose, outcome["err"].splitlines())]


def _traced(line):
    if line.startswith("{"):
        return [Line(f"show  {name}  {value}") for name, value in json.loads(line).items()]
    message = _MESSAGE.fullmatch(line)
    return [Line(*message.groups()) if message else Line(line.strip())]


def _prose(line):
    """The facts of a sentence are its figures and ids: the words that hold a digit."""
    figures = [word.strip(".,:;()") for word in line.split() if re.search(r"\d", word)]
    return Line(f"[{' '.join(figures)}]", line.strip())


def _leaves(value, path):
    if value and isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(each, f"{path}.{key}")
    elif path.endswith(_WORDING_KEYS) and isinstance(value, str):
        yield Line(path, value)
    else:
        yield Line(f"{path} = {json.dumps(value, ensure_ascii=False)}")
