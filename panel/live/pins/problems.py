"""What the journal and the desk say when the hardware fails."""

from hw.device import DeviceError
from panel.live.runtime import Problem
from state_machines.elements import Element
from state_machines.events import Resource
from state_machines.texts import say
from wiring.model import Wire, Wiring
from wiring.pin_names import HEADER_DEVICE


def lost(wiring: Wiring, device: str, error: DeviceError) -> Problem:
    if device == HEADER_DEVICE:
        return Problem(say("The header's pins are lost. {error}", error=error), Resource.PINS)
    return Problem(
        say("Expander {chip} is lost. {error}", chip=wiring.expanders[device], error=error), Resource.PINS
    )


def chatters(wire: Wire) -> Problem:
    return Problem(say("The input {wire} chatters. Check its contact and its wire.", wire=wire))


def stuck(wire: Wire) -> Problem:
    return Problem(
        say("The input {wire} has been active for too long. Check whether it is stuck.", wire=wire)
    )


def contradictory(element: Element) -> Problem:
    return Problem(
        say("Both contacts of '{element}' are closed at once. Check its wiring.", element=element.id),
    )
