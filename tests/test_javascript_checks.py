"""What the JavaScript checks rest on. `make lint` runs the checks themselves, as they need Node."""

import hashlib
import json
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
CHECKS = ROOT / ".ci/javascript"
# Of the paths of release 1.0.0's JavaScript files, one a line, in git's order.
RELEASED_FILES = "a63462ad74fbc21188a31d8dd118779c801bbf613214a7620ebb9d6e39176e52"


def test_no_file_is_added_to_the_exempt_ones():
    lines = (CHECKS / "exempt.txt").read_text().splitlines()
    paths = [line.removeprefix("# ") for line in lines if re.fullmatch(r"[^#].*|# \S+js", line)]
    digest = hashlib.sha256("".join(f"{path}\n" for path in paths).encode()).hexdigest()
    assert digest == RELEASED_FILES, "A new file must pass the checks. An old one's line stays, as a comment."


def test_every_exempt_file_exists():
    lines = (CHECKS / "exempt.txt").read_text().splitlines()
    assert [line for line in lines if not line.startswith("#") and not (ROOT / line).is_file()] == []


def test_the_lock_file_pins_contents_and_names_no_registry():
    packages = json.loads((CHECKS / "package-lock.json").read_text())["packages"]
    assert [name for name, each in packages.items() if "resolved" in each or "integrity" not in each] == [""]
