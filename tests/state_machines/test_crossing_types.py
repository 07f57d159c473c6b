"""A type of crossing is one module, and no other code asks which type a crossing is."""

import ast
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from state_machines.crossing.options import TYPES
from state_machines.names import UnknownNameError
from state_machines.rules import Indications
from tests.support.sources import ROOT, nodes_of, source_trees
from tests.support.stations import described, powered

WITH_THE_EXAMPLE = """
import sys
import state_machines.crossing.types as types
types.__path__.append(sys.argv.pop(1))
from panel.cli.main import main
main()
"""


def with_the_example(folder, toml, *arguments):
    (folder / "station.toml").write_text(f'format = 1\nname = "Test"\n[[crossing]]\nid = "P"\n{toml}')
    command = [sys.executable, "-c", WITH_THE_EXAMPLE, ROOT / "docs/examples", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_manuals_example_is_a_working_type(tmp_path):
    steps = (
        "expect P.ready on; fault P.fault.major; expect P.ready off; expect P.buzzer on; expect P.failure b"
    )
    (tmp_path / "a").write_text(f"{steps}; occupy P.1.a; expect P.road.red flashing".replace(";", "\n"))
    played = with_the_example(tmp_path, 'type = "plain"', "simulate", "station.toml", "a")
    assert (played.returncode, played.stderr) == (0, "")
    proposed = with_the_example(tmp_path, 'type = "plain"', "wiring", "propose", "station.toml")
    assert '"P.buzzer" = ' in proposed.stdout


def test_its_own_option_is_refused_on_another_type(tmp_path):
    checked = with_the_example(tmp_path, 'type = "new"\nbuzzer = false', "check", "station.toml")
    assert checked.returncode == 2
    assert 'Only a crossing of type "plain" has this option.' in checked.stderr


def test_a_lamp_that_no_row_lights_is_refused(monkeypatch):
    kind = TYPES["azd71"]
    rows = [row for row in kind.lamps.rows if row.element.id != "power"]
    monkeypatch.setitem(TYPES, "azd71", replace(kind, lamps=Indications(kind.lamps.title, *rows)))
    with pytest.raises(UnknownNameError, match=r"lights P\.power"):
        powered(described('[[crossing]]\nid = "P"\ntype = "azd71"'))


def named_types(tree):
    return [node.value for node in nodes_of(tree) if isinstance(node, ast.Constant) and node.value in TYPES]


def test_no_code_names_a_type():
    assert named_types(ast.parse('options.type == "azd71"')) == ["azd71"]
    assert {Path(name).name: found for name, tree in source_trees() if (found := named_types(tree))} == {}
