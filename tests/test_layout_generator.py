"""The generator of layouts, judged by what the product reads from its files."""

import os
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path

import pytest

from panel.station.file import StationFile
from state_machines.interlocking.options import LayoutOptions
from state_machines.interlocking.track import Track
from tests.support.command import invoke
from tests.support.layouts import features, generate
from tests.support.layouts.conditions import EXACT, IMPLIED, Loaded, enters_twice

SAMPLE = [(seed, "any") for seed in range(60)] + [(seed, "small") for seed in range(20)]


def read(seed, size):
    return StationFile.model_validate(tomllib.loads(generate(seed, size)))


@cache
def sound_layouts():
    return {case: Loaded(read(*case)) for case in SAMPLE if "entered-twice" not in features(*case)}


def test_every_feature_appears_and_has_a_condition():
    assert set().union(*(features(*case) for case in SAMPLE)) == {*EXACT, *IMPLIED}


def test_the_features_named_are_those_of_the_loaded_layout():
    for case, loaded in sound_layouts().items():
        named = features(*case)
        assert named - set(IMPLIED) == {name for name, holds in EXACT.items() if holds(loaded)}, case
        assert [name for name in named & set(IMPLIED) if not IMPLIED[name](loaded)] == [], case


def test_a_layout_named_entered_twice_has_such_a_way():
    unsafe = [case for case in SAMPLE if "entered-twice" in features(*case)]
    assert 0 < len(unsafe) < len(SAMPLE) / 10
    for case in unsafe:
        options = LayoutOptions.model_validate(tomllib.loads(generate(*case))["layout"])
        assert enters_twice(Track(options)), case


def test_the_real_sizes_make_all_the_equipment_that_they_name():
    made = set()
    for seed in (*range(12), 20):
        layout = read(seed, "real").plan.layout
        options, pointwork, points = layout.options, layout.pointwork, layout.track.points.values()
        found = {
            "z1": layout.is_z1,
            "shunt-flank": options.shunt_flank,
            "derailer": options.derailer,
            "coupled": any(map(pointwork.partner, points)),
            "coupled-derailer": any(each.is_derailer and pointwork.partner(each) for each in points),
            "lock": pointwork.locks,
            "diamond": layout.track.diamonds,
            "slip": options.slip,
            "goods": any(each.goods for each in options.section),
            "undetected": not all(map(layout.is_detected, layout.sections)),
            "section-speed": any(each.speed for each in options.section),
            "group-signal": any(each.is_track_end for each in layout.signals.values()),
            "no-shunt": not all(each.shunt for each in options.signal),
            "place": layout.places,
            "forbid": options.forbid,
        }
        assert {name for name in found if found[name]} == features(seed, "real") & found.keys(), seed
        made |= {name for name in found if found[name]}
    assert made == found.keys()


def test_every_main_signal_has_a_detection_place():
    signals = [signal for loaded in sound_layouts().values() for signal in loaded.signals]
    assert all(signal.has_detection for signal in signals if signal.is_main)


def test_the_sizes_keep_to_their_numbers_of_routes():
    counts = {"small": [], "any": []}
    for (_, size), loaded in sound_layouts().items():
        counts[size].append(len(loaded.plan.routes))
    assert 2 <= min(counts["small"]) < max(counts["small"]) <= 8
    assert min(counts["any"]) <= 8 and 30 <= max(counts["any"]) <= 40


def test_no_two_seeds_give_the_same_layout():
    assert len({repr(loaded.options) for loaded in sound_layouts().values()}) == len(sound_layouts())


def test_another_process_prints_the_same_file_and_check_accepts_it(tmp_path):
    seed = max(range(60), key=lambda seed: ("entered-twice" not in features(seed), len(features(seed))))
    printed = subprocess.run(
        [sys.executable, "-m", "tests.support.layouts", str(seed)],
        cwd=Path(__file__).parents[1],
        env=os.environ | {"PYTHONHASHSEED": "1"},
        capture_output=True,
        check=True,
    ).stdout
    assert printed.decode() == generate(seed)
    path = tmp_path / "station.toml"
    path.write_bytes(printed)
    assert invoke("check", path).exit_code == 0


def test_an_unknown_size_is_refused():
    with pytest.raises(ValueError, match="small, any"):
        generate(0, "large")
