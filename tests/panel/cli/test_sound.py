"""Pitch, rhythm and level, measured from the samples alone."""

import wave
from array import array
from itertools import groupby, pairwise
from math import log10, sqrt

import pytest

from tests.support.command import invoke
from tests.support.wirings import wiring_file


class Sound:
    def __init__(self, folder, *arguments):
        path = folder / "zvuk č. 1.wav"
        assert invoke("sound", arguments[0], path, *arguments[1:]).exit_code == 0
        with wave.open(str(path)) as file:
            assert (file.getnchannels(), file.getsampwidth()) == (1, 2)
            self.rate = file.getframerate()
            self.samples = array("h", file.readframes(file.getnframes()))

    def between(self, start, end):
        return self.samples[round(start * self.rate) : round(end * self.rate)]

    def pitch(self, start, end):
        return sum(a < 0 <= b for a, b in pairwise(self.between(start, end))) / (end - start)

    def decibels(self, start):
        samples = self.between(start, start + 0.05)
        return 20 * log10(sqrt(sum(each * each for each in samples) / len(samples)))

    def tones(self):
        """When each begins and ends, to 10 ms."""
        steps = range(len(self.samples) * 100 // self.rate)
        runs = groupby(steps, key=lambda step: any(self.between(step / 100, (step + 1) / 100)))
        return [(run[0] / 100, (run[-1] + 1) / 100) for run in (list(run) for is_on, run in runs if is_on)]


@pytest.fixture(scope="module")
def sounder(tmp_path_factory):
    return Sound(tmp_path_factory.mktemp("sound"), "sounder", "--seconds", "26")


def test_the_sounder_is_1400_hz_two_seconds_in_four(sounder):
    assert len(sounder.samples) == 26 * sounder.rate
    assert sounder.tones() == [(start, start + 2) for start in range(0, 26, 4)]
    assert sounder.pitch(0, 2) == sounder.pitch(20, 22) == pytest.approx(1400, abs=1)


def test_the_sounder_rises_evenly_by_24_db_in_18_seconds(sounder):
    top = sounder.decibels(20)
    for second in (0, 1, 4, 5.5, 8, 12, 16, 17.9, 21, 25):
        assert sounder.decibels(second) - top == pytest.approx(min(0, -24 + second * 24 / 18), abs=0.15)
    assert max(sounder.samples) < 32767


def test_the_siren_is_three_tones_of_660_hz_every_five_seconds(tmp_path):
    siren = Sound(tmp_path, "siren", "--seconds", "10,5")
    assert siren.tones() == [(start, start + 0.5) for start in (0, 1, 2, 5, 6, 7, 10)]
    assert siren.pitch(1, 1.5) == pytest.approx(660, abs=2)
    assert siren.decibels(0) == pytest.approx(siren.decibels(10), abs=0.01)


def test_the_wiring_files_settings_are_heard(tmp_path, sounder):
    wiring = wiring_file(tmp_path, "[sounder]\nmax_db = -40\n[siren]\ntones = 1\nperiod = 1.25")
    quiet = Sound(tmp_path, "sounder", "--seconds", "1", "--wiring", wiring)
    assert quiet.decibels(0) - sounder.decibels(0) == pytest.approx(-40, abs=0.2)
    siren = Sound(tmp_path, "siren", "--seconds", "2", "--wiring", wiring)
    assert siren.tones() == [(0, 0.5), (1.25, 1.75)]


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "inf", "601", "ten"])
def test_a_bad_length_writes_nothing(tmp_path, seconds):
    result = invoke("sound", "siren", tmp_path / "a.wav", "--seconds", seconds)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "--seconds" in result.stderr


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    for out in (tmp_path, tmp_path / "missing" / "a.wav"):
        result = invoke("sound", "siren", out)
        assert result.exit_code == 2
        assert f"{out}: It cannot be written" in result.stderr


def test_a_file_that_is_no_sound_is_not_replaced(tmp_path):
    station = tmp_path / "station.toml"
    station.write_text("format = 1")
    assert invoke("sound", "siren", station).exit_code == 2
    assert station.read_text() == "format = 1"
