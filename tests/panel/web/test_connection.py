import json

import pytest
from websockets.exceptions import ConnectionClosed

from panel.i18n.text import Bilingual
from panel.live.journal.database import Row
from panel.live.runtime import Problem
from panel.web import limits
from panel.web.outbox import Outbox
from panel.web.viewer import Viewer
from state_machines.elements import Site
from tests.support.command import PATIENCE, eventually
from tests.support.served import client_of, served, socket_to


@pytest.fixture
def desk():
    with served() as desk:
        yield desk


@pytest.fixture
def client(desk):
    with client_of(desk.url) as client:
        yield client


def settle(client):
    """Messages are handled in order, so those before this refusal are done."""
    client.refusal("show")


def closing_of(socket):
    with pytest.raises(ConnectionClosed) as closed:
        while True:
            socket.recv(PATIENCE)
    return closed.value.rcvd


def test_every_browser_sees_a_change_in_its_own_language(desk, client):
    with client_of(desk.url, "?lang=cs") as czech:
        client.steps("axle S1 forward")
        czech.sees("vnpn.alarm", "on")
        client.sees("vnpn.alarm", "on")
    assert "Nedovolené projetí návěstidla S1." in [row[2] for row in czech.journal]
    assert "Signal S1 passed at danger." in [row[2] for row in client.journal]


def test_a_wrong_step_is_explained_in_the_browsers_language(desk):
    explanations = {
        "psh P1.open": "Krok 'psh' neexistuje. Měli jste na mysli 'push'?",
        "push": "Krok 'push' má příliš málo slov. Napište: push ELEMENT",
        "push P1.ready": "Krok 'push' nelze použít na prvek 'P1.ready'. Není to vstup: použijte expect.",
        "axle L up": "'up' není platná hodnota pro směr. ",
        "maintainer": "Za krokem 'maintainer' následuje právě jedno slovo. Napište: maintainer EQUIPMENT",
    }
    with client_of(desk.url, "?lang=cs") as czech:
        for step, explanation in explanations.items():
            assert czech.refusal(step).startswith(explanation)


@pytest.mark.parametrize("step", ["push P1.open", "tap P1.open", "together P1.open=pushed"])
def test_a_sealed_button_is_refused_until_its_seal_is_cut(desk, client, step):
    assert "sealed" in client.refusal(step)
    assert desk.value("P1.open.seal") == "intact"
    client.steps("cut P1.open")
    client.steps("push P1.open")
    client.sees("P1.major", "on")


def test_resealing_in_the_same_message_does_not_get_round_the_seal(client):
    assert "sealed" in client.refusal("cut P1.open", "reseal P1.open", "push P1.open")


def test_a_browser_that_goes_away_lets_go_of_momentary_buttons_only(desk):
    with client_of(desk.url) as client:
        client.steps("push P2.open", "push P2.close")
        client.sees("P2.open", "pushed")
    eventually(lambda: desk.value("P2.open") == "released")
    assert desk.value("P2.close") == "pushed"


def test_a_button_stays_in_until_the_last_hand_leaves_it(desk, client):
    with client_of(desk.url) as other:
        for each in (client, other):
            each.steps("push P2.open")
            settle(each)
    eventually(lambda: desk.desk.browsers == 1)
    assert desk.value("P2.open") == "pushed"
    client.steps("release P2.open")
    eventually(lambda: desk.value("P2.open") == "released")
    assert desk.value("P2.open.count") == "1"


def test_a_silent_browser_is_dropped_and_lets_go(desk, client, monkeypatch):
    client.steps("push P2.open")
    client.sees("P2.open", "pushed")
    monkeypatch.setattr(limits, "SILENCE_SECONDS", 0.1)
    client.send(type="beat")
    eventually(lambda: desk.value("P2.open") == "released" and desk.desk.browsers == 0)


def test_a_browser_that_reads_nothing_delays_nobody(desk, client):
    with socket_to(desk.url, max_queue=1, close_timeout=0):
        for _ in range(20):
            client.steps(*["axle L forward"] * limits.STEPS_PER_MESSAGE)
        client.steps("tap vnpn.acknowledge")
        client.sees("vnpn.acknowledge.count", "1")


