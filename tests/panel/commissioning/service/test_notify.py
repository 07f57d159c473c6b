import os
import socket
from contextlib import closing

import pytest

from panel.commissioning.service.notify import Notifier, notifying_systemd
from panel.i18n.text import Bilingual
from panel.live.runtime import Problem, Runtime
from tests.support.command import PATIENCE, running
from tests.support.stations import powered


@pytest.fixture
def systemd():
    """A socket of our own in the abstract namespace, where no path can be too long."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind("")
        yield listener


def environment(listener, **more):
    return {"NOTIFY_SOCKET": f"@{listener.getsockname()[1:].decode()}", "WATCHDOG_USEC": "8000000"} | more


def heard(listener):
    lines = []
    while True:
        try:
            lines += listener.recv(4096, socket.MSG_DONTWAIT).decode().splitlines()
        except BlockingIOError:
            return lines


def test_only_a_turning_loop_is_announced_and_vouched_for(systemd, monkeypatch):
    for name, value in environment(systemd).items():
        monkeypatch.setenv(name, value)
    runtime = Runtime(powered("vnpn-box"))
    with notifying_systemd(runtime):
        assert heard(systemd) == []
        runtime.turn()
        assert heard(systemd) == ["READY=1", "STATUS=Running.", "WATCHDOG=1"]
        runtime.set_problem("disk", Problem(Bilingual.of("The disk\nis full.", "Disk je plný.")))
        runtime.turn()
        assert "STATUS=The disk is full." in heard(systemd)
    assert heard(systemd) == ["STOPPING=1"]


def test_the_watchdog_is_fed_four_times_a_period_however_fast_the_loop_turns(systemd):
    now = 0
    with closing(Notifier(environment(systemd), lambda: now / 100)) as notifier:
        for now in range(800):  # noqa: B007
            notifier.loop_turned("Running.")
        assert heard(systemd).count("WATCHDOG=1") == 4


@pytest.mark.parametrize(
    "setting", [{"WATCHDOG_USEC": ""}, {"WATCHDOG_USEC": "soon"}, {"WATCHDOG_PID": str(os.getpid() + 1)}]
)
def test_a_watchdog_that_is_not_ours_is_not_fed(systemd, setting):
    with closing(Notifier(environment(systemd, **setting))) as notifier:
        notifier.loop_turned("Running.")
        assert heard(systemd) == ["READY=1", "STATUS=Running."]


def test_a_missing_socket_is_reported_once_and_readiness_is_sent_when_it_appears(
    tmp_path, monkeypatch, caplog
):
    monkeypatch.chdir(tmp_path)
    with closing(Notifier({"NOTIFY_SOCKET": "notify"})) as notifier:
        notifier.loop_turned("Running.")
        notifier.loop_turned("Running.")
        assert len(caplog.records) == 1
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as late:
            late.bind("notify")
            notifier.loop_turned("Running.")
            assert "READY=1" in heard(late)


def test_the_installed_command_notifies(systemd, tmp_path):
    systemd.settimeout(PATIENCE)
    with running("run", "vnpn-box", "--no-web", "--data", tmp_path, env=environment(systemd)):
        assert systemd.recv(4096).startswith(b"READY=1")
        assert systemd.recv(4096) == b"WATCHDOG=1"
