"""The wired panel as one of the desks: the real pigpio client, against a stand-in daemon on loopback."""

import pytest

from panel.live.journal import database
from panel.live.journal.folder import DATABASE_NAME
from panel.live.pins.wiring_option import find_wiring
from tests.support.classroom import QUICK, quick_offers, served_class
from tests.support.command import eventually
from tests.support.pigpiod import Pigpiod
from tests.support.wirings import wiring_file

READY, ALARM, BELL, COUNTER = 27, 17, 20, 19
ACKNOWLEDGE, MUTE, EXCLUDE, SENSOR_A, SENSOR_B = 5, 6, 4, 23, 24
OVERRUN = QUICK.replace('do = "fault P1.fault.minor"', 'delay = "100ms"\ndo = "axle L forward"')


@pytest.fixture
def daemon(monkeypatch):
    with Pigpiod() as daemon:
        yield daemon.install(monkeypatch)


@pytest.fixture
def open_wired(daemon, tmp_path):
    wiring = tmp_path / "box.wiring"
    wiring.write_text(find_wiring("vnpn-box").read_text().replace('"auto"', '"pigpio"'))
    options = {"wiring": str(wiring), "panel_folder": tmp_path / "panel"}
    return lambda: served_class(
        tmp_path / "data", "vnpn-box", own_exercises=quick_offers(tmp_path, OVERRUN), **options
    )


def at_the_panel(served, name="Jana"):
    student = served.join(name)
    served.command("give_panel", desk=student.number)
    return student


def work(daemon, desk, gpio, button, position):
    daemon.set(gpio, 0)
    desk.sees(button, position)
    daemon.set(gpio, 1)
    desk.sees(button, "released")


def test_the_panel_moves_to_a_desk_of_a_running_line(open_wired, daemon):
    with open_wired() as served:
        jana = served.join("Jana")
        served.command("lines", station="lhota", lines=[{"desks": [1, None], "workings": ["rpb"] * 3}])
        served.command("begin")
        served.command("give_panel", desk=1)
        desk = jana.desk()
        assert (desk.desk_run["phase"], desk.values["TU2.link"]) == ("running", "up")
        work(daemon, desk, ACKNOWLEDGE, "vnpn.acknowledge", "pulled")


def test_the_panel_follows_one_attempt_after_another_and_its_counter_only_goes_on(
    open_wired, daemon, tmp_path
):
    with open_wired() as served:
        jana = at_the_panel(served)
        for _ in range(2):
            desk = served.sit(jana)
            assert desk.values["vnpn.acknowledge.count"] == "0"
            eventually(lambda: daemon.level(ALARM), "the exercise's red lamp")
            assert "wired" in desk.refusal("pull vnpn.acknowledge")
            work(daemon, desk, ACKNOWLEDGE, "vnpn.acknowledge", "pulled")
            eventually(lambda: not daemon.level(ALARM), "the red lamp to go out")
            assert not desk.finish()["is_staged"]
        assert "pull vnpn.acknowledge" in jana.http.get("attempts/2/scenario").text
        served.command("assign", exercise=None)
        assert jana.desk().values["vnpn.acknowledge.count"] == "2"
        eventually(lambda: daemon.changes(COUNTER) == [0, 1, 0, 1, 0], "two pulses, and no more")
        assert daemon.level(READY)
    assert not daemon.level(READY)
    assert database.load(tmp_path / "panel" / DATABASE_NAME).memory["vnpn.acknowledge.count"] == "2"


def test_a_real_seal_stays_broken_and_a_button_out_of_place_holds_up_the_start(open_wired, daemon):
    with open_wired() as served:
        jana = at_the_panel(served)
        desk = served.sit(jana)
        daemon.set(EXCLUDE, 0)
        desk.sees("vnpn.west.exclude.seal", "broken")
        served.command("assign", exercise="quick")
        desk = jana.desk()
        assert desk.desk_run["out_of_place"] == {"vnpn.west.exclude": "released"}
        served.command("begin")
        assert served.tile(jana)["phase"] == "briefing"
        daemon.set(EXCLUDE, 1)
        desk.until(lambda: not desk.desk_run["out_of_place"])
        desk.begin()
        desk.finish()
        assert "exclude" not in jana.http.get("attempts/2/scenario").text
        served.command("assign", exercise=None)
        assert jana.desk().values["vnpn.west.exclude.seal"] == "broken"


