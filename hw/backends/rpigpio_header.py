"""The header through RPi.GPIO, up to the Pi 4.

Its edge detection fails from kernel 6.6, so it is polled. Its own PWM is far off pitch, so tones need the
kernel's. Its `cleanup` would let the outputs float, so that is never called.
"""

from typing import Any

from hw.backends.abilities import Abilities
from hw.backends.local import LocalHeader
from hw.device import DeviceError
from hw.texts import say


class RpiGpioHeader(LocalHeader):
    reports_edges = False

    def _make_factory(self) -> Any:
        try:
            from gpiozero.pins.rpigpio import RPiGPIOFactory
        except ImportError:
            raise DeviceError(
                say("The library RPi.GPIO is not installed."),
                say("Run: pip install RPi.GPIO, but never beside rpi-lgpio."),
            ) from None
        except RuntimeError as error:
            raise DeviceError(
                say("RPi.GPIO finds no GPIO on this computer: {error}", error=error),
                say('Run it on a Raspberry Pi. A Pi 5 needs backend = "lgpio".'),
            ) from None
        return RPiGPIOFactory()


ABILITIES = Abilities(
    name="rpigpio",
    header=RpiGpioHeader,
    drives_pi_5=False,
    reports_edges=RpiGpioHeader.reports_edges,
    uses_kernel_pwm=True,
    has_software_tones=False,
    device_files="dev/gpiomem",
    group="gpio",  # it also owns the PWM files
)
