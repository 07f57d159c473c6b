"""Makes `class/` and `lhota/` of tests/released/format-1, and notes what release 1.0.0 showed of them.

It uses that release's modules, so run it with the Python of a checkout of commit 25f849e, from that checkout:

    TZ=UTC .venv/bin/python -B - OUTPUT_FOLDER < PATH/TO/released_fixtures.py

The stored files are never made again. This script only says where they came from.
"""

import json
import shutil
import sys
import threading
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from panel.classroom.shelf import own_offers
from panel.clock import Clock
from panel.station_file import load_station
from panel.training.office.staff import build_station
from panel.training.office.view import office_view

from panel.live import live_panel
from panel.scenario.steps import StepReader
from tests.support.classroom import served_class
from tests.support.command import PATIENCE
from tests.support.live import journal

LANGUAGES = ("en", "cs")
# Each step is a scenario line, "wait SECONDS", or "instructor FAULT".
OVERRUN = (
    "wait 67.765; radio stop; wait 6; radio Os7845 report; wait 6; radio R1246 report; wait 12.223; "
    "pull vnpn.acknowledge; release vnpn.acknowledge; wait 10; log counter vnpn.acknowledge; wait 10; "
    "call control overrun L1; wait 15; log overrun L1; wait 120"
)
ENTRY = "wait 13; push L.train; release L.train; push 1K.end; release 1K.end"
EXIT = 'wait 177.319; push L1.train; release L1.train; push TU2.end; release TU2.end; wait 91; handover "Eva"'
DEFECT = "wait 14; push P1.mute_minor; wait 10; call maintainer defect P1; wait 15; book defect P1"
RED_LAMP = (
    "wait 19; push P1.mute_major; wait 6; measures issue P1; wait 10; call Dolany failure P1; wait 10; "
    "call maintainer failure P1; wait 15; book failure P1; wait 30"
)
DEPARTURE = "push S1.train; release S1.train; push TU1.end; release TU1.end; wait 190"
ATTEMPTS = (
    ("Žák 1", "overrun", "practice", OVERRUN),
    ("Žák 1", "first-train", "exam", f"{ENTRY}; {EXIT}; wait 300"),
    ("Žák 2", "red-lamp", "practice", f"wait 19; push P1.mute_major; wait 71; {DEPARTURE}; finish"),
    ("Žák 2", "overrun", "exam", "wait 70; pull vnpn.acknowledge; release vnpn.acknowledge; wait 60; finish"),
    ("Žák 3", "exercise", "practice", f"{RED_LAMP}; finish"),
    ("Žák 3", "defect", "practice", f"{DEFECT}; instructor P2.fault.minor; wait 49; pull P1.mute_minor; "
     "wait 40; finish"),
    ("Žák 3", "defect", "practice", "wait 20; cut P1.open; wait 10; finish"),
    ("Žák 4", "first-train", "exam", f"{ENTRY}; wait 60"),  # these two stay unfinished
    ("Žák 5", "exercise", "practice", RED_LAMP),
)  # fmt: skip
AT_LHOTA = (
    "pull vnpn.acknowledge; release vnpn.acknowledge; log counter vnpn.acknowledge; "
    "push P2.quiet; wait 2; pull P2.quiet; cut P1.open; log seal P1.open; "
    "push S.train; release S.train; push 2K.end; release 2K.end; wait 60; "
    "push L.train; release L.train; push 1K.end; release 1K.end; wait 10; train Os7841 from TU1; until V1; "
    "fault Se3.fault.lamp; fault P1.fault.major; fault P2.fault.minor; wait 1; cut P1.mute_major; "
    'push P1.mute_major; measures issue P1; book failure P1 "Svítí červená."; book defect P2; '
    'log note "Zkušební zápis"'
)


def play(runtime, steps, served=None, desk=None):
    """The clock stands, and is moved by hand, so that nothing depends on this computer's speed."""

    def read(question):
        return runtime.call(question).result(PATIENCE)

    def wait(seconds):
        clock = Clock(read(lambda station: station.now) + round(seconds * 1000))
        clock.set_speed(0)
        runtime.clock = clock

    runtime.clock.set_speed(0)
    for step in steps.split("; "):
        verb, _, rest = step.partition(" ")
        if verb == "wait":
            wait(float(rest))
        elif verb == "until":
            while read(lambda station, name=rest: station[f"{name}.red"]) == "off":
                wait(1)
        elif verb == "instructor":
            served.command("fault", desks=[desk], element=rest)
        else:
            runtime.operate(StepReader(runtime.station).parse(step).events)
        read(lambda _: None)


def make_class(folder):
    with served_class(
        folder, "lhota", own_exercises=own_offers(Path("tests/released/format-1/exercise.toml"))
    ) as served:
        desks = {name: served.join(name).number for name in dict.fromkeys(each[0] for each in ATTEMPTS)}
        for name, exercise, mode, steps in ATTEMPTS:
            served.command("assign", desks=[desks[name]], exercise=exercise, mode=mode, varies=False)
            served.command("begin", desks=[desks[name]])
            play(served.room.shifts[desks[name]].runtime, steps, served, desks[name])


def shown_of_class(folder):
    with served_class(folder, "lhota") as served:
        get = served.instructor.http.get
        results = {each: get(f"console/results?lang={each}").json() for each in LANGUAGES}
        return {
            "results": results,
            "csv": {each: get(f"console/results.csv?lang={each}").content.decode() for each in LANGUAGES},
            "scenarios": {
                each["number"]: get(f"attempts/{each['number']}/scenario").text for each in results["en"]
            },
            "resumed": {
                number: {"now": desk.state["now"], "values": desk.values}
                for number in (4, 5)
                for desk in [served.instructor.desk(f"console/desk/{number}/")]
            },
        }


@contextmanager
def running_lhota(folder):
    """As `relay-panel run` starts it."""
    with live_panel(build_station(load_station("lhota"), live=True), folder) as panel:
        thread = threading.Thread(target=panel.runtime.run)
        thread.start()
        try:
            yield panel
        finally:
            panel.runtime.stop()
            thread.join()


def make_lhota(folder):
    with running_lhota(folder) as panel:
        play(panel.runtime, AT_LHOTA)


def shown_of_lhota(folder):
    def read(station):
        books = {key: office_view(station, "cs")[key] for key in ("fault_book", "log", "measures")}
        return {"values": station.snapshot(), "books": books}

    rows = journal(folder)
    with running_lhota(folder) as panel:
        return panel.runtime.call(read).result(PATIENCE) | {"journal_rows": len(rows)}


for name, make, shown_of in (("class", make_class, shown_of_class), ("lhota", make_lhota, shown_of_lhota)):
    folder = Path(sys.argv[1], name)
    make(folder)
    with TemporaryDirectory() as scratch:
        shown = shown_of(shutil.copytree(folder, Path(scratch, name)))
    folder.with_name(f"{name}-shown.json").write_text(json.dumps(shown, ensure_ascii=False, indent=1) + "\n")
