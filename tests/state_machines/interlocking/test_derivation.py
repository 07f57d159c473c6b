"""What the manual says is derived from a layout: crossings' sections, and what each route depends on."""

import pytest

from panel.station.loading import load_station
from tests.support.stations import described

# The road is in the middle of B. Signal Se faces it from the left, 300 m away.
LINE = """
[[crossing]]
id = "P"
type = "new"

[layout]
section = [
  { id = "Z", length = 100, track = "0,0 2,0" },
  { id = "A", length = 200, track = "2,0 4,0" },
  { id = "B", length = 200, track = "4,0 8,0" },
  { id = "C", length = 400, track = "8,0 10,0" },
]
signal = [{ id = "Se", type = "shunt", from = "Z", to = "A" }]
"""


@pytest.mark.parametrize(
    ("approach", "in_a", "in_c", "guards"),
    [(250, (50, 200), (0, 150), []), (350, (0, 200), (0, 250), ["Se"])],
)
def test_an_approach_reaches_its_length_from_the_road_or_ends_at_a_facing_signal(
    approach, in_a, in_c, guards
):
    (road,) = described(f'{LINE}crossing = [{{ id = "P", at = "6,0", approach = {approach} }}]').plan.roads
    spans = {
        name: {span.piece.section: (span.start, span.end) for span in spans}
        for name, spans in road.spans.items()
    }
    assert spans == {"a": {"A": in_a, "B": (0, 85)}, "b": {"B": (85, 115)}, "c": {"B": (115, 200), "C": in_c}}
    assert [signal.id for signal in road.guards] == guards


def route(station, kind, name):
    return next(each for each in load_station(station).plan.routes if (each.kind, each.name) == (kind, name))


def test_a_train_route_holds_each_shunt_signal_along_it_until_the_section_beyond_is_freed():
    arrival = route("lhota", "train", "L–1K")
    assert (arrival.passed_signals, arrival.end_signal.id) == ((("Se1", "V1"),), "L1")
    assert route("lhota", "train", "S2–TU1").passed_signals == (("Se2", "V1"),)


def test_a_shunt_route_has_no_flank_protection_and_may_end_only_on_occupied_track_without_points():
    assert route("lhota", "shunt", "Se1–2K").flank_signals == ()
    assert route("lhota", "shunt", "Se1–2K").must_be_clear == ("V1", "V2")
    assert route("lhota", "shunt", "Se3–V2").must_be_clear == ("V3", "V2")


def test_the_code_is_held_until_the_routes_last_section_in_the_circuit_is_freed():
    assert route("odbocka", "train", "1L–1TV").coded == (("KO1", "1SK"),)
    assert route("odbocka", "train", "1S–1TZ").coded == (("KO1", "V1"),)


def test_a_route_over_a_scissors_holds_the_other_crossover_straight():
    routes = {route.id: route for route in load_station("brezina").plan.routes}
    lie = {setting.point.id: setting.position for setting in routes["routes.train.L.2K"].settings}
    assert [lie[name] for name in "1324"] == ["minus", "minus", "plus", "plus"]
