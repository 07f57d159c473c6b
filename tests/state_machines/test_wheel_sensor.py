"""Every short sequence of readings, against the rule said in another way."""

from itertools import product

import pytest

from tests.support.stations import described, powered, run

STATION = '[[vnpn.throat]]\nid = "west"\nplaces = ["L"]\n'
# How far a forward wheel has got when it covers these channels.
PLACES = {1: ("on", "off"), 2: ("on", "on"), 3: ("off", "on")}


def is_forward_axle(walk):
    """It comes by channel A, leaves by channel B, and skips no step between, however it rocks."""
    steps = [after - before for before, after in zip((0, *walk), (*walk, 4), strict=True)]
    return all(abs(step) == 1 for step in steps)


@pytest.mark.parametrize("length", [1, 2, 3, 4, 5])
def test_only_a_whole_forward_passage_is_an_axle(length):
    station_file = described(STATION)
    for walk in product(PLACES, repeat=length):
        if any(map(int.__eq__, walk, walk[1:])):
            continue
        station = powered(station_file)
        for a, b in (*map(PLACES.get, walk), ("off", "off")):
            run(station, f"together L.sensor_a={a} L.sensor_b={b}")
        assert (station["vnpn.alarm"] == "on") == is_forward_axle(walk), walk
