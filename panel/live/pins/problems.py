"""What the journal and the desk say when the hardware fails."""

from hw.device import DeviceError
from panel.live.runtime import Problem
from state_machines.elements import Element
from state_machines.events import Resource
from wiring.model import Wire, Wiring
from wiring.pin_names import HEADER_DEVICE


def lost(wiring: Wiring, device: str, error: DeviceError) -> Problem:
    if device == HEADER_DEVICE:
        czech = f"Ztráta spojení s piny GPIO ({wiring.backend}). Jejich vstupy nelze číst."
        return Problem(czech, f"The header's pins are lost. {error}", Resource.PINS)
    chip = wiring.expanders[device]
    czech = f"Ztráta spojení s expandérem {chip}. Zkontrolujte jeho napájení a sběrnici I2C."
    return Problem(czech, f"Expander {chip} is lost. {error}", Resource.PINS)


def chatters(wire: Wire) -> Problem:
    return Problem(
        f"Vstup {wire.name} na pinu {wire.pin} kmitá. Zkontrolujte kontakt a vedení.",
        f"The input {wire} chatters. Check its contact and its wire.",
    )


def stuck(wire: Wire) -> Problem:
    return Problem(
        f"Vstup {wire.name} na pinu {wire.pin} je aktivní příliš dlouho. Zkontrolujte, zda neuvízl.",
        f"The input {wire} has been active for too long. Check whether it is stuck.",
    )


def contradictory(element: Element) -> Problem:
    return Problem(
        f"Oba kontakty prvku {element.id} jsou sepnuté současně. Zkontrolujte jeho zapojení.",
        f"Both contacts of '{element.id}' are closed at once. Check its wiring.",
    )
