import pytest

from panel.live.link.options import PASSWORD, USER, link_options
from tests.support.command import invoke
from wiring.errors import BadInputError

BROKER = "mqtt://localhost"


def refusal(broker, links, authority=None, lines=("TU1", "TU2")):
    with pytest.raises(BadInputError) as caught:
        link_options(broker, authority, links, lines)
    return str(caught.value)


@pytest.mark.parametrize(
    "address",
    ["", "pi", "pi:1883", "http://pi", "mqtt://", "mqtt://pi:0", "mqtt://pi:70000", "mqtt://pi:x", "mqtt://pi/topic",
     "mqtt://p i", "mqtt://a..b", "mqtt://[::1", "mqtt://pi?password=x"],
)  # fmt: skip
def test_a_bad_address_is_refused(address):
    assert "Write mqtt://HOST" in refusal(address, ["TU1=a"])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("mqtt://Pi.local/", "mqtt://pi.local:1883"),
        ("MQTTS://pi", "mqtts://pi:8883"),
        ("mqtt://[::1]:9", "mqtt://[::1]:9"),
    ],
)
def test_an_address_gets_its_usual_port(written, meant):
    assert link_options(written, None, ["TU1=a"], ["TU1"]).broker.address == meant


@pytest.mark.parametrize(
    ("links", "words"),
    [
        (["TU1"], "Write: --link TU1=lhota-horky"),
        (["tu1=a"], "Did you mean 'TU1'?"),
        (["TU1=a/#"], "cannot name a link"),
        (["TU1=a", "TU1=b"], "linked already"),
        (["TU1=a", "TU2=A"], "a name of its own"),
        ([], "No line is linked"),
    ],
)
def test_a_bad_link_is_refused(links, words):
    assert words in refusal(BROKER, links)


def test_what_a_link_cannot_do_without_is_asked_for(tmp_path, monkeypatch):
    assert "Add --broker" in refusal(None, ["TU1=a"])
    assert "no line to a neighbour" in refusal(BROKER, ["TU1=a"], lines=())
    assert "Only mqtts://" in refusal(BROKER, ["TU1=a"], tmp_path / "ca.pem")
    assert "No such file" in refusal("mqtts://pi", ["TU1=a"], tmp_path / "ca.pem")
    (tmp_path / "ca.pem").write_text("not one")
    assert "holds no certificate" in refusal("mqtts://pi", ["TU1=a"], tmp_path / "ca.pem")
    monkeypatch.delenv(USER, raising=False)
    monkeypatch.setenv(PASSWORD, "secret")
    assert f"Set {USER} too" in refusal(BROKER, ["TU1=a"])


def test_a_password_in_the_address_is_refused_unrepeated_before_anything_starts(tmp_path):
    result = invoke(
        "run",
        "lhota",
        "--data",
        tmp_path / "new",
        "--broker",
        "mqtt://me:secret@localhost",
        "--link",
        "TU1=a",
    )
    assert (result.exit_code, (tmp_path / "new").exists()) == (2, False)
    assert (PASSWORD in result.stderr, "secret" in result.output) == (True, False)


def test_the_service_is_linked_but_its_unit_holds_no_password():
    flags = ["service", "lhota", "--broker", BROKER, "--link", "TU2=Lhota-Horky"]
    result = invoke(*flags, env={USER: "me", PASSWORD: "secret"})
    assert " run lhota --broker mqtt://localhost:1883 --link TU2=lhota-horky\n" in result.stdout
    assert "\nEnvironmentFile=-/etc/relay-panel-broker.env\n" in result.stdout
    assert "secret" not in result.output
    assert "no broker" in invoke(*flags, "--command", "classroom").stderr
