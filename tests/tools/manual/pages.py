"""Fills each `<!-- generated: WHAT -->` block of the manual."""

import re
from pathlib import Path

from tests.tools.manual.conformance import conformance_tables
from tests.tools.manual.diagrams import all_charts, mermaid

ROOT = Path(__file__).parents[3]
_BLOCK = re.compile(r"(<!-- generated: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)


def pages():
    return [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def refreshed(text):
    return _BLOCK.sub(lambda block: f"{block[1]}{_generate(block[2])}\n{block[3]}", text)


def _generate(what):
    if what == "conformance":
        return conformance_tables()
    return mermaid(all_charts()[what.removeprefix("chart ")])
