"""Copies the tree and runs the campaign there, so that an edit during the run cannot reach it."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[3]
FOLDERS = ("state_machines", "panel", "wiring", "hw", "tests", "docs")

with tempfile.TemporaryDirectory(prefix="relay-panel-mutation-") as scratch:
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, Path(scratch, folder), ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", scratch)
    command = [
        sys.executable,
        "-m",
        "tests.tools.mutation.campaign",
        "--results",
        ROOT / "mutants",
        *sys.argv[1:],
    ]
    sys.exit(subprocess.run(command, cwd=scratch, check=False).returncode)
