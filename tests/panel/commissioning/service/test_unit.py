"""systemd itself reads each unit. None is ever installed or started."""

import os
import pwd
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from panel.commissioning.service import setup
from panel.commissioning.service.unit import Service, unit_text
from panel.station.loading import BUNDLED
from tests.support.command import COMMAND, eventually, invoke
from tests.support.packs import tool
from tests.support.pigpiod import Pigpiod
from tests.support.wirings import wiring_file

AWKWARD = ["můj pult", "100 % %h", "$HOME ${X}", 'it\'s "so"', "back\\slash\\", "new\nline\ttab", "a ; b # c"]


def settings(text):
    return dict(line.split("=", 1) for line in text.splitlines() if re.match(r"\w+=", line))


def as_systemd_reads(text, folder):
    """Fails on any complaint. Returns the words of each command, as they are before variables expand."""
    path = folder / "relay-panel.service"
    path.write_text(text, encoding="utf-8")
    quiet = tool("systemd-analyze", "verify", path, text=True)
    assert (quiet.returncode, [line for line in quiet.stderr.splitlines() if "relay-panel" in line]) == (
        0,
        [],
    )
    dump = tool("systemd-analyze", "verify", path, text=True, env=os.environ | {"SYSTEMD_LOG_LEVEL": "debug"})
    return [_words(line) for line in re.findall(r"Command Line: (.*)", dump.stdout)]


def _words(line):
    def plain(escape):
        return {"n": "\n", "t": "\t"}.get(escape[1], escape[1])

    words = re.findall(r'"((?:\\.|[^"\\])*)"|(\S+)', line)
    return [bare or re.sub(r"\\(.)", plain, in_quotes) for in_quotes, bare in words]


def test_the_unit_starts_at_boot_is_watched_and_darkens_the_panel(tmp_path):
    result = invoke("service", "vnpn-box", "--wiring", "vnpn-box", "--user", "ucitel", "--port", 8080)
    assert as_systemd_reads(result.stdout, tmp_path) == [
        [COMMAND, "run", "vnpn-box", "--wiring", "vnpn-box", "--port", "8080"],
        [COMMAND, "off", "vnpn-box", "--wiring", "vnpn-box"],
    ]
    expected = {
        "Type": "notify",
        "User": "ucitel",
        "SupplementaryGroups": "gpio",
        "WatchdogSec": "10",
        "Restart": "on-failure",
        "WantedBy": "multi-user.target",
    }
    assert settings(result.stdout).items() >= expected.items()
    assert "useradd" in result.stderr


@pytest.mark.parametrize("name", AWKWARD)
def test_any_path_reaches_the_program_as_it_is(name, tmp_path, monkeypatch):
    folder = tmp_path / name
    folder.mkdir()
    shutil.copy(BUNDLED / "vnpn-box.toml", folder / "s.toml")
    shutil.copy(BUNDLED / "vnpn-box.wiring.toml", folder / "w.toml")
    monkeypatch.chdir(folder)
    text = invoke("service", "s.toml", "--wiring", "w.toml", "--data", "data").stdout
    start, stop = as_systemd_reads(text, tmp_path)
    # systemd turns $$ into $ only as it starts the command.
    station, wiring, data = (str(folder / each).replace("$", "$$") for each in ("s.toml", "w.toml", "data"))
    assert start[1:] == ["run", station, "--wiring", wiring, "--data", data]
    assert stop[1:] == ["off", station, "--wiring", wiring]


def test_the_programs_own_path_and_the_stations_name_may_be_awkward_too(tmp_path):
    program = tmp_path / "škola 5 % $A" / "relay-panel"
    program.parent.mkdir()
    program.symlink_to(COMMAND)
    text = unit_text(Service("100 %n \\", "ucitel", [str(program)], ["run"], environment={"A": '%h "b"'}))
    assert as_systemd_reads(text, tmp_path) == [[str(program), "run"]]
    assert settings(text)["Description"] == "Relay panel (100 %%n \\)"


def test_a_program_that_systemd_cannot_start_is_refused(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/home/o'neil/bin/python")
    result = invoke("service")
    assert (result.exit_code, result.stdout) == (2, "")


def test_its_stop_command_really_darkens_what_was_left_lit(tmp_path, monkeypatch):
    wiring = wiring_file(tmp_path, '"vnpn.ready" = "GPIO17"', backend="pigpio")
    with Pigpiod() as daemon:
        daemon.install(monkeypatch)
        text = invoke("service", "vnpn-box", "--wiring", wiring).stdout
        start, stop = as_systemd_reads(text, tmp_path)
        variables = dict(re.findall(r"^Environment=(PIGPIO_\w+)=(.*)", text, re.MULTILINE))
        assert variables == daemon.env
        assert settings(text)["After"] == "pigpiod.service"
        with subprocess.Popen([*start, "--no-web"], cwd="/", stdout=subprocess.DEVNULL) as panel:
            try:
                eventually(lambda: daemon.lit() == {17})
            finally:
                panel.kill()
        assert daemon.lit() == {17}
        subprocess.run(stop, cwd="/", env=variables, check=True, capture_output=True)
        assert daemon.lit() == set()


@pytest.mark.parametrize("user", ["root", "0", "", "a b", "x\nUser=root", "%u"])
def test_root_and_names_that_are_no_names_are_refused(user):
    result = invoke("service", "--user", user)
    assert (result.exit_code, result.stdout) == (2, "")


@pytest.mark.parametrize(
    ("sudo_user", "expected"), [("ucitel", "ucitel"), ("root", "relay-panel"), ("", "relay-panel")]
)
def test_root_never_becomes_the_default_user(sudo_user, expected, monkeypatch):
    monkeypatch.setattr(os, "getuid", lambda: 0)
    monkeypatch.setenv("SUDO_USER", sudo_user)
    assert setup.chosen_user(None) == expected


def test_an_ordinary_user_runs_it_and_keeps_the_same_data_folder(monkeypatch):
    nobody = pwd.getpwnam("nobody")
    monkeypatch.setattr(os, "getuid", lambda: nobody.pw_uid)
    monkeypatch.setenv("XDG_STATE_HOME", "/srv/state")
    unit = settings(invoke("service", "trainer").stdout)
    assert (unit["User"], unit["Environment"]) == ("nobody", "XDG_STATE_HOME=/srv/state")
    assert "ExecStopPost" not in unit


def test_files_that_the_service_would_not_find_are_pointed_out(tmp_path, monkeypatch):
    (doubt,) = setup.doubts("nobody", [], [Path("/tmp/w.toml"), Path("/etc/passwd")])
    assert "/tmp/w.toml may be gone after a reboot" in doubt
    monkeypatch.setattr(setup, "_EMPTIED_AT_BOOT", ())
    tmp_path.chmod(0o700)
    (doubt,) = setup.doubts("no-such-user", [], [tmp_path / "w.toml"])
    assert "may not read" in doubt


def test_a_unit_is_not_written_for_a_bad_wiring_nor_over_another(tmp_path):
    unit = tmp_path / "relay-panel.service"
    wiring = wiring_file(tmp_path, '"vnpn.bell" = "GPIO4"')
    assert invoke("service", "vnpn-box", "--wiring", wiring, "-o", unit).exit_code == 2
    assert not unit.exists()
    assert [invoke("service", "vnpn-box", "-o", unit).exit_code for _ in range(2)] == [0, 2]
