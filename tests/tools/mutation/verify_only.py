"""`verify` as the only test, on one small station. `make mutation ARGS="--by-verify"` runs this file."""

import pytest

from panel.station.loading import load_station
from panel.verify.plan import ROUTES, TRAINS, UNITS, parts_of
from tests.support.sources import ROOT

STATION = ROOT / "tests/scenarios/safety/siding.toml"


@pytest.mark.parametrize(
    ("part", "title"),
    [
        (UNITS, "vnpn"),
        (UNITS, "P1, walks"),
        (UNITS, "P1, trains"),
        (TRAINS, ""),
        (ROUTES, "L1–TE: "),
        (ROUTES, "Se3–1K: "),
        (ROUTES, "L–1K with"),
    ],
)
def test_verify(part, title):
    parts = parts_of(load_station(STATION, must_be_safe=True), [part], steps=3000)
    jobs = [job for each in parts for job in each.jobs if title in job.title]
    assert jobs
    assert not any(job.run().breach for job in jobs)