def test_an_outbox_that_nobody_empties_stays_small():
    wakes = []
    outbox = Outbox(lambda: wakes.append(True))
    for number in range(10_000):
        outbox.put({"lamp": str(number)}, [Row(number, number, "", "lamp", "on")])
    values, rows = outbox.take()
    assert (values, len(rows), rows[-1].time, len(wakes)) == ({"lamp": "9999"}, limits.JOURNAL_ROWS, 9999, 1)


def test_a_staged_train_follows_the_clock_and_outlives_its_browser(desk):
    with client_of(desk.url) as client:
        client.send(type="speed", speed=0)
        client.steps("occupy P1.1.a", "wait 10s", "clear P1.1.a")
        client.sees("P1.1.a", "occupied")
    eventually(lambda: desk.desk.browsers == 0)
    assert desk.value("P1.1.a") == "occupied"
    desk.runtime.set_speed(60)
    eventually(lambda: desk.value("P1.1.a") == "clear")


def test_problems_are_told(desk, client):
    desk.runtime.set_problem("disk", Problem(Bilingual.of("The disk is full.", "Disk je plný.")))
    eventually(lambda: client.next("state")["problems"] == ["The disk is full."])


def test_wired_inputs_only_mirror_but_a_fault_can_be_added():
    with served(wired=["P1.open", "L.route", "P1.fault.major"]) as desk, client_of(desk.url) as client:
        for step in ("push P1.open", "cut P1.open", "set L.route on"):
            assert "wired" in client.refusal(step)
        client.send(type="speed", speed=10)
        assert "real time" in client.next("refused")["text"]
        client.steps("fault P1.fault.major")
        client.sees("P1.major", "on")


def test_a_viewer_gets_and_does_only_what_it_may():
    with (
        served(viewer=Viewer(frozenset({Site.DESK}), may_stage=False)) as desk,
        client_of(desk.url) as client,
    ):
        forbidden = (
            "fault P1.fault.major",
            "axle L forward",
            "restart",
            "reseal P1.open",
            "fault P1.falt.major",
        )
        for step in forbidden:
            assert "may not" in client.refusal(step)
        client.steps("push P2.close")
        client.sees("P2.closed", "flashing")
        told = json.dumps([client.description["elements"], client.values, client.journal])
        hidden = [each.id for each in desk.desk.catalogue.values() if each.site is not Site.DESK]
        assert [name for name in hidden if f'"{name}"' in told] == []


def test_bad_messages_are_refused_and_change_nothing(desk, client):
    before = desk.runtime.call(lambda station: station.snapshot()).result()
    bad_steps = [
        ["push P9.close"],
        ["push P1.close", "regain pins"],
        ["push P1.close", "wait 1s"],
        [1],
        "push",
    ]
    bad_steps += [["expect P1.ready on"], ["push \ud800"], ["push P1.close"] * 51]
    messages = ["", "[]", "7", '{"type": []}', '{"type": "x"}', "[" * 5000, b"\0"]
    messages += [json.dumps({"type": "steps", "steps": steps}) for steps in bad_steps]
    messages += [json.dumps({"type": "speed", "speed": speed}) for speed in (-1, 61, "5", True, float("nan"))]
    for message in messages:
        client.socket.send(message)
        assert client.next("refused")["text"]
    assert desk.runtime.call(lambda station: station.snapshot()).result() == before
    assert desk.runtime.clock.speed == 1


def test_an_oversized_message_closes_the_socket(client):
    client.socket.send("x" * (limits.MESSAGE_BYTES + 1))
    assert closing_of(client.socket).code == 1009


def test_too_many_messages_close_the_socket(desk, monkeypatch):
    strict = limits.RateLimit(per_second=0, burst=3)
    monkeypatch.setattr(limits, "RateLimit", lambda: strict)
    with socket_to(desk.url) as socket:
        for _ in range(4):
            socket.send('{"type": "beat"}')
        assert "too many messages" in closing_of(socket).reason


def test_the_rate_limit_refills_with_time():
    now = 0
    rate = limits.RateLimit(per_second=2, burst=3, monotonic=lambda: now)
    assert [rate.allows() for _ in range(4)] == [True, True, True, False]
    now = 1
    assert [rate.allows() for _ in range(3)] == [True, True, False]


def test_one_browser_too_many_is_told_why(desk, client, monkeypatch):
    monkeypatch.setattr(limits, "BROWSERS_PER_DESK", 1)
    with socket_to(desk.url) as socket:
        assert "Too many browsers" in closing_of(socket).reason
