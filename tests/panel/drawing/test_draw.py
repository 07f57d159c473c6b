import os
from pathlib import Path
from xml.etree import ElementTree

import httpx
import pytest

from panel.drawing.picture import picture_of
from panel.drawing.review import review_file, review_text
from panel.drawing.watch import LOOKS_UNTIL_GONE, WatchedFile
from panel.station.loading import BUNDLED
from state_machines.texts import ENGLISH
from tests.support.command import eventually, invoke, running
from tests.tools.manual.pages import ROOT

LHOTA = (BUNDLED / "lhota.toml").read_text()
EQUIPMENT = (ROOT / "tests/scenarios/equipment/station.toml").read_text()
SVG = "{http://www.w3.org/2000/svg}"
# The text to replace and its replacement; then the line, a part of the message, and the place of the error.
SLIPS = [
    ("km = 11.82", "km = 11,82", 21, "decimal comma", (2, 1)),
    ("length = 250", "lenght = 250", 34, "Did you mean 'length'", (5.5, 1)),
    ('"11,1 23,1" }', '"11,1 23,1 }', 36, "not valid TOML", (17, 1)),
    ("length = 600", "length = 6", 38, "greater than or equal to 25", (19.5, 3)),
    ('"16,5 21,5"', '"16,5 21,6"', 40, "does not fit the mosaic", (18.5, 5.5)),
    ('"8,1" },', '"8,1" }', 47, "A comma is missing", (8, 1)),
    ('  { id = "4", at = "26,1" },', "", 41, "no point is there", (26, 1)),
    ('from = "2K", to = "V4"', 'from = "2k", to = "V4"', 56, "no section '2k'", (23, 3)),
    ('"shunt", from = "LK"', '"shnt", from = "LK"', 58, "not one of its values", (7, 1)),
    ('id = "Se4"', "id = „Se4“", 61, "curly quotes", (27, 1)),
    ('"29,1"', '"31,1"', 65, "no room for a road", (31, 1)),
]


def reviewed(text, *changes):
    for old, new, *_ in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return review_text(Path("station.toml"), text)


def drawn(review):
    return ElementTree.fromstring(picture_of(review, ENGLISH))


def texts_of(element):
    return [each.text for each in element.iter(f"{SVG}text")]


def with_class(root, name):
    return [each for each in root.iter(f"{SVG}g") if each.get("class") == name]


def assert_found(review, slips):
    assert len(review.errors) == len(slips), review.errors
    for error, (*_, line, words, at) in zip(
        review.errors, sorted(slips, key=lambda slip: slip[2]), strict=True
    ):
        assert (error.line, words in error.told(review.path), error.at) == (line, True, at), error


@pytest.mark.parametrize("slip", SLIPS, ids=lambda slip: slip[3])
def test_one_slip_gives_one_error_at_its_place(slip):
    assert_found(reviewed(LHOTA, slip), [slip])


def test_all_the_slips_at_once_are_each_marked_and_the_whole_plan_is_still_drawn():
    review = reviewed(LHOTA, *SLIPS)
    assert_found(review, SLIPS)
    root = drawn(review)
    (grid,) = with_class(root, "grid")
    x, y, tile = (float(grid.get(f"data-{name}")) for name in ("x", "y", "tile"))
    rings = (mark.find(f"{SVG}circle") for mark in with_class(root, "mark error"))
    places = [((float(ring.get("cx")) - x) / tile, (float(ring.get("cy")) - y) / tile) for ring in rings]
    assert places == [error.at for error in review.errors]
    assert texts_of(with_class(root, "problem error")[1]) == [
        "2", "Error, line 34, layout.section[2].lenght", "There is no such key.", "Did you mean 'length'?",
    ]  # fmt: skip
    assert (len(with_class(root, "section")), len(with_class(root, "signal"))) == (11, 10)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("point = [", "point ["),
        ("point = [", ""),
        ("point = [", "points = ["),
        ("]\npoint = [", "\npoint = ["),
        ('  { id = "3", at', ']\npoint = [\n  { id = "3", at'),
        ("[layout]", "[layout"),
        ('"Lhota"', '"""Lhota"'),
        ('"4,1 7,1"', "4,1 7,1"),
        ('"0,1 4,1"', '"0,1 4,2"'),
        ('type = "entry", from = "TU1"', 'type = "entry", from = "TU11"'),
        ('"7,1 11,1", "8,1 10,3 11,3"', '"7,1 11,1", "8,1 10,4 11,3"'),
        ('id = "Se4"', 'id = "Se3"'),
        ("format = 1", ""),
    ],
)
def test_what_only_follows_from_an_error_is_not_blamed_on_the_author(old, new):
    review = reviewed(LHOTA, (old, new))
    assert len(review.errors) == 1, review.errors
    assert [len(review.sketch.of(table)) for table in ("section", "point", "signal")] == [11, 4, 10]


