import re
import shutil

import pytest

from panel.cli.main import cli
from tests.tools.manual.demands import FOLDER, DemandsError, read_parts
from tests.tools.manual.diagrams import all_charts
from tests.tools.manual.pages import ROOT, pages, refreshed
from tests.tools.manual.tables import all_tables

MANUAL = "\n".join(page.read_text() for page in pages())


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


REASON = 'reason = { en = "Why.", cs = "Proč." }'
MISTAKE = "panel/exercises/test_exercises.py::test_a_typical_mistake_gives_its_own_finding"


@pytest.fixture
def demands(tmp_path):
    return shutil.copytree(FOLDER, tmp_path / "demands")


@pytest.mark.parametrize(
    ("status", "rest", "complaint"),
    [
        ("held", "", "TS 9 .* has no evidence"),
        ("partly", REASON, "TS 9 .* has no evidence"),
        ("partly", f'evidence = ["{MISTAKE}"]', "TS 9 .* has no reason"),
        ("different", "", "TS 9 .* has no reason"),
        ("not-applicable", "", "TS 9 .* has no reason"),
        ("different", 'reason = { en = "Why.", cs = " " }', "reason.cs"),
        ("covered", REASON, "status"),
        *(
            ("held", f'evidence = ["{name}"]', "TS 9 .* is no scenario or test")
            for name in (
                "scenarios/vnpn/gone.scenario",
                "scenarios/vnpn/station.toml",
                "test_scenarios.py",
                "test_scenarios.py::test_gone",
                "test_scenarios.py::station_of",
                f"{MISTAKE}[works-gone]",
            )
        ),
    ],
)
def test_a_claim_of_conformance_that_nothing_backs_is_refused(demands, status, rest, complaint):
    (demands / "planted.toml").write_text(
        'title = { en = "Title", cs = "Název" }\n[[demand]]\narticle = "TS 9"\n'
        f'text = {{ en = "What.", cs = "Co." }}\nstatus = "{status}"\n{rest}',
        encoding="utf-8",
    )
    with pytest.raises(DemandsError, match=complaint):
        read_parts(demands)


def test_a_conformance_file_that_no_row_links_is_refused(demands):
    for path in demands.iterdir():
        if "conformance/azd71/" in path.read_text(encoding="utf-8"):
            path.unlink()
    with pytest.raises(DemandsError) as refusal:
        read_parts(demands)
    for name in ("mains.scenario", "station.toml"):
        assert f"tests/conformance/azd71/{name} is linked from no row" in str(refusal.value)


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
