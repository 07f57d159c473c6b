"""Against a real Mosquitto on loopback, and through the real command."""

import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager

import pytest

from panel.live.link import mqtt
from panel.live.link.linking import linked_panel
from panel.live.link.options import PASSWORD, USER, link_options
from panel.station.builder import build_station
from state_machines.unit import StepError
from tests.support.command import eventually, running
from tests.support.link.broker import Mosquitto, program
from tests.support.link.halt import ENDS, TRAIN, halt
from tests.support.live import Running, journal
from tests.support.served import client_of
from tests.support.stations import described


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(mqtt, "RETRY_SECONDS", 0.1)
    for name in (USER, PASSWORD):
        monkeypatch.delenv(name, raising=False)


@contextmanager
def linked(folder, side, url, authority=None):
    line = ENDS[side].line
    options = link_options(url, authority, [f"{line}=Žďár-Horky"], [line])
    station = build_station(described(halt(side, "rpb", [line])), linked=[line])
    with linked_panel(station, folder / side, None, options) as panel:
        thread = threading.Thread(target=panel.runtime.run)
        thread.start()
        try:
            yield Running(panel)
        finally:
            panel.runtime.stop()
            thread.join()


def complains(panel, words):
    eventually(lambda: any(words in each.text for each in panel.runtime.problems.values()), words)


def test_the_link_comes_when_the_broker_does_and_goes_with_it_or_the_neighbour(tmp_path):
    with Mosquitto(tmp_path) as broker, linked(tmp_path, "A", broker.url) as one:
        complains(one, f"The broker at {broker.url} cannot be reached: nothing listens there")
        with linked(tmp_path, "B", broker.url) as other:
            broker.start()
            eventually(lambda: other["TW.link"] == "up")
            other.do("tap TW.consent")
            eventually(lambda: one["TE.received"] == "on" and not one.runtime.problems)
            broker.kill()
            eventually(lambda: one["TE.received"] == "off")
            broker.start()
            eventually(lambda: one["TE.received"] == "on")
        eventually(lambda: one["TE.link"] == "down")
        for refused in (lambda: one.runtime.set_speed(0), lambda: one.do("link TE down")):
            with pytest.raises(StepError):
                refused()


def test_a_password_is_asked_for_refused_and_taken_and_never_shown(tmp_path, monkeypatch):
    passwords = tmp_path / "passwords"
    subprocess.run([program("mosquitto_passwd"), "-c", "-b", passwords, "škola", "tajné heslo"], check=True)
    with Mosquitto(tmp_path, f"password_file {passwords}") as broker:
        broker.start()
        with linked(tmp_path, "A", broker.url) as panel:
            complains(panel, f"wants a user and a password. Set {USER}")
        monkeypatch.setenv(USER, "škola")
        monkeypatch.setenv(PASSWORD, "tajné slovo")
        with linked(tmp_path, "A", broker.url) as panel:
            complains(panel, "refused the user or the password")
        monkeypatch.setenv(PASSWORD, "tajné heslo")
        with linked(tmp_path, "A", broker.url) as panel, linked(tmp_path, "B", broker.url):
            eventually(lambda: panel["TE.link"] == "up")
    assert "tajné" not in str(journal(tmp_path / "A"))


def test_a_certificate_must_be_signed_by_the_named_authority_and_fit_the_host(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=school"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([program("openssl"), *request.split(), *names], check=True, capture_output=True)
    with Mosquitto(tmp_path, "allow_anonymous true", f"certfile {certificate}", f"keyfile {key}") as broker:
        broker.start()
        secure = broker.url.replace("mqtt", "mqtts")
        for url, authority, words in (
            (secure, None, "is not trusted (self"),
            (secure.replace("127.0.0.1", "localhost"), certificate, "is not trusted (Hostname mismatch"),
            (broker.url, None, "whether it wants mqtt:// or mqtts://"),
        ):
            with linked(tmp_path, "A", url, authority) as panel:
                complains(panel, words)
        with linked(tmp_path, "A", secure, certificate) as panel, linked(tmp_path, "B", secure, certificate):
            eventually(lambda: panel["TE.link"] == "up")


@pytest.mark.parametrize(
    "answer", [b"HTTP/1.1 400 Bad Request\r\n\r\n" * 9, b"\x20\x02\x00\x63", b"\x90\x00"], ids=range(3)
)
def test_a_server_that_is_no_broker_is_said_to_be_none(tmp_path, answer):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"mqtt://127.0.0.1:{server.getsockname()[1]}"
        with linked(tmp_path, "A", url) as panel:
            with server.accept()[0] as caller:
                caller.recv(1000)
                caller.sendall(answer)
            complains(panel, url)
            assert panel["TE.link"] == "down"


def test_the_command_keeps_its_train_across_a_kill_and_its_desk_shows_the_link(tmp_path):
    (tmp_path / "a.toml").write_text(halt("A", "rpb"), encoding="utf-8")
    with Mosquitto(tmp_path) as broker, ExitStack() as stack:
        flags = ["--data", tmp_path / "A", "--port", 0, "--broker", broker.url, "--link", "TE=žďár-horky"]

        def desk():
            process = stack.enter_context(running("run", tmp_path / "a.toml", *flags))
            return process, stack.enter_context(client_of(process.ready_line.split()[-1]))

        broker.start()
        other = stack.enter_context(linked(tmp_path, "B", broker.url))
        process, client = desk()
        client.sees("TE.link", "up")
        client.send(type="speed", speed=0)
        assert "linked to another" in client.next("refused")["text"]
        client.steps(f"train V at L1 {TRAIN}", 'tell TE "<b>{0}</b>"')
        # A call leaves only once it is on disk, and so is all that came before it.
        eventually(lambda: "<b>{0}</b>" in str(journal(tmp_path / "B")))
        process.send_signal(signal.SIGKILL)
        eventually(lambda: other["TW.link"] == "down")
        _, client = desk()
        client.sees("TE.link", "up")
        assert (client.values["field.trains"], client.values["1K.reading"]) == ("V:1K", "occupied")


def test_a_disk_that_refuses_holds_back_the_mail_and_falls_behind(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError("No space left on device")

    with Mosquitto(tmp_path) as broker:
        broker.start()
        with linked(tmp_path, "A", broker.url) as one, linked(tmp_path, "B", broker.url) as other:
            eventually(lambda: one["TE.link"] == other["TW.link"] == "up")
            with monkeypatch.context() as patch:
                patch.setattr(one.panel.writer, "_write", refuse)
                one.do("tell TE hello; tap TE.consent")
                eventually(lambda: other["TW.received"] == "on" and one.panel.writer.seconds_behind > 0.3)
                assert "hello" not in str(journal(tmp_path / "B"))
            eventually(
                lambda: "hello" in str(journal(tmp_path / "B")) and not one.panel.writer.seconds_behind
            )


def test_without_a_link_paho_is_not_imported():
    code = "import sys, panel.cli.commands.run, panel.cli.commands.service; sys.exit('paho' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
