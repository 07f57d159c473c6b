"""The elements that the pins treat specially. They are named through `Role`, so a misspelling raises."""

from enum import StrEnum

from state_machines.elements import Element

VNPN_UNIT = "vnpn"


class Role(StrEnum):
    VNPN_READY = "vnpn.ready"
    VNPN_ALARM = "vnpn.alarm"
    AXLE_PULSE = "vnpn.place.passed"
    HAND_OVER = "crossing.hand_over"
    SITE_CLOSE = "crossing.site.close"
    TRAIN_START = "signal.train"
    ENTRY_CALLING_ON = "signal.calling_on"
    THROAT_CALLING_ON = "throat.calling_on"
    LOCAL_WARNING = "local_box.crossing.warning"


def has_role(element: Element, *roles: Role) -> bool:
    """A role written as a string raises too, unless it is one of these."""
    return element.role in [Role(role) for role in roles]
