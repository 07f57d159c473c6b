"""The diagram that the desk and the faceplate draw shows the track where the station file puts it."""

from dataclasses import astuple

from tests.support.stations import described

# A loop whose two points lie in one section, a track that bends, and a siding that only slopes.
STATION = """
[[vnpn.throat]]
id = "town"
places = ["L", "Se1"]

[[crossing]]
id = "P1"
type = "new"

[[crossing]]
id = "P2"
type = "new"

[layout]
section = [
  { id = "T", length = 1000, track = "0,0 4,0", line = "Dolany" },
  { id = "V", length = 300, track = ["4,0 14,0", "5,0 7,2 10,2 12,0"] },
  { id = "1K", length = 300, track = "14,0 15,0 18,3 20,3" },
  { id = "2K", length = 100, track = "20,3 22,5" },
]
point = [{ id = 1, at = "5,0" }, { id = 2, at = "12,0", plus = "diverging" }]
signal = [
  { id = "L", type = "entry", from = "T", to = "V" },
  { id = "Se1", type = "shunt", from = "1K", to = "V" },
  { id = "L1", type = "exit", from = "1K", to = "2K" },
  { id = "Se2", type = "shunt", from = "2K", to = "1K" },
]
crossing = [{ id = "P1", at = "2,0" }, { id = "P2", at = "17,2" }]
local_box = [{ id = "PSt", sections = ["V", "1K"] }]
"""


def diagram():
    return described(STATION).diagram()


def rows(marks, fields=None):
    return [astuple(mark)[:fields] for mark in marks]


def test_size_joints_and_buffer_stops():
    drawn = diagram()
    assert (drawn.width, drawn.height) == (22, 5)
    assert drawn.joints == ((4, 0), (14, 0), (20, 3))
    assert drawn.buffers == (((22, 5), 1),)


def test_a_leg_has_its_points_lamps_and_track_between_two_legs_is_shared_by_halves():
    assert set(rows(diagram().segments)) == {
        (section, path, f"{lamps}white", f"{lamps}red")
        for section, path, lamps in [
            ("T", ((0, 0), (4, 0)), "T."),
            ("V", ((4, 0), (5, 0)), "V."),
            ("V", ((5, 0), (8.5, 0)), "1.plus_"),
            ("V", ((8.5, 0), (12, 0)), "2.minus_"),
            ("V", ((5, 0), (7, 2), (8.5, 2)), "1.minus_"),
            ("V", ((8.5, 2), (10, 2), (12, 0)), "2.plus_"),
            ("V", ((12, 0), (14, 0)), "V."),
            ("1K", ((14, 0), (15, 0), (18, 3), (20, 3)), "1K."),
            ("2K", ((20, 3), (22, 5)), "2K."),
        ]
    }


def test_a_section_is_named_on_its_longest_level_track_and_a_destination_has_an_end_button():
    assert rows(diagram().sections, 5) == [
        ("T", (2, 0), "Dolany", None, None),
        ("V", (8.5, 0), None, "V.end", "V.end_lamp"),
        ("1K", (19, 3), None, "1K.end", "1K.end_lamp"),
        ("2K", (21, 4), None, "2K.end", "2K.end_lamp"),
    ]


def test_legs_are_drawn_from_their_point_outwards():
    assert rows(diagram().points, 4) == [
        ("1", (5, 0), ((5, 0), (12, 0)), ((5, 0), (7, 2), (10, 2), (12, 0))),
        ("2", (12, 0), ((12, 0), (10, 2), (7, 2), (5, 0)), ((12, 0), (5, 0))),
    ]


def test_a_signal_stands_at_its_joint_with_the_repeaters_and_buttons_of_its_type():
    signals = diagram().signals
    assert [(each.id, each.type, each.at, each.direction, each.throat) for each in signals] == [
        ("L", "entry", (4, 0), 1, "town"),
        ("Se1", "shunt", (14, 0), -1, "town"),
        ("L1", "exit", (20, 3), 1, "east"),
        ("Se2", "shunt", (20, 3), -1, "west"),
    ]
    assert [each.id for each in signals if each.has_detection] == ["L", "Se1"]
    entry, shunt, exit_signal, _ = signals
    assert entry.repeaters == ("L.red", "L.green", "L.white")
    assert (shunt.repeaters, exit_signal.repeaters) == (("Se1.white",), ("L1.green", "L1.white"))
    assert rows(exit_signal.buttons) == [
        ("train", "L1.train", "L1.train_lamp"),
        ("shunt", "L1.shunt", "L1.shunt_lamp"),
    ]


def test_throats_local_boxes_and_crossings_are_marked_where_they_lie():
    drawn = diagram()
    assert rows(drawn.throats) == [("town", (9, 0)), ("east", (20, 3))]
    assert rows(drawn.local_boxes) == [("PSt", (13.75, 1.5))]
    assert rows(drawn.crossings) == [("P1", ((2, 0),)), ("P2", ((17, 2),))]
