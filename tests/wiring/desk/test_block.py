"""The block at the end of its line, on both desks."""

import pytest

from panel.station.builder import build_station
from tests.support.stations import described
from tests.wiring.desk.test_layout import check_room
from wiring.desk.block import far_plate
from wiring.desk.layout import lay_out

WORKINGS = (
    'working = "ah88", fittings = ["mute", "no_departure"]',
    'working = "rpb", fittings = ["tail"]',
    'working = "ah83", fittings = ["mute"]',
    'working = "ah83", fittings = ["consent"]',
)


def lines_side_by_side(desk, count, rows_apart):
    """Each track has a line at both ends, and the two ends have different blocks."""
    sections, signals = [], []
    for n in range(count):
        y = n * rows_apart
        sections.append(f'{{ id = "K{n}", length = 500, track = "6,{y} 14,{y}" }}')
        for side, line, throat, working in (("W", (0, 3), (3, 6), n), ("E", (17, 20), (14, 17), n + 1)):
            sections += [
                f'{{ id = "{side}{n}", length = 2000, track = "{line[0]},{y} {line[1]},{y}", '
                f'line = "Nové Město pod Smrkem {side}", {WORKINGS[working % 4]} }}',
                f'{{ id = "V{side}{n}", length = 100, track = "{throat[0]},{y} {throat[1]},{y}" }}',
            ]
            signals += [
                f'{{ id = "I{side}{n}", type = "entry", from = "{side}{n}", to = "V{side}{n}" }}',
                f'{{ id = "O{side}{n}", type = "exit", from = "K{n}", to = "V{side}{n}" }}',
            ]
    return described(
        f'[layout]\ndesk = "{desk}"\nsection = [{", ".join(sections)}]\nsignal = [{", ".join(signals)}]'
    )


@pytest.mark.parametrize("desk", ["basic", "z1"])
@pytest.mark.parametrize(("count", "rows_apart"), [(1, 0), (3, 1)])
def test_each_block_stands_at_the_end_of_its_own_line(desk, count, rows_apart):
    station_file = lines_side_by_side(desk, count, rows_apart)
    catalogue, diagram = build_station(station_file).catalogue, station_file.diagram()
    mosaic = lay_out(catalogue, diagram).plates[0]
    check_room(mosaic)
    places = {name: (part.x, part.y) for part in mosaic.parts for name in (part.element, *part.lamps)}
    for line in diagram.blocks:
        green, white, red = (places[f"{line.id}.{name}"] for name in ("received", "free", "given"))
        to_the_line = -1 if line.id.startswith("W") else 1
        assert green[1] == white[1] == red[1]
        assert (green[0] - white[0]) * to_the_line > 0 > (red[0] - white[0]) * to_the_line
        rows = {each.id: places[f"{each.id}.red"][1] for each in diagram.blocks if each.id[0] == line.id[0]}
        assert min(rows, key=lambda name: abs(rows[name] - white[1])) == line.id

        own = [e.id for e in catalogue.values() if e.unit == f"{line.id}.block" and e.site == "desk"]
        own = [name for name in own if catalogue[name].kind in ("lamp", "button", "bell", "counter")]
        assert all((places[name][0] - mosaic.width / 2) * to_the_line > -40 for name in own)

        far = far_plate(line, catalogue)
        check_room(far)
        shown = {name for part in far.parts for name in (part.element, *part.lamps)}
        assert shown == {name.replace(".", ".far.", 1) for name in own}
