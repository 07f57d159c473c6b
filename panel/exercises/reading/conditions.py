"""Conditions: plain tests joined by `and`, `or` and `not`. They are data, and nothing in them is run."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, Protocol

from panel.office.acts import as_word
from panel.office.directory import Directory
from panel.office.forms import FIELDS
from panel.scenario.steps import Expect, StepReader, split_words
from state_machines.texts import Phrase, say
from state_machines.unit import StepError
from wiring.errors import quoted, suggest

HAPPENED, VALUE = "happened", "value"
_TRAIN_STATES = ("moving", "standing", "gone", "answered")
# Each fact of the office, with the field whose choices it takes.
_FACTS = {
    "measures": "CROSSING",
    "neighbour_told": "CROSSING",
    "approached": "CROSSING",
    "opened": "CROSSING",
    "reported": "EQUIPMENT",
    "written_off": "EQUIPMENT",
    "found_clear": "PLACE",
}


class Test(NamedTuple):
    kind: str
    subject: str
    value: str = ""
    expected: bool = True


class Facts(Protocol):
    def is_so(self, test: Test) -> bool: ...


class Condition(NamedTuple):
    """Holds when all the tests of any one alternative do."""

    alternatives: tuple[tuple[Test, ...], ...]

    def holds(self, facts: Facts) -> bool:
        return any(all(facts.is_so(test) == test.expected for test in each) for each in self.alternatives)


ALWAYS = Condition(((),))
NEVER = Condition(())


def parts(words: Sequence[str], separator: str) -> Iterator[list[str]]:
    part: list[str] = []
    for word in (*words, separator):
        if word.lower() != separator:
            part.append(word)
        elif part:
            yield part
            part = []
        else:
            raise StepError(
                say("Something is missing beside '{separator}', or the line is empty.", separator=separator),
                say("Complete it."),
            )


class ConditionReader:
    def __init__(
        self, steps: StepReader, directory: Directory, ids: Collection[str], trains: Collection[str]
    ) -> None:
        self._steps = steps
        self._directory = directory
        self._ids = ids
        self._trains = trains

    def parse(self, line: str) -> Condition:
        alternatives = parts(split_words(line), "or")
        return Condition(tuple(tuple(map(self._test, parts(each, "and"))) for each in alternatives))

    def _test(self, words: Sequence[str]) -> Test:
        if words[0].lower() == "not" and len(words) > 1:
            return self._plain_test(words[1:])._replace(expected=False)
        return self._plain_test(words)

    def _plain_test(self, words: Sequence[str]) -> Test:
        first = words[0].lower()
        if len(words) == 1:
            return Test(
                HAPPENED, _one_of(words[0], self._ids, say("There is no event or duty with the id {name}."))
            )
        if first == "train":
            return self._train_test(words)
        if len(words) != 2:
            raise StepError(
                say("{words} is not a test.", words=quoted(" ".join(words))),
                say("Write an id, or an element and its value; join tests with 'and' or 'or'."),
            )
        if first in _FACTS:
            return Test(
                first,
                _one_of(
                    words[1], FIELDS[_FACTS[first]].choices(self._directory), say("There is no place {name}.")
                ),
            )
        expectation = self._steps.parse(f"expect {as_word(words[0])} {as_word(words[1])}")
        assert isinstance(expectation, Expect)
        return Test(VALUE, expectation.element, expectation.value)

    def _train_test(self, words: Sequence[str]) -> Test:
        name, rest = (
            _one_of(words[1], self._trains, say("There is no train {name}.")),
            [word.lower() for word in words[2:3]],
        )
        if len(words) == 4 and rest == ["in"]:
            return Test(
                "in",
                name,
                _one_of(words[3], self._directory.sections, say("There is no section {name}.")),
            )
        if len(words) == 4 and rest == ["ordered"]:
            return Test(
                "ordered",
                name,
                _one_of(words[3], self._directory.crossings, say("There is no crossing {name}.")),
            )
        if len(words) == 3 and rest[0] in _TRAIN_STATES:
            return Test(rest[0], name)
        raise StepError(
            say("{words} is not a test of a train.", words=quoted(" ".join(words))),
            say(
                "Write: train NAME {states}; or NAME in SECTION; or NAME ordered CROSSING.",
                states="|".join(_TRAIN_STATES),
            ),
        )


def _one_of(word: str, known: Collection[str], cause: Phrase) -> str:
    if word not in known:
        raise StepError(cause.filled(name=quoted(word)), suggest(word, known))
    return word
