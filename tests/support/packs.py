"""Build plans for tests, and the outside programs that check what comes of them."""

import shutil
import subprocess
from functools import cache

import pytest

from panel.station.builder import build_station
from panel.station.loading import bundled_stations, load_station
from tests.support.odd_stations import ODD_STATIONS
from tests.support.stations import described
from wiring.desk.layout import lay_out
from wiring.pack.plan import make_plan
from wiring.proposal import propose

EVERY_STATION = [*bundled_stations(), *ODD_STATIONS]


@cache
def station_file(name):
    return described(ODD_STATIONS[name]) if name in ODD_STATIONS else load_station(name)


def plan_for(name, wiring=None, field_inputs=()):
    """With the proposed wiring, unless one is given."""
    core = build_station(station_file(name))
    desk = lay_out(core.catalogue, station_file(name).diagram())
    return make_plan(core.name, core.catalogue, wiring or propose(core.catalogue, field_inputs), desk)


def tool(name, *arguments, **options):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed; apt has it in poppler-utils or systemd")
    return subprocess.run([name, *map(str, arguments)], capture_output=True, check=False, **options)
