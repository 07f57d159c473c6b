"""A class of format 2, as version 1.1.0 stored it. `class-shown.json.gz` is what its pages showed then."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

from tests.support.classroom import pages_of, served_class

STORED = Path(__file__).with_name("format-2")
PARTS = ("debrief", "scenario", "desk", "about", "moments")


def shown(served, language):
    attempts = [pages_of(served, each["number"], language) for each in served.read("results")]
    return json.loads(json.dumps([{part: pages[part] for part in PARTS} for pages in attempts]))


@pytest.mark.parametrize("language", ["en", "cs"])
def test_its_debriefs_and_replays_show_what_they_showed(tmp_path, language):
    expected = json.loads(gzip.decompress((STORED / "class-shown.json.gz").read_bytes()))[language]
    assert [each["about"]["passed"] for each in expected] == [False, True]
    with served_class(shutil.copytree(STORED / "class", tmp_path / "class")) as served:
        assert shown(served, language) == expected
