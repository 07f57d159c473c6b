"""`make compare` must see a planted change, and tell behaviour from wording."""

import json
import shutil

import pytest

from tests.tools.compare.__main__ import compared, parsed
from tests.tools.compare.differences import differences
from tests.tools.revisions import ROOT


@pytest.fixture
def revision(tmp_path):
    folder = tmp_path / "revision"
    for package in ("panel", "hw", "state_machines", "wiring"):
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("static"))
    (folder / "tests/vnpn-box").mkdir(parents=True)
    (folder / "tests/vnpn-box/restart.scenario").write_text("wait 2s\nrestart\n")
    return folder


def plant(folder, old, new):
    holders = [path for path in folder.rglob("*.py") if old in path.read_text()]
    assert holders
    for path in holders:
        path.write_text(path.read_text().replace(old, new))


def compare(revision, *arguments):
    return compared(revision, ROOT, parsed(arguments), revision.parent)


def test_random_scenarios_find_a_changed_time_and_keep_the_scenario(revision, capsys):
    plant(revision / "state_machines", "\nSECOND = 1000", "\nSECOND = 1001")
    assert compare(revision, "--parts", "random", "--only", "lhota", "--steps", "200") == 1
    assert "random/lhota/0-0 differs" in capsys.readouterr().out
    assert (revision.parent / "random/lhota/0-0/lhota-0-0.scenario").exists()


def test_a_reworded_message_is_listed_and_is_no_failure(revision, capsys):
    plant(revision, "Power returned.", "Power is back.")
    assert compare(revision, "--parts", "scenarios") == 0
    assert "- Power is back.\n  + Power returned." in capsys.readouterr().out


def test_a_scenario_that_both_trees_refuse_is_a_failure(revision, capsys):
    (revision / "tests/vnpn-box/bad.scenario").write_text("jump\n")
    assert compare(revision, "--parts", "scenarios") == 1
    assert "vnpn-box/bad fails in both trees" in capsys.readouterr().out


def outcome(out, status=0):
    return {"status": status, "out": out, "err": ""}


@pytest.mark.parametrize(
    ("command", "before", "after"),
    [
        ("simulate", "1s  L.green  on", "1s  L.green  off"),
        ("simulate", "1s  L.green  on", "1.001s  L.green  on"),
        ("simulate", "1s  routes.message  Refused.", ""),
        ("simulate", '{"L.green": "on"}', '{"L.green": "off"}'),
        ("check", "valid, 471 elements", "valid, 470 elements"),
        ("locking-table", "1;VC;LK", "1;VC;SK"),
        ("json", json.dumps({"duties": [{"earned": 20}]}), json.dumps({"duties": [{"earned": 0}]})),
    ],
)
def test_a_value_a_time_or_a_missing_message_is_behaviour(command, before, after):
    assert differences([command], outcome(before), outcome(after)).behaviour


def test_another_exit_status_is_behaviour():
    assert differences(["check"], outcome(""), outcome("", 2)).behaviour


def test_the_order_within_a_moment_is_named_unless_one_element_ends_otherwise():
    def only_order(*lines):
        swapped = outcome("\n".join(reversed(lines)))
        return differences(["simulate"], outcome("\n".join(lines)), swapped).is_only_order

    assert only_order("1s  L.green  on", "1s  L.red  off")
    assert not only_order("1s  L.green  on", "1s  L.green  off")
