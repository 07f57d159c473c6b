import errno
import os
import random
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing
from pathlib import Path

import pytest

from panel.live.journal import database, writer
from panel.live.journal.folder import DATABASE_NAME, default_folder
from tests.support.command import eventually, invoke
from tests.support.live import journal, live


@pytest.fixture
def disk(monkeypatch):
    """Set `disk.is_full` and SQLite itself runs out of pages."""

    class Disk:
        is_full = False

    real = database.append

    def append(connection, rows, memory):
        connection.execute(f"PRAGMA max_page_count = {1 if Disk.is_full else 10**9}")
        if Disk.is_full:
            with connection:
                connection.execute("INSERT INTO memory VALUES ('ballast', zeroblob(1000000))")
        real(connection, rows, memory)

    monkeypatch.setattr(database, "append", append)
    monkeypatch.setattr(writer, "RETRY_SECONDS", 0.01)
    return Disk


def values(data, element):
    return [row["value"] for row in journal(data, "--element", element) if row["element"] == element]


def test_counters_seals_alarm_and_switch_off_come_back(tmp_path):
    with live(tmp_path) as panel:
        panel.do("tap vnpn.acknowledge; tap P1.open; axle S1 forward; tap P2.switch_off; fault L.fault")
    with live(tmp_path) as panel:
        kept = (
            "vnpn.acknowledge.count",
            "P1.open.seal",
            "vnpn.west.alarm",
            "P2.major",
            "vnpn.radio_stop",
            "L.fault",
        )
        assert [panel[each] for each in kept] == ["1", "broken", "on", "on", "off", "off"]
        assert "Nedovolené projetí návěstidla S1." in [row.value for row in panel.panel.recent]


def test_field_events_commands_and_indications_can_be_read_while_it_runs(tmp_path):
    with live(tmp_path) as panel:
        panel.do("axle S1 forward; tap vnpn.acknowledge")
        eventually(lambda: (tmp_path / DATABASE_NAME).exists() and values(tmp_path, "vnpn.acknowledge.count"))
        assert values(tmp_path, "S1.sensor_a") == values(tmp_path, "vnpn.alarm") == ["on", "off"]
        (npn,) = journal(tmp_path, "--element", "S1.message")
    assert (npn["station"], npn["value"]) == ("Cvičná", "Nedovolené projetí návěstidla S1.")
    assert npn["time"].startswith(time.strftime("%Y-"))


def test_a_jump_in_wall_time_reorders_no_row_and_moves_no_timer(tmp_path, monkeypatch):
    with live(tmp_path) as panel:
        panel.do("fault P1.fault.mains; push P1.close")
        assert panel["P1.close"] == "pushed"
        for wall, steps in ((4e9, "pull P1.close"), (1e5, "push P1.close")):
            monkeypatch.setattr(time, "time_ns", lambda wall=wall: int(wall * 1e9))
            monkeypatch.setattr(time, "time", lambda wall=wall: wall)
            panel.do(steps)
            assert panel["P1.failure"] == "none"
    rows = journal(tmp_path, "--element", "P1.close")
    assert [(row["value"], row["time"][:4]) for row in rows[1:]] == [("released", "2096"), ("pushed", "1970")]


def test_the_clock_runs_on_from_one_start_to_the_next(tmp_path):
    with live(tmp_path) as panel:
        panel.runtime.set_speed(60)
        reached = eventually(lambda: panel.runtime.clock.now() > 5000 and panel.runtime.clock.now())
    with live(tmp_path) as panel:
        assert panel.runtime.clock.now() >= reached


def test_on_a_full_disk_the_lamps_work_on_the_fault_shows_and_nothing_is_lost(tmp_path, disk):
    with live(tmp_path) as panel:
        disk.is_full = True
        panel.do("tap vnpn.acknowledge")
        eventually(lambda: panel["vnpn.ready"] == "off")
        assert "disk is full" in panel.runtime.problems["journal"].text
        panel.do("axle L forward")
        assert (panel["vnpn.bell"], panel["vnpn.alarm"]) == ("on", "on")
        disk.is_full = False
        eventually(lambda: panel["vnpn.ready"] == "on")
    assert (values(tmp_path, "vnpn.alarm"), values(tmp_path, "vnpn.acknowledge.count")) == (["on"], ["1"])


def test_an_overflowing_backlog_keeps_the_counters_and_says_what_it_lost(tmp_path, disk, monkeypatch):
    monkeypatch.setattr(writer, "BACKLOG_LIMIT", 10)
    disk.is_full = True
    with live(tmp_path) as panel:
        panel.do("tap vnpn.acknowledge" + "; tap P1.open" * 5)
        eventually(lambda: panel["vnpn.ready"] == "off")
        disk.is_full = False
        eventually(lambda: "Journal rows lost" in str(journal(tmp_path)))
    with live(tmp_path) as panel:
        assert panel["vnpn.acknowledge.count"] == "1"


