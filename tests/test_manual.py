import re

import pytest

from panel.cli.main import cli
from tests.tools.manual.conformance import references, requirements
from tests.tools.manual.diagrams import all_charts
from tests.tools.manual.pages import ROOT, pages, refreshed
from tests.tools.manual.tables import all_tables

MANUAL = "\n".join(page.read_text() for page in pages())
ARTICLES = {article: entry for source in requirements().values() for article, entry in source.items()}


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.name)
def test_a_page_is_fresh_and_its_links_lead_somewhere(page):
    text = page.read_text()
    assert text == refreshed(page), "stale: run `make docs`"
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.name)
def test_a_file_that_a_page_names_exists(page):
    names = re.findall(r"`((?:panel|hw|wiring|state_machines|tests|docs|\.ci)/[\w./-]*)`", page.read_text())
    assert [name for name in names if not (ROOT / name).exists()] == []


@pytest.mark.parametrize("folder", ["docs", "docs/cs"])
def test_every_chart_and_table_is_drawn_in_both_languages(folder):
    text = "\n".join(page.read_text() for page in (ROOT / folder).glob("*.md"))
    blocks = [*(f"chart {name}" for name in all_charts()), *(f"table {name}" for name in all_tables())]
    assert [block for block in blocks if f"<!-- generated: {block} -->" not in text] == []


def test_every_requirement_has_a_test_or_a_reason():
    tested = references()
    assert [article for article, entry in ARTICLES.items() if article not in tested and len(entry) < 2] == []


def test_every_reference_names_a_listed_requirement():
    assert references().keys() - ARTICLES.keys() == set()


def test_every_command_is_listed_and_every_option_named():
    def leaves(group, prefix):
        for name in group.list_commands(None):
            command = group.get_command(None, name)
            is_group = hasattr(command, "list_commands")
            yield from leaves(command, f"{prefix}{name} ") if is_group else [(prefix + name, command)]

    listing = (ROOT / "docs/commands.md").read_text()
    for name, command in leaves(cli, ""):
        assert f"`{name}" in listing
        flags = [flag for parameter in command.params for flag in parameter.opts if flag.startswith("--")]
        assert [flag for flag in flags if flag not in MANUAL] == [], name
