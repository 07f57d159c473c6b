"""The module paths that release 1.0.0 had in `state_machines`, `hw` and `wiring` stay importable."""

from importlib import import_module
from pathlib import Path


def test_every_released_module_can_be_imported():
    names = Path(__file__).with_name("modules.txt").read_text().split()
    assert len(names) > 100
    assert [import_module(name).__name__ for name in names] == names