def test_on_a_read_only_disk_it_starts_with_the_fault_showing(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    monkeypatch.setattr(Path, "mkdir", refuse)
    with live(tmp_path / "new") as panel:
        eventually(lambda: panel["vnpn.bell"] == "on")
        panel.do("occupy P1.1.a")
        assert (panel["vnpn.ready"], panel["P1.closed"]) == ("off", "on")


def test_a_large_backlog_is_written_in_order_and_in_few_statements(tmp_path):
    rows = [database.Row(number, number, "Lhota", "L.route", str(number)) for number in range(2500)]
    statements = []
    with closing(database.open_for_writing(tmp_path / DATABASE_NAME)) as connection:
        connection.set_trace_callback(statements.append)
        database.append(connection, rows, {})
        assert len(statements) < 10
        assert list(database.select(connection, None, None, [])) == rows


def test_a_disk_that_hangs_delays_no_lamp(tmp_path, monkeypatch):
    is_writing, may_finish, real = threading.Event(), threading.Event(), database.append
    monkeypatch.setattr(database, "append", lambda *all_: (is_writing.set(), may_finish.wait(), real(*all_)))
    with live(tmp_path) as panel:
        try:
            eventually(is_writing.is_set)
            panel.do("axle L forward")
            assert panel["vnpn.alarm"] == "on"
        finally:
            may_finish.set()


@pytest.mark.parametrize(
    ("damage", "count"),
    [
        (lambda good: b"not a database" * 99, "0"),
        (lambda good: good[:5000], "0"),
        (lambda good: good[:4096] + b"\xff" * 4096 + good[8192:], "1"),
    ],
    ids=["header", "cut short", "journal page"],
)
def test_a_damaged_database_is_set_aside_and_what_can_be_read_is_kept(tmp_path, damage, count):
    with live(tmp_path) as panel:
        panel.do("tap vnpn.acknowledge")
    path = tmp_path / DATABASE_NAME
    damaged = damage(path.read_bytes())
    path.write_bytes(damaged)
    (tmp_path / f"damaged-1-{DATABASE_NAME}").write_text("an earlier one")
    assert invoke("journal", "--data", tmp_path).exit_code == 3
    with live(tmp_path) as panel:
        eventually(lambda: "damaged" in panel.runtime.problems)
    assert (tmp_path / f"damaged-1-{DATABASE_NAME}").read_text() == "an earlier one"
    assert (tmp_path / f"damaged-2-{DATABASE_NAME}").read_bytes() == damaged
    with live(tmp_path) as panel:
        assert panel["vnpn.acknowledge.count"] == count


def test_a_newer_format_is_refused_untouched(tmp_path):
    path = tmp_path / DATABASE_NAME
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 2")
    before = path.read_bytes()
    for command in (["run", "trainer", "--no-web"], ["journal"], ["journal", "--prune-before", "2030-01-01"]):
        result = invoke(*command, "--data", tmp_path)
        assert (result.exit_code, "Upgrade relay-panel" in result.stderr) == (3, True)
    assert path.read_bytes() == before


def test_a_second_panel_on_the_folder_and_an_impossible_folder_are_refused(tmp_path):
    with live(tmp_path):
        second = invoke("run", "trainer", "--no-web", "--data", tmp_path)
    assert (second.exit_code, "already running" in second.stderr) == (3, True)
    impossible = invoke("run", "trainer", "--no-web", "--data", tmp_path / DATABASE_NAME / "below")
    assert (impossible.exit_code, "--data" in impossible.stderr) == (3, True)


def test_each_station_has_its_own_default_folder_inside_the_state_home():
    folders = [default_folder(name) for name in ("Cvičná", "Cvicna", "../..")]
    assert len(set(folders)) == 3
    assert {folder.parent for folder in folders} == {Path(os.environ["XDG_STATE_HOME"], "relay-panel")}


# Forks a victim for each line of input, since starting Python anew would allow only a few kills.
KILLER = """
import os, signal, sys, time
from pathlib import Path
from tests.support.live import live
from panel.station.builder import build_station
from panel.station.loading import load_station
from panel.live.journal import database
build_station(load_station("trainer")).power_up()
real = database.append
def append(connection, rows, memory):
    real(connection, rows, memory)
    os.write(1, f"{memory.get('vnpn.acknowledge.count', 0)} ".encode())
database.append = append
for delay in sys.stdin:
    if not (victim := os.fork()):
        with live(Path(sys.argv[1])) as panel:
            while True:
                panel.do("tap vnpn.acknowledge")
                time.sleep(0.001)
    time.sleep(float(delay))
    os.kill(victim, signal.SIGKILL)
    os.waitpid(victim, 0)
    os.write(1, b"0\\n")
"""


def test_after_kill_9_at_any_moment_the_store_opens_with_all_that_was_written(tmp_path):
    chance, written = random.Random(9), 0
    with subprocess.Popen(
        [sys.executable, "-c", KILLER, tmp_path], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as killer:
        for kills in range(400):
            print(chance.uniform(0, 0.01 * (1 + kills % 12 + kills // 40)), file=killer.stdin, flush=True)
            written = max(written, *map(int, killer.stdout.readline().split()))
            stored = database.load(tmp_path / DATABASE_NAME)
            count = int(stored.memory.get("vnpn.acknowledge.count", 0))
            rows = [int(row.value) for row in stored.recent if row.element == "vnpn.acknowledge.count"]
            assert not stored.is_damaged
            assert count >= written
            assert rows[-1:] in ([count], [])
            if kills >= 60 and written > 100:
                break
    assert written > 100
    assert [path.name for path in tmp_path.glob("damaged*")] == []
