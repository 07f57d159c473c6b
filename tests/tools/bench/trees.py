"""A tree whose own benchmarks can be run against its own code."""

import json
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

_PACKAGES = ("panel", "hw", "state_machines", "wiring")
_MEASURE = """
import importlib, json, pathlib, sys
pathlib.Path(sys.argv[2]).write_text(json.dumps(importlib.import_module(sys.argv[1]).measure()))
"""
_SCRIPT = "#!{python}\nimport re, sys\nfrom {module} import {function}\nsys.exit({function}())\n"


class Tree:
    def __init__(self, folder, python):
        self.folder, self._python = folder, python
        # Release 1.0.0 has them in tests/bench.
        is_moved = (folder / "tests/tools/bench/__main__.py").exists()
        self._package = "tests.tools.bench" if is_moved else "tests.bench"
        # As pip does on installing; a checkout may have no bytecode yet.
        subprocess.run([python, "-m", "compileall", "-q", *_PACKAGES], cwd=folder, check=True)
        where = [python, "-I", "-c", "import panel; print(panel.__file__)"]
        found = Path(subprocess.check_output(where, text=True).strip())
        if not found.resolve().is_relative_to(folder.resolve()):
            sys.exit(f"{python} would measure {found}, which is not in {folder}. Run it through make bench.")

    def measure(self, name):
        """In a process of its own, so that one benchmark's memory is not the next one's."""
        with TemporaryDirectory() as scratch:
            figures = Path(scratch, "figures.json")
            command = [self._python, "-c", _MEASURE, f"{self._package}.{name}", figures]
            if subprocess.run(command, cwd=self.folder).returncode:
                sys.exit(f"The benchmark {name} failed in {self.folder}.")
            return json.loads(figures.read_text())


def installed(folder):
    """Gives a revision a venv and a command of its own. The libraries are ours, so only our code differs."""
    home = folder / ".venv"
    venv.create(home, symlinks=True)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    (site / "revision.pth").write_text(f"{folder}\n{sysconfig.get_path('purelib')}\n")
    project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))
    for source, name in (
        project["tool"]["hatch"]["build"]["targets"]["wheel"].get("force-include", {}).items()
    ):
        (site / name).write_bytes((folder / source).read_bytes())
    module, function = project["project"]["scripts"]["relay-panel"].split(":")
    python, script = home / "bin/python", home / "bin/relay-panel"
    script.write_text(_SCRIPT.format(python=python, module=module, function=function))
    script.chmod(0o755)
    return Tree(folder, python)


def shown(value):
    return f"{value:.3g}" if isinstance(value, float) and value < 1000 else f"{value:.0f}"
