"""A data folder of the bundled lhota, written by release 1.0.0, powers up as it did in that release."""

import json
import shutil
from pathlib import Path

import pytest

from panel.office.view import office_view
from tests.support.command import PATIENCE
from tests.support.live import journal, live

RELEASED = Path(__file__).with_name("format-1")
SHOWN = json.loads((RELEASED / "lhota-shown.json").read_text("utf-8"))


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(RELEASED / "lhota", tmp_path / "lhota")


def test_every_released_element_shows_what_it_showed(stored):
    with live(stored, "lhota") as panel:
        values = panel.runtime.call(lambda station: station.snapshot()).result(PATIENCE)
        assert panel.runtime.problems == {}
    # Its train had passed L. That release gave the leave back at a restart, against TS 2.2.1.
    assert {name: values.get(name) for name in SHOWN["values"]} == SHOWN["values"] | {"L.route": "off"}


def test_the_books_and_the_measures_are_as_they_were(stored):
    with live(stored, "lhota") as panel:
        view = panel.runtime.call(lambda station: office_view(station, "cs")).result(PATIENCE)
    assert {key: view[key] for key in SHOWN["books"]} == SHOWN["books"]


def test_the_journal_is_whole(stored):
    assert len(journal(stored)) == SHOWN["journal_rows"]
