"""Finds the constants of the core and the judge, each under the module that defines it."""

import ast
from functools import cache
from importlib import import_module
from pathlib import Path

import state_machines

CORE = Path(state_machines.__file__).parent
JUDGE = CORE.parent / "panel" / "exercises" / "judge"


@cache
def constants():
    """Each as its module (like `vnpn.rules`), its name and its value."""
    found = []
    for path in sorted([*CORE.rglob("[!_]*.py"), *JUDGE.glob("[!_]*.py")]):
        parts = path.relative_to(CORE.parent).with_suffix("").parts
        module = ".".join(parts[1:] if path.is_relative_to(CORE) else parts[2:])
        members = vars(import_module(".".join(parts)))
        statements = ast.parse(path.read_text(encoding="utf-8")).body
        names = (getattr(each.targets[0], "id", "") for each in statements if isinstance(each, ast.Assign))
        found += [(module, name, members[name]) for name in names if name in members]
    return found