def test_a_pause_silences_the_bell_and_a_button_moved_in_it_counts_afterwards(open_wired, daemon):
    with open_wired() as served:
        desk = served.sit(at_the_panel(served))
        served.command("fault", element="vnpn.fault")
        eventually(lambda: daemon.level(BELL), "the bell")
        served.command("pause")
        eventually(lambda: not daemon.level(BELL), "silence")
        daemon.set(MUTE, 0)
        own = served.room.panel.desk.runtime
        eventually(lambda: own.call(lambda station: station["vnpn.mute"]).result() == "pushed")
        assert served.instructor.desk("console/desk/1/").values["vnpn.mute"] == "released"
        served.command("resume")
        desk.sees("vnpn.mute", "pushed")


def test_the_panel_passes_to_another_student_and_real_field_contacts_stay_out_of_exercises(
    open_wired, daemon
):
    with open_wired() as served:
        jana = at_the_panel(served)
        served.sit(jana).sees("vnpn.alarm", "on")
        eventually(lambda: daemon.level(ALARM))
        petr = at_the_panel(served, "Petr")
        eventually(lambda: not daemon.level(ALARM), "the panel's own state")
        on_screen = jana.desk()
        assert on_screen.values["vnpn.alarm"] == "on"
        assert not on_screen.description["elements"]["vnpn.acknowledge"]["wired"]
        desk = served.sit(petr, exercise="long-shunting")
        for gpio, level in ((SENSOR_A, 0), (SENSOR_B, 0), (SENSOR_A, 1), (SENSOR_B, 1)):
            daemon.set(gpio, level)
        work(daemon, desk, MUTE, "vnpn.mute", "pushed")
        assert (desk.values["vnpn.alarm"], daemon.level(ALARM)) == ("off", 0)
        served.command("assign", exercise=None)
        eventually(lambda: daemon.level(ALARM), "the real overrun, which the panel's own station kept")


def test_lost_pins_show_in_the_exercise(open_wired, daemon):
    with open_wired() as served:
        desk = served.sit(at_the_panel(served))
        daemon.drop()
        desk.until(lambda: desk.state["problems"] and desk.values["vnpn.ready"] == "off")
        assert served.read("overview")["problems"]
        daemon.come_back()
        desk.until(lambda: not desk.state["problems"])


def test_a_crash_of_the_panel_darkens_it_and_the_attempt_goes_on_on_screen(open_wired, daemon):
    with open_wired() as served:
        jana = at_the_panel(served)
        desk = served.sit(jana)
        eventually(lambda: daemon.level(ALARM))
        served.room.panel.desk.runtime.fail(RuntimeError("planted"))
        desk.next("moved")
        assert not daemon.level(ALARM) and not daemon.level(READY)
        assert "wired panel has stopped" in served.read("overview")["problems"][0]
        desk = jana.desk()
        desk.begin()
        desk.steps("tap vnpn.acknowledge")
        desk.sees("vnpn.alarm", "off")


def test_an_exercise_with_no_line_worked_leaves_the_block_dark_and_gives_it_back(daemon, tmp_path):
    pins = f'"TU2.received" = "GPIO{READY}"\n"TU2.red" = "GPIO{ALARM}"\n"TU2.no_departure" = "GPIO{MUTE}"'
    wiring = wiring_file(tmp_path, f'{pins}\n"TU2.departure" = "GPIO{EXCLUDE}"', backend="pigpio")
    text = QUICK.replace('"trainer"', '"brezina"\nwork_lines = false\nsetup = "occupy TU2"')
    options = {"wiring": str(wiring), "panel_folder": tmp_path / "panel"}
    with served_class(
        tmp_path / "data", "brezina", own_exercises=quick_offers(tmp_path, text), **options
    ) as served:
        eventually(lambda: daemon.level(READY), "the green lamp")
        desk = served.sit(at_the_panel(served))
        eventually(lambda: daemon.level(ALARM) and not daemon.level(READY), "the exercise's lamps")
        daemon.set(MUTE, 0)
        desk.steps("pull TU2.departure")
        desk.sees("TU2.departure.count", "1")
        desk.finish()
        assert "TU2.received" not in served.instructor.http.get("attempts/1/debrief").raise_for_status().text
        served.command("assign", exercise=None)
        eventually(lambda: daemon.level(READY) and not daemon.level(ALARM), "the station's own lamps")
