"""A back end is one module and one line of the list. Nothing else knows it by name."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from hw.backends import BACKENDS, DEFAULT, NAMES, abilities_of
from tests.support.sources import nodes_of, source_trees
from tests.support.wirings import wiring_file

ROOT = Path(__file__).parents[2]
INVENTED = """
from hw.backends.abilities import Abilities, Daemon
from hw.backends.mock import MockHeader


class InventedHeader(MockHeader):
    def open(self):
        print("the invented header opens")
        super().open()


ABILITIES = Abilities(
    name="invented", header=InventedHeader, drives_pi_5=True, reports_edges=False, uses_kernel_pwm=False,
    has_software_tones=False, group="inventors",
    daemon=Daemon(program="inventd", unit="inventd.service", host_variable="INVENTD_HOST"),
)
"""


def test_an_invented_back_end_needs_one_module_and_one_line(tmp_path):
    backends = shutil.copytree(ROOT / "hw", tmp_path / "hw") / "backends"
    (backends / "invented.py").write_text(INVENTED)
    listing = backends / "__init__.py"
    listing.write_text(listing.read_text().replace('    "mock",\n', '    "mock",\n    "invented",\n'))

    def run(command, pins='"vnpn.ready" = "GPIO17"\n"L.sensor_a" = "GPIO5"'):
        wiring = wiring_file(tmp_path, pins, backend="invented")
        arguments = [sys.executable, "-m", "panel", command, "vnpn-box", "--wiring", wiring]
        environment = os.environ | {"INVENTD_HOST": "localhost"}
        result = subprocess.run(arguments, cwd=tmp_path, env=environment, capture_output=True, text=True)
        return result.stdout + result.stderr

    assert "without which invented gives a false pitch" in run("check", '"vnpn.sounder" = "GPIO17"')
    switched_off = run("off")
    assert "'L.sensor_a' on GPIO5 is polled" in switched_off
    assert "the invented header opens\nEvery wired output is off." in switched_off
    assert "invented reaches the header." in run("doctor")
    unit = set(run("service").splitlines())
    assert {
        "Wants=inventd.service",
        "SupplementaryGroups=inventors",
        "Environment=INVENTD_HOST=localhost",
    } <= unit


def lines_that_ask_for_a_name(tree):
    """Any name written out, except as a default; and any decision taken on a value called `backend`."""
    for node in nodes_of(tree):
        match node:
            case ast.Constant(value) if value in NAMES and value != DEFAULT:
                yield node.lineno
            case ast.Compare(left, _, others) if any(map(is_a_name, (left, *others))):
                yield node.lineno
            case (
                ast.Match(subject)
                | ast.Subscript(_, subject)
                | ast.Attribute(subject, "startswith" | "endswith")
            ):
                if is_a_name(subject):
                    yield node.lineno


def is_a_name(node):
    return isinstance(node, ast.Name | ast.Attribute) and ast.unparse(node).endswith(
        ("backend", "abilities.name")
    )


def test_no_other_code_asks_for_a_back_ends_name():
    assert "wiring/checks.py" in dict(source_trees())
    found = [
        f"{name}:{line}"
        for name, tree in source_trees()
        if not name.startswith("hw/backends/")
        for line in lines_that_ask_for_a_name(tree)
    ]
    assert found == []


@pytest.mark.parametrize(
    "source",
    [
        'wiring.backend == "auto"',
        "backend != DEFAULT",
        "wiring.abilities.name in LOCAL",
        'LOCAL = ("lgpio", "rpigpio")',
        "GROUPS[wiring.backend]",
        'backend.endswith("gpio")',
        'match wiring.backend:\n case "auto": pass',
    ],
)
def test_each_way_of_asking_is_caught(source):
    assert set(lines_that_ask_for_a_name(ast.parse(source))) == {1}


def test_reading_the_abilities_loads_no_library():
    libraries = {"gpiozero", "lgpio", "pigpio", "RPi", "smbus2"}
    code = "import sys, wiring.checks; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "hw.backends.pigpio_header" in loaded
    assert loaded & libraries == set()


def test_no_two_back_ends_share_a_name_and_a_wrong_one_raises():
    assert len(NAMES) == sum(1 + len(each.other_names) for each in BACKENDS)
    with pytest.raises(KeyError):
        abilities_of("lgpoi")


def column_of(backend):
    def yes(ability):
        return "yes" if ability else "no"

    def code(*words):
        return ", ".join(f"`{word}`" for word in words if word) or "none"

    return {
        "Ability": code(backend.name, *backend.other_names),
        "Moves real pins": yes(not backend.is_simulated),
        "Drives a Pi 5": yes(backend.drives_pi_5),
        "Works from another computer": yes(backend.daemon),
        "Inputs are read by": "edges" if backend.reports_edges else "polling",
        "A tone may be on": "any pin" if backend.has_software_tones else "a PWM pin",
        "Uses the PWM overlay": yes(backend.uses_kernel_pwm),
        "Device file": code(backend.device_files and f"/{backend.device_files}"),
        "Group": code(backend.group),
        "systemd unit": code(backend.daemon and backend.daemon.unit),
        "Environment variables": code(*backend.variables),
    }


def test_the_manuals_table_says_what_the_back_ends_declare():
    columns = [column_of(backend) for backend in BACKENDS]
    heading, *rows = (f"| {row} | {' | '.join(each[row] for each in columns)} |" for row in columns[0])
    table = "\n".join([heading, "|---" * (len(columns) + 1) + "|", *rows])
    manual = (ROOT / "docs/back-ends.md").read_text(encoding="utf-8")
    assert f"\n{table}\n\n" in manual, f"docs/back-ends.md should have:\n{table}"
