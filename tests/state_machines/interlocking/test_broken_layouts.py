"""Each mistake in a layout is told with its key, its cause and its remedy."""

import json
import tomllib
from pathlib import Path

import pytest

from panel.station.loading import load_station
from wiring.errors import BadInputError

CASES = tomllib.loads(Path(__file__).with_name("broken_layouts.toml").read_text(encoding="utf-8"))


def loaded(tmp_path, text):
    path = tmp_path / "station.toml"
    path.write_text(text, encoding="utf-8")
    return load_station(path)


def complaint(tmp_path, text):
    with pytest.raises(BadInputError) as raised:
        loaded(tmp_path, text)
    return raised.value.place.rpartition(": ")[2], raised.value.cause, raised.value.remedy


def layout(**lists):
    text = 'format = 1\nname = "Test"\n'
    for name, tables in lists.items():
        for table in tables:
            text += f"[[layout.{name}]]\n" + "".join(f"{key} = {json.dumps(table[key])}\n" for key in table)
    return text


def row_of_loops(count):
    """Each loop doubles the ways from the shunt signal to the buffer stop."""
    sections = [{"id": "A", "length": 100, "track": "0,0 1,0"}]
    points = []
    for loop in range(count):
        x = 1 + 5 * loop
        track = [f"{x},0 {x + 5},0", f"{x + 1},0 {x + 2},1 {x + 3},1 {x + 4},0"]
        sections.append({"id": f"V{loop}", "length": 100, "track": track})
        points += [{"id": f"{loop}a", "at": f"{x + 1},0"}, {"id": f"{loop}b", "at": f"{x + 4},0"}]
    sections.append({"id": "B", "length": 100, "track": f"{1 + 5 * count},0 {3 + 5 * count},0"})
    return layout(
        section=sections, point=points, signal=[{"id": "Se", "type": "shunt", "from": "A", "to": "V0"}]
    )


@pytest.mark.parametrize("name", CASES["mistake"])
def test_a_mistake_is_explained(tmp_path, name):
    mistake, text = CASES["mistake"][name], CASES["sound"]
    for old, new in mistake["edits"]:
        assert text.count(old) == 1
        text = text.replace(old, new)
    assert complaint(tmp_path, text) == (mistake["key"], mistake["cause"], mistake["remedy"])


def test_every_way_between_two_buttons_is_a_route_and_the_straightest_is_first(tmp_path):
    routes = loaded(tmp_path, row_of_loops(2)).plan.routes
    assert [route.name for route in routes] == ["Se–B", "Se–B/2", "Se–B/3", "Se–B/4"]
    assert [sum(each.position == "minus" for each in route.points) for route in routes] == [0, 2, 2, 4]


def test_too_many_ways_from_one_signal_are_refused(tmp_path):
    assert complaint(tmp_path, row_of_loops(8)) == (
        "layout.signal",
        "More than 200 ways lead on from section V0.",
        "Divide them with signals.",
    )


def test_too_large_a_drawing_is_refused(tmp_path):
    sections = [{"id": f"K{row}", "length": 100, "track": f"0,{row} 999,{row}"} for row in range(51)]
    assert complaint(tmp_path, layout(section=sections)) == (
        "layout.section[51].track",
        "The drawing has over 50,000 tiles.",
        "Draw it smaller.",
    )


def test_too_many_ways_from_a_detection_place_are_refused_on_loading(tmp_path):
    text = row_of_loops(8).replace("layout.signal", "layout.place").replace('type = "shunt"\n', "")
    text += '[[vnpn.throat]]\nid = "west"\nplaces = ["Se"]\n'
    assert complaint(tmp_path, text)[:2] == ("layout.place[1]", "More than 200 ways lead on from section V0.")


def test_ways_that_multiply_at_a_group_signal_are_refused_before_any_is_worked_out(tmp_path, monkeypatch):
    monkeypatch.delattr("state_machines.interlocking.routes._route")
    shunt = 'type = "shunt"\nfrom = "A"\nto = "V0"'
    text = row_of_loops(14).replace(shunt, 'type = "exit"\nfrom = "V6"\nto = "V7"\ntracks = ["A"]')
    text += '[[layout.signal]]\nid = "L"\ntype = "exit"\nfrom = "V13"\nto = "B"\n'
    assert complaint(tmp_path, text)[1] == "The layout has over 2000 routes."
