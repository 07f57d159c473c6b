"""Fills each `<!-- generated: WHAT -->` block of the manual."""

import re
from pathlib import Path

from tests.tools.manual.conformance import conformance_tables
from tests.tools.manual.diagrams import all_charts, mermaid
from tests.tools.manual.line import line_block
from tests.tools.manual.starter import starter_block
from tests.tools.manual.tables import markdown

ROOT = Path(__file__).parents[3]
_BLOCK = re.compile(r"^(<!-- generated: ([^\n]+?) -->\n).*?(<!-- end -->)", re.DOTALL | re.MULTILINE)


def pages():
    return [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def refreshed(page):
    language = "cs" if page.parent.name == "cs" else "en"
    return _BLOCK.sub(
        lambda block: f"{block[1]}{_generate(block[2], language)}\n{block[3]}", page.read_text()
    )


def _generate(what, language):
    if what == "conformance":
        return conformance_tables(language)
    kind, _, name = what.partition(" ")
    if kind == "line":
        return line_block(name, language)
    if kind == "starter":
        return starter_block(name, language)
    return markdown(name, language) if kind == "table" else mermaid(all_charts()[name], language)
