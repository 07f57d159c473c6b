"""Which inputs move together.

A unit has too many inputs to free all at once, so it is explored in passes. In each, some inputs are free
in every order and combination. The `tried` ones are also applied in every state found, and judged, but the
search does not go on from there.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from state_machines.crossing.options import CrossingOptions
from state_machines.texts import Text, say
from state_machines.vnpn.options import VnpnOptions

ABSTRACTIONS = (
    say("Time: any running timer may be the next to fire, which covers every real timing and more."),
    say("Each unit is explored alone, in passes: the inputs named in a pass move freely, the others rest."),
    say("Places and tracks are taken one and two at a time; crossings with the same options once."),
    say("Counter readings and seals are not part of a state. A route's demand is represented by Uzavření."),
)
_ELIMINATIONS = (
    "route", "track_exclusion", "local_control", "counter_reset",
    "reversal_route", "reversal_locked", "before_occupied", "beyond_occupied",
)  # fmt: skip


@dataclass(frozen=True)
class Pass:
    """An entry is an input's id, which is then toggled, or a scenario step. One not fitted is skipped."""

    title: Text
    free: tuple[str, ...]
    tried: tuple[str, ...] = ()


def vnpn_passes(options: VnpnOptions) -> Iterator[Pass]:
    upkeep = ("restore vnpn", "restart")
    buttons = ("tap vnpn.acknowledge", "tap vnpn.silence")
    exclude = {place: f"vnpn.{throat.id}.exclude" for throat in options.throat for place in throat.places}
    for throat in options.throat:
        x = throat.places[0]
        yield Pass(
            say("{place}: sensor, faults, Výluka and buttons", place=x),
            (f"{x}.sensor_a", f"{x}.sensor_b", f"{x}.fault", "vnpn.fault", exclude[x], *buttons, *upkeep),
            (f"{x}.passed", f"{x}.route", "vnpn.mute", "lose pins", "lose journal"),
        )
    first = options.places[0]
    yield Pass(
        say("{place}: pulses and held buttons", place=first),
        (f"{first}.passed", f"{first}.route", "vnpn.acknowledge", "vnpn.silence", "restart"),
        (f"axle {first} forward", f"axle {first} backward"),
    )
    losses = ("lose pins", "regain pins", "lose journal", "regain journal")
    yield Pass(
        say("{place}: lost pins and journal", place=first),
        (f"{first}.sensor_a", f"{first}.fault", "vnpn.fault", "vnpn.mute", *losses, *upkeep),
        (f"{first}.passed",),
    )
    for x in options.places:
        yield Pass(
            say("{place}: every combination of eliminations", place=x),
            (*(f"{x}.{name}" for name in _ELIMINATIONS), exclude[x]),
            (f"axle {x} forward", f"{x}.passed"),
        )
    for x, y in pairwise(options.places):
        yield Pass(
            say("{place} with {other}: axles and buttons", place=x, other=y),
            (f"axle {x} forward", f"axle {y} forward", f"{x}.fault", *buttons, *upkeep),
            (exclude[x], f"{y}.fault", "vnpn.fault"),
        )


def crossing_passes(options: CrossingOptions) -> Iterator[Pass]:
    p = options.id

    def named(*names: str) -> tuple[str, ...]:
        return tuple(f"{p}.{name}" for name in names)

    def sections(track: int, kind: str = "") -> tuple[str, ...]:
        return named(*(f"{track}.{kind}{name}" for name in "abc"))

    buttons = (*named("close", "open", "quiet", "1.quiet"), f"tap {p}.switch_off", f"restore {p}", "restart")
    box_faults = named("fault.minor", "fault.major", "fault.mains", "fault.indication")
    mutes = named("mute_minor", "mute_major", "mute_power")
    track = (*sections(1), f"{p}.1.fault.annulation")
    yield Pass(
        say("trains, annulation and buttons"), (*track, *buttons), (*box_faults, *sections(1, "fault."))
    )
    yield Pass(
        say("trains and failed sections"),
        (*track, *sections(1, "fault."), "restart"),
        named("open", "fault.major"),
    )
    yield Pass(say("box faults and buttons"), (f"{p}.1.a", *box_faults, *buttons), mutes)
    yield Pass(say("box faults and bells"), (*box_faults, *mutes, f"{p}.open"))
    for one, other in pairwise(range(1, options.tracks + 1)):
        yield Pass(
            say("tracks {one} and {other}", one=one, other=other),
            (*sections(one), *sections(other), f"{p}.{other}.quiet"),
            (*buttons, f"{p}.{other}.fault.annulation", f"{p}.{one}.quiet"),
        )
