"""The installed command and the real pigpio client, against a stand-in daemon on loopback."""

import json
import signal
import time
from math import asin, pi

import pytest

from panel.live.pins.wiring_option import find_wiring
from tests.support.command import PATIENCE, eventually, invoke, running
from tests.support.pigpiod import OUTPUT, SILENT, Pigpiod

READY, ALARM, SOUNDER, SIREN, STROBE, BELL, RADIO, COUNTER, HEARTBEAT = 27, 17, 12, 13, 16, 20, 21, 19, 26
ACKNOWLEDGE, SENSOR_A, SENSOR_B = 5, 23, 24


@pytest.fixture
def daemon(monkeypatch):
    with Pigpiod() as daemon:
        yield daemon.install(monkeypatch)


@pytest.fixture
def wiring(tmp_path):
    path = tmp_path / "box.toml"
    path.write_text(find_wiring("vnpn-box").read_text().replace('"auto"', '"pigpio"'))
    return path


@pytest.fixture
def box(daemon, wiring, tmp_path):
    with running("run", "vnpn-box", "--wiring", wiring, "--data", tmp_path / "data", "--no-web") as process:
        eventually(lambda: daemon.level(READY), "the green lamp")
        yield process


def overrun(daemon):
    for gpio, level in ((SENSOR_A, 0), (SENSOR_B, 0), (SENSOR_A, 1), (SENSOR_B, 1)):
        daemon.set(gpio, level)
    eventually(lambda: daemon.level(ALARM), "the red lamp")


def bounce(daemon, gpio, level):
    """Stamped 0.3 ms apart, however slowly this test runs."""
    daemon.set_in_turn([{gpio: level ^ index % 2} for index in range(7)], microseconds_apart=300)


def journal(tmp_path, element):
    output = invoke("journal", "--data", tmp_path / "data", "--format", "jsonl").stdout
    return [row["value"] for row in map(json.loads, output.splitlines()) if row["element"] == element]


def test_an_overrun_is_raised_and_acknowledged_on_pins(box, daemon, tmp_path):
    overrun(daemon)
    eventually(lambda: {1400} == {tone[0] for tone in daemon.tones(SOUNDER)}, "the sounder")
    eventually(lambda: (660, 0.5) in daemon.tones(SIREN), "the siren")
    eventually(lambda: len(daemon.tones(SOUNDER)) >= 3, "the level to rise")
    duties = [duty for _, duty in daemon.tones(SOUNDER)]
    assert duties == sorted(set(duties))
    assert duties[0] >= round(asin(10 ** (-24 / 20)) / pi, 6)
    eventually(lambda: 1 in daemon.changes(STROBE), "the strobe")
    assert daemon.changes(RADIO)[:2] == [0, 1]

    bounce(daemon, ACKNOWLEDGE, 0)
    eventually(lambda: not daemon.level(ALARM), "the red lamp to go out")
    bounce(daemon, ACKNOWLEDGE, 1)
    eventually(lambda: "released" in journal(tmp_path, "vnpn.acknowledge"), "the release")
    eventually(lambda: daemon.changes(RADIO) == [0, 1, 0], "the radio stop to end")
    assert daemon.tone(SOUNDER) == daemon.tone(SIREN) == SILENT
    assert journal(tmp_path, "vnpn.acknowledge.count")[-1:] == ["1"]
    assert daemon.changes(COUNTER) == [0, 1, 0]
    assert set(daemon.filters.values()) == {0}


def test_the_red_lamp_is_written_first(box, daemon):
    overrun(daemon)
    lit = [change.gpio for change in daemon.history if change.value and change.gpio not in (READY, HEARTBEAT)]
    assert lit[0] == ALARM


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP], ids=lambda each: each.name)
def test_everything_is_dark_after_a_signal(box, daemon, number):
    overrun(daemon)
    eventually(lambda: daemon.tones(SOUNDER))
    box.send_signal(number)
    assert box.wait(PATIENCE) == 0
    assert daemon.lit() == set()
    assert daemon.modes[READY] == daemon.modes[SOUNDER] == OUTPUT
    assert box.stderr.read() == ""


def test_off_darkens_what_a_killed_panel_left_lit(box, daemon, wiring):
    overrun(daemon)
    box.kill()
    box.wait(PATIENCE)
    assert {READY, ALARM} <= daemon.lit()
    assert invoke("off", "vnpn-box", "--wiring", wiring).exit_code == 0
    assert daemon.lit() == set()


def test_a_dropped_daemon_is_a_fault_that_ends_by_itself(box, daemon, tmp_path):
    daemon.drop()
    eventually(lambda: "on" in journal(tmp_path, "vnpn.bell"), "the fault")
    attempts, since = daemon.connections, time.monotonic()
    eventually(lambda: daemon.connections >= attempts + 2, "two more attempts")
    assert daemon.connections - attempts <= 2 + (time.monotonic() - since) / 0.5
    daemon.come_back()
    eventually(lambda: journal(tmp_path, "vnpn.bell")[-1] == "off", "the fault to end")
    overrun(daemon)


def test_no_daemon_is_one_message(daemon, wiring, tmp_path):
    daemon.drop()
    result = invoke("run", "vnpn-box", "--wiring", wiring, "--data", tmp_path, "--no-web")
    assert result.exit_code == 3
    assert f"pigpiod at 127.0.0.1:{daemon.port}" in result.stderr
    assert "sudo pigpiod -l" in result.stderr
    assert result.stdout == ""
