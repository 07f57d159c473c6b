import json
from math import pi, sin

import pytest

from hw import patterns
from hw.device import Lines
from hw.player import PULSE_MS, Play, Player, Pulse


def played(player, until, start=0):
    """Wakes the player only when it asks, as its driver does. Gives (time, line, level or tone)."""
    log, now = [], start
    while now is not None and now <= until:
        levels, tones = player.writes(now)
        log += [(now, line, value) for line, value in (*levels.items(), *tones.items())]
        now = player.next_due
    return log


def test_patterns_travel_as_json():
    siren = json.loads(json.dumps(patterns.Patterns().as_json()))["siren"]
    assert (siren["pitch_hz"], siren["period_ms"]) == (660, 5000)
    assert siren["pulses"] == [[0, 500], [1000, 1500], [2000, 2500]]


@pytest.mark.parametrize("decibels", [0, -6, -24, -64])
def test_a_duty_gives_its_level(decibels):
    amplitude = 10 ** (decibels / 20)
    assert sin(pi * patterns.duty_for(amplitude)) == pytest.approx(amplitude)


@pytest.mark.parametrize(
    "pattern", [patterns.sounder(), patterns.siren(), patterns.STROBE, patterns.flasher(40, bulb=2)]
)
def test_nothing_changes_before_the_next_change(pattern):
    now = 0
    while now < 25_000:
        change = pattern.next_change(now)
        assert {pattern.amplitude(moment) for moment in range(now, change)} == {pattern.amplitude(now)}
        now = change


def test_the_strobe_flashes_briefly_once_a_second():
    player = Player(Lines(outputs={0: False}))
    player.take(Play(0, patterns.STROBE))
    assert played(player, 1500) == [(0, 0, True), (100, 0, False), (1000, 0, True), (1100, 0, False)]


def test_lamps_flash_in_phase_whenever_they_start_and_two_bulbs_alternate():
    player = Player(Lines(outputs=dict.fromkeys(range(3), False)))
    player.take(Play(0, patterns.flasher(60)))
    played(player, 7200)
    player.take(Play(1, patterns.flasher(60)))
    player.take(Play(2, patterns.flasher(60, bulb=2)))
    assert sorted(played(player, 8000, start=7230)) == [
        *((7230, 1, True), (7230, 2, False)),
        *((7500, 0, False), (7500, 1, False), (7500, 2, True)),
        *((8000, 0, True), (8000, 1, True), (8000, 2, False)),
    ]


def test_a_steady_output_is_written_once_and_needs_no_waking():
    player = Player(Lines(outputs={4: True}))
    player.take(Play(4, patterns.STEADY))
    assert played(player, 60_000) == [(0, 4, False)]
    assert player.next_due is None


def test_an_inverted_tone_rests_high():
    player = Player(Lines(tones={12: True}))
    player.take(Play(12, patterns.siren()))
    assert played(player, 600) == [(0, 12, (660, 0.5)), (500, 12, (660, 1))]


def test_a_lease_ends_a_pattern():
    player = Player(Lines(outputs={0: False}))
    player.take(Play(0, patterns.HEARTBEAT, until=250))
    assert played(player, 5000) == [(0, 0, True), (100, 0, False), (200, 0, True), (250, 0, False)]


def test_quick_uses_each_get_a_whole_pulse():
    player = Player(Lines(outputs={0: False}))
    log = []
    for now in range(0, 2000, 10):
        if now in (0, 30, 60, 110, 190):
            player.take(Pulse(0, 1))
        log += [(now, level) for level in player.writes(now).levels.values()]
    assert log == [(index * PULSE_MS, index % 2 == 0) for index in range(10)]
    assert not player.owes_pulses


def test_a_delay_skips_no_pulse():
    player = Player(Lines(outputs={0: False}))
    player.take(Pulse(0, 2))
    assert [player.writes(now).levels[0] for now in (0, 5000, 10_000, 15_000)] == [True, False, True, False]
