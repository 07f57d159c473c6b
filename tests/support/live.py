"""A live panel with its data folder, running on a thread of this process."""

import json
import threading
from contextlib import contextmanager

from panel.live.panel import live_panel
from panel.scenario.steps import StepReader
from panel.station.builder import build_station
from panel.station.loading import load_station
from tests.support.command import PATIENCE, invoke


class Running:
    def __init__(self, panel):
        self.panel = panel
        self.runtime = panel.runtime

    def do(self, steps):
        for line in steps.split(";"):
            self.runtime.operate(StepReader(self.runtime.station).parse(line).events)

    def __getitem__(self, element):
        return self.runtime.call(lambda station: station[element]).result(PATIENCE)


@contextmanager
def live(data, station="trainer"):
    with live_panel(build_station(load_station(station)), data) as panel:
        thread = threading.Thread(target=panel.runtime.run)
        thread.start()
        try:
            yield Running(panel)
        finally:
            panel.runtime.stop()
            thread.join()


def journal(data, *options):
    result = invoke("journal", "--data", data, "--format", "jsonl", *options)
    assert result.exit_code == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]
