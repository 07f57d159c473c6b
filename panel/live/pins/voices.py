"""The sounds that must be told by ear from the bells of the boxes. The browser plays the same."""

from dataclasses import replace

from hw.patterns import BELL, STEADY

# By role. On a built desk each is a device of its own.
OWN_VOICES = {
    "routes.approach_bell": replace(BELL, pitch_hz=1050, strike_ms=330),
    "routes.trailed_bell": replace(BELL, pitch_hz=1550, strike_ms=80),
    "line.bell": replace(BELL, pitch_hz=780, strike_ms=150),
    "local_box.hooter": replace(STEADY, pitch_hz=330),
}
