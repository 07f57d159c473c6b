"""The product's own source, for tests that read it."""

import ast
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]


@cache
def source_trees():
    paths = (
        path
        for package in ("state_machines", "hw", "wiring", "panel")
        for path in (ROOT / package).rglob("*.py")
    )
    return [
        (path.relative_to(ROOT).as_posix(), ast.parse(path.read_text(encoding="utf-8")))
        for path in sorted(paths)
    ]


@cache
def nodes_of(tree):
    """Walking the whole source takes longer than any one search of it."""
    return list(ast.walk(tree))
