"""Makes the mutants: all of mutmut's operators everywhere, and every row of every chart dropped."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import libcst as cst
import libcst.matchers as m
from libcst.metadata import (
    MetadataWrapper,
    ParentNodeProvider,
    PositionProvider,
    WhitespaceInclusivePositionProvider,
)
from mutmut.mutation.mutators import mutation_operators

FUNCTIONS, PROPERTIES, ROWS, TIMERS, DECLARATIONS = PARTS = (
    "functions",
    "properties",
    "chart rows",
    "timer constants",
    "declarations",
)
_FILES_OF_TIMERS = ("charts.py", "timers.py")


@dataclass(frozen=True)
class Mutant:
    key: str  # stays the same while other lines of its file change
    part: str
    path: Path
    line: int
    change: str
    function: str  # the qualified name, if the change is in the body of a function that caches nothing
    statement: range  # the lines that a test must reach to notice it
    original: str
    span: slice
    replacement: str

    @property
    def source(self):
        return self.original[: self.span.start] + self.replacement + self.original[self.span.stop :]


def all_mutants():
    return [
        mutant for path in sorted(Path("state_machines").rglob("*.py")) for mutant in _File(path).mutants()
    ]


class _File:
    def __init__(self, path):
        self.path = path
        self.text = path.read_text(encoding="utf-8")
        wrapper = MetadataWrapper(cst.parse_module(self.text))
        self.module = wrapper.module
        self.parents = wrapper.resolve(ParentNodeProvider)
        self.positions = wrapper.resolve(PositionProvider)
        self.extents = wrapper.resolve(WhitespaceInclusivePositionProvider)
        self.lines = self.text.splitlines(keepends=True)
        self.seen = Counter()

    def mutants(self):
        for node in _walk(self.module):
            if _is_chart(node):
                for row in node.args[2].value.elements:
                    yield self._mutant(row, "", ROWS)
            for node_type, _, operator in mutation_operators:
                if isinstance(node, node_type):
                    for mutated in operator(node):
                        yield self._mutant(node, self._code(node, mutated), self._part(node))

    def _code(self, node, mutated):
        code = self.module.code_for_node(mutated)
        if isinstance(node, cst.Match):
            indent = " " * self.positions[node].start.column
            return "".join(indent + line for line in code.splitlines(keepends=True))
        return code

    def _part(self, node):
        outer = list(self._ancestors(node))
        if functions := [each for each in outer if isinstance(each, cst.FunctionDef)]:
            return PROPERTIES if any("property" in name for name in _decorators(functions[-1])) else FUNCTIONS
        is_timer = self.path.name in _FILES_OF_TIMERS and not any(
            _is_chart(each) or (isinstance(each, cst.Assign) and m.findall(each, m.Call()))
            for each in (node, *outer)
        )
        return TIMERS if is_timer else DECLARATIONS

    def _mutant(self, node, replacement, part):
        extent, line = self.extents[node], self.positions[node].start.line
        span = slice(self._offset(extent.start), self._offset(extent.end))
        change = _difference(self.text[span], replacement)
        function = self._function(node)
        name = f"{self.path} {function} {self.lines[line - 1].strip()} {change}"
        self.seen[name] += 1
        statement = self.positions[
            next(each for each in (node, *self._ancestors(node)) if isinstance(each, cst.BaseStatement))
        ]
        lines = range(statement.start.line, statement.end.line + 1)
        key = f"{name} {self.seen[name]}"
        return Mutant(key, part, self.path, line, change, function, lines, self.text, span, replacement)

    def _function(self, node):
        names = []
        outer = list(self._ancestors(node))[::-1]
        for each in outer:
            if isinstance(each, cst.ClassDef | cst.FunctionDef):
                names.append(each.name.value)
            if isinstance(each, cst.FunctionDef):
                is_plain = each.body in outer and "cached_property" not in _decorators(each)
                return ".".join(names) if is_plain else ""
        return ""

    def _ancestors(self, node):
        while node := self.parents.get(node):
            yield node

    def _offset(self, position):
        return sum(map(len, self.lines[: position.line - 1])) + position.column


def _walk(node):
    """Type annotations do nothing at run time, except those that pydantic reads: `Annotated` limits."""
    if isinstance(node, cst.Annotation) and not m.findall(node, m.Name("Annotated")):
        return
    yield node
    for child in node.children:
        yield from _walk(child)


def _is_chart(node):
    return isinstance(node, cst.Call) and m.matches(node.func, m.Name("Chart"))


def _decorators(function):
    return [each.decorator.value for each in function.decorators if isinstance(each.decorator, cst.Name)]


def _difference(before, after):
    """Both sides, without the words that they share beyond two on either side of the change."""
    old, new = before.split(), after.split()
    while min(len(old), len(new)) > 2 and old[:3] == new[:3]:
        del old[0], new[0]
    while min(len(old), len(new)) > 2 and old[-3:] == new[-3:]:
        del old[-1], new[-1]
    return f"{' '.join(old)}  ->  {' '.join(new)}"
