"""Reads the demands of the sources from `demands/*.toml`, and refuses a claim that nothing backs.

Each file is one table of the conformance page. Evidence is a path under `tests/`: a scenario, or a test as
pytest names it (`test_x.py::test_y`, or `test_x.py::test_y[case]` for one of its cases).
"""

import ast
import importlib
import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, StringConstraints, ValidationError

TESTS = Path(__file__).parents[2]
FOLDER = Path(__file__).with_name("demands")
_PLAYED = ("conformance", "scenarios")  # the folders that tests/test_scenarios.py plays

Cell = Annotated[str, StringConstraints(strip_whitespace=True, pattern=r"^[^|\n]+$")]


class DemandsError(Exception):
    pass


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Words(_Strict):
    en: Cell
    cs: Cell


class Demand(_Strict):
    article: Cell
    text: Words
    status: Literal["held", "partly", "different", "not-applicable"]
    reason: Words | None = None
    evidence: list[str] = []


class Part(_Strict):
    title: Words
    demand: list[Demand]


class Evidence(NamedTuple):
    path: Path
    test: str
    case: str

    @classmethod
    def named(cls, name):
        path, _, test = name.partition("::")
        test, _, case = test.removesuffix("]").partition("[")
        return cls(TESTS / path, test, case)

    @property
    def station(self):
        """The station file of a scenario in `tests/conformance`, which the page links beside it."""
        return self.path.with_name("station.toml") if TESTS / "conformance" in self.path.parents else None


def read_parts(folder=FOLDER):
    parts = {path: _read(path) for path in sorted(folder.glob("*.toml"))}
    problems = [
        f"{path.name}: {demand.article} ({demand.text.en}): {problem}"
        for path, part in parts.items()
        for demand in part.demand
        for problem in _problems(demand)
    ]
    problems += [
        f"tests/{path.relative_to(TESTS)} is linked from no row. Name it as the evidence of a demand."
        for path in _unlinked(parts.values())
    ]
    if problems:
        raise DemandsError("\n".join([f"The demands in {folder} need mending:", *problems]))
    return list(parts.values())


def _read(path):
    try:
        return Part.model_validate(tomllib.loads(path.read_text(encoding="utf-8")))
    except (tomllib.TOMLDecodeError, ValidationError) as error:
        raise DemandsError(f"{path}: {error}") from None


def _problems(demand):
    if demand.status in ("held", "partly") and not demand.evidence:
        yield "it has no evidence. Name a scenario or a test that asserts it."
    if demand.status != "held" and not demand.reason:
        yield "it has no reason. Say what is missing, or why it differs or does not apply."
    for name in demand.evidence:
        if not _exists(Evidence.named(name)):
            yield f"{name} is no scenario or test that the suite runs. Correct the name, or the claim."


def _exists(evidence):
    path, test, case = evidence
    if not path.is_file():
        return False
    if path.suffix == ".scenario":
        return not test and path.relative_to(TESTS).parts[0] in _PLAYED
    if not re.fullmatch(r"test_\w+\.py", path.name) or test not in _tests_in(path):
        return False
    return not case or case in _cases_of(path, test)


@cache
def _tests_in(path):
    nodes = ast.parse(path.read_text(encoding="utf-8")).body
    return {
        node.name for node in nodes if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
    }


def _cases_of(path, test):
    """Only a case with an id of its own, or one that is a single string, can be named."""
    module = importlib.import_module(".".join(path.relative_to(TESTS.parent).with_suffix("").parts))
    marks = [mark for mark in getattr(getattr(module, test), "pytestmark", []) if mark.name == "parametrize"]
    return [getattr(case, "id", case) for mark in marks for case in mark.args[1]]


def _unlinked(parts):
    evidence = [Evidence.named(name) for part in parts for demand in part.demand for name in demand.evidence]
    linked = {path for each in evidence for path in (each.path, each.station)}
    return [
        path for path in sorted((TESTS / "conformance").rglob("*")) if path.is_file() and path not in linked
    ]