def test_errors_in_the_equipment_are_found_together():
    slips = [
        ('coupled = "2"', 'coupled = "9"', 29, "no point or derailer '9'", (7, 3)),
        ('"6,5"', '"6,6"', 34, "no plain track for a derailer", (6, 6)),
        ('"Vk2"]', '"Vk2", "Vk9"]', 35, "no point or derailer 'Vk9'", (14, 3)),
        ('["1K", "2K"]', '["1K", "2K", "7K"]', 40, "no section '7K'", (27, 3)),
        ("speed = 60", 'forbid = ["L-8K", "Q-1K"]', 14, "no route 'L-8K'", (3, 3)),
    ]
    assert_found(reviewed(EQUIPMENT, *slips), [*slips, ("", "", 14, "forbid[2]", (16.5, 3))])


def test_all_equipment_is_drawn_with_ids_labels_and_coordinates():
    root = drawn(reviewed(EQUIPMENT))
    assert {"Vk1", "EZ1", "X1", "1K “1”", "L12 “L1-2”", "for 1K, 2K", "600 m, 30 km/h", "Západ"} <= {
        *texts_of(root)
    }
    assert {*map(str, range(34))} <= {*texts_of(with_class(root, "grid")[0])}
    key = {*texts_of(with_class(root, "key")[0])}
    assert {"coupled pair", "goods track", "track with no detection", "under a lock"} <= key
    root = drawn(review_file(ROOT / "tests/scenarios/equipment/crossings.toml"))
    assert [len(with_class(root, name)) for name in ("slip", "diamond", "mark warning")] == [1, 1, 7]


def test_a_warning_is_marked_at_its_part():
    (warning,) = reviewed(EQUIPMENT, ('"6,5"', '"16,5"')).warnings
    assert (warning.line, warning.at) == (34, (16, 5))


def test_the_authors_text_stays_text():
    hostile = r'"</text><script>alert(1)</script>&\u0001"'
    root = drawn(reviewed(LHOTA, ('"Lhota"', hostile), ('"Dolany"', hostile), ('"Se4"', hostile)))
    assert root.find(f".//{SVG}script") is None
    assert "</text><script>alert(1)</script>&\N{REPLACEMENT CHARACTER}" in texts_of(root)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "]]] {",
        "layout = 5",
        "a = " + "[" * 2000,
        "a" + ".a" * 990 + " = 1",
        "[layout]\nsection = [1, {}, {track = [[]]}]\npoint = {at = 3}",
    ],
    ids=lambda text: text[:12],
)
def test_nonsense_is_drawn_with_its_errors(text):
    assert with_class(drawn(reviewed(text)), "problem error")


@pytest.fixture
def station(tmp_path):
    (path := tmp_path / "station.toml").write_text(LHOTA)
    return path


def test_a_wrong_file_is_drawn_over_the_earlier_picture_and_exits_with_2(station):
    out = station.with_name("plan.svg")
    assert invoke("draw", station, out).exit_code == 0
    station.write_bytes(LHOTA.replace(*SLIPS[4][:2]).encode("cp852"))
    result = invoke("draw", station, out, "--language", "cs")
    assert (result.exit_code, result.stderr.count("chyba: ")) == (2, 2)
    assert len(with_class(ElementTree.parse(out).getroot(), "problem error")) == 2


def test_no_slip_of_the_hand_loses_a_file(station):
    link, hard, sketch = (station.with_name(f"{name}.svg") for name in ("link", "hard", "sketch"))
    link.symlink_to(station)
    os.link(station, hard)
    sketch.write_text("<svg/>")
    for arguments in (
        (station, station),
        (station, link),
        (station, hard),
        ("lhota", station),
        (sketch, station),
    ):
        assert invoke("draw", *arguments, "--force").exit_code == 2
    assert invoke("draw", station, sketch).exit_code == 2
    assert (station.read_text(), sketch.read_text()) == (LHOTA, "<svg/>")
    assert invoke("draw", station, sketch, "--force").exit_code == 0


def test_a_save_is_noticed_however_the_editor_does_it(station):
    watched = WatchedFile(station)

    def editions(looks):
        return [watched.edition.review for _ in range(looks) if watched.look()]

    assert editions(3) == []
    station.unlink()
    assert editions(3) == []
    station.write_text("")
    assert editions(3) == []
    station.with_name("new").write_text(LHOTA.replace("Lhota", "Lhoty"))
    station.with_name("new").replace(station)
    assert [review.name for review in editions(3)] == ["Lhoty"]
    station.unlink()
    assert [review.errors[0].cause for review in editions(LOOKS_UNTIL_GONE + 3)] == ["There is no such file."]
    station.write_text(LHOTA)
    assert [review.errors for review in editions(3)] == [[]]


def test_watch_serves_the_picture_and_keeps_the_file_fresh(station):
    out = station.with_name("plan.svg")
    with running("draw", station, out, "--watch", "--port", 0) as process:
        with httpx.Client(base_url=process.ready_line.split()[-1], trust_env=False) as client:
            assert "no errors" in client.get("/").text
            assert client.get("/plan.svg", headers={"Host": "other.example"}).status_code == 403
            edition = client.get("/edition").text
            station.write_text(LHOTA.replace(*SLIPS[4][:2]))
            eventually(lambda: "1 error" in out.read_text())
            assert client.get("/edition").text != edition
            assert "1 chyba" in client.get("/plan.svg?lang=cs").text
        process.terminate()
        assert process.wait() == 0
