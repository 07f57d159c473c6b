"""Wirings from a few lines of text, and a panel running on them in this process."""

import threading
from contextlib import contextmanager
from functools import partial

from panel.live.panel import live_panel
from panel.live.pins.link import open_pin_link
from panel.station.builder import build_station
from panel.station.file import StationFile
from panel.station.loading import load_station
from tests.support.command import PATIENCE, eventually
from wiring.checks import check_wiring
from wiring.file import load_wiring


def built(station):
    return build_station(station if isinstance(station, StationFile) else load_station(station))


def wiring_file(folder, pins, top="", expanders=0, backend="auto"):
    """`pins` is the text of the table. The expanders are U1, U2... from 0x20, eight to a bus."""
    chips = "".join(
        f"[expanders.U{index + 1}]\nbus = {1 + index // 8}\naddress = {0x20 + index % 8:#x}\n"
        for index in range(expanders)
    )
    path = folder / "wiring.toml"
    path.write_text(f'format = 1\nbackend = "{backend}"\n{top}{chips}[pins]\n{pins}\n', encoding="utf-8")
    return path


def wired(folder, pins, station="trainer", **options):
    return load_wiring(wiring_file(folder, pins, **options), built(station).catalogue)


class WiredPanel:
    def __init__(self, runtime, records):
        self.runtime = runtime
        self.records = records

    def __getitem__(self, element):
        """After everything that is already queued."""
        return self.runtime.call(lambda station: station[element]).result(PATIENCE)

    def shows(self, element, value):
        eventually(lambda: self[element] == value, f"{element} to be {value}")

    def values_of(self, element):
        self[element]
        return [record.value for record in self.records if record.element == element]

    def messages(self):
        self.runtime.call(lambda _: None).result(PATIENCE)
        return [record.english for record in self.records if record.is_message]

    def problems(self):
        return " ".join(problem.text for problem in self.runtime.problems.values())


@contextmanager
def wired_panel(station, wiring, data):
    check_wiring(wiring)
    with live_panel(built(station), data, partial(open_pin_link, wiring)) as panel:
        records = []
        panel.runtime.subscribe(lambda update: records.extend(update.records))
        thread = threading.Thread(target=panel.runtime.run, daemon=True)
        thread.start()
        try:
            yield WiredPanel(panel.runtime, records)
        finally:
            panel.runtime.stop()
            thread.join(PATIENCE)
