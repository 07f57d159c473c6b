"""The header, through each library that can reach it. A library is imported only when it is used.

To add a back end, write a module with a `Device` and its `ABILITIES`, and list that module here.
"""

from importlib import import_module

from hw.backends.abilities import Abilities
from hw.device import Device, DeviceError, Lines

_MODULES = (
    "lgpio_header",
    "pigpio_header",
    "rpigpio_header",
    "mock",
)

BACKENDS: tuple[Abilities, ...] = tuple(import_module(f"{__name__}.{each}").ABILITIES for each in _MODULES)
_BY_NAME = {name: backend for backend in BACKENDS for name in (*backend.other_names, backend.name)}
NAMES = tuple(_BY_NAME)
DEFAULT = "auto"


def abilities_of(backend: str) -> Abilities:
    return _BY_NAME[backend]


def header_for(backend: str, lines: Lines) -> Device:
    """Not yet opened."""
    return abilities_of(backend).header(lines)


def open_header(backend: str, lines: Lines) -> Device:
    """With no lines it touches no pin, and only proves that the back end works."""
    header = header_for(backend, lines)
    try:
        header.open()
    except DeviceError:
        header.close()
        raise
    return header
