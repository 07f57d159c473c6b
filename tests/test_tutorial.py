"""The tutorial is followed in both languages, and the pages on layouts name every key."""

import re
import shutil
from typing import get_args

import pytest

from state_machines.interlocking.options import LayoutOptions
from tests.support.command import invoke
from tests.tools.manual.pages import ROOT
from tests.tools.manual.tutorial import FILES, tutorial_pictures


def blocks(page, language):
    return re.findall(
        f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL
    )


@pytest.mark.parametrize("page", ["tutorial.md", "cs/vlastni-stanice.md"])
def test_it_quotes_the_real_files_and_what_the_commands_print(page, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FILES, tmp_path / "tutorial"))
    files = [path.read_text(encoding="utf-8") for path in FILES.iterdir()]
    for quoted in (*blocks(page, "toml"), *blocks(page, "csv")):
        assert any(quoted in text for text in files), quoted
    statuses = []
    for command, *shown in map(str.splitlines, blocks(page, "console")):
        result = invoke(*command.split()[2:])
        assert [line for line in result.stdout.splitlines() if line in shown] == shown
        statuses.append(result.exit_code)
    assert statuses == [2, 1, 0]


def test_the_finished_station_has_no_warning_and_passes_a_short_verification(tmp_path):
    station = FILES / "3-finished.toml"
    result = invoke("check", station)
    assert (result.exit_code, "warning" in result.output) == (0, False)
    short = ("--part", "trains", "--steps", 40, "--jobs", 1, "--output", tmp_path / "violation.scenario")
    result = invoke("verify", station, *short)
    assert result.exit_code == 0, result.output


def test_its_pictures_are_fresh():
    stale = [path.name for path, picture in tutorial_pictures().items() if path.read_bytes() != picture]
    assert stale == [], "run `make docs`"


@pytest.mark.parametrize("page", ["layouts.md", "cs/kolejiste.md"])
def test_every_key_of_a_layout_is_described(page):
    lists = (get_args(field.annotation) for field in LayoutOptions.model_fields.values())
    models = [LayoutOptions, *(each for inner in lists for each in inner if hasattr(each, "model_fields"))]
    keys = {field.alias or name for model in models for name, field in model.model_fields.items()}
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert "coupled" in keys
    assert [key for key in keys if f"`{key}`" not in text] == []
