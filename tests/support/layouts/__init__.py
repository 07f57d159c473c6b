"""Station files that nobody chose, made from a seed. `python -m tests.support.layouts SEED` prints one.

`shapes` and `throat` draw the track, `network` finds its sections and ways, `equipment` fits it out,
`workings` says how its lines are worked, and `station_text` writes it. The sizes "real" and "real-small" add
the equipment of `fittings`, and both desks. A layout with the feature "entered-twice" is unsafe;
all others are sound.
"""

from functools import lru_cache
from itertools import count
from random import Random
from textwrap import wrap

from tests.support.layouts.drawing import LEFT, RIGHT
from tests.support.layouts.equipment import Equipment
from tests.support.layouts.feature_names import features_of
from tests.support.layouts.fittings import Fittings
from tests.support.layouts.network import Network, enters_twice
from tests.support.layouts.shapes import choose_shape, draw
from tests.support.layouts.station_text import StationText
from tests.support.layouts.throat import Style
from tests.support.layouts.workings import choose_workings

MOST_ROUTES = {"small": 8, "any": 40, "real-small": 12, "real": 60}
_UNSAFE_SHARE = 0.03
_TRIES_OF_A_SHAPE = 12  # a shape is kept for a while, or the simplest ones would crowd out the rest


def generate(seed: int, size: str = "any") -> str:
    """A whole station file, as TOML."""
    return _made(seed, size)[0]


def features(seed: int, size: str = "any") -> set[str]:
    return set(_made(seed, size)[1])


@lru_cache(maxsize=1024)
def _made(seed: int, size: str) -> tuple[str, tuple[str, ...]]:
    if size not in MOST_ROUTES:
        raise ValueError(f"There is no size {size!r}. Use one of: {', '.join(MOST_ROUTES)}.")
    chance = Random(f"{size} {seed}")
    equipment = Equipment(_network(chance, size), chance, is_small="small" in size)
    equipment.refit_roads(Random(f"crossings {size} {seed}"))
    fittings = Fittings(equipment, chance) if "real" in size else None
    workings = choose_workings(equipment.network, fittings, Random(f"workings {size} {seed}"))
    worked = (keys["working"] for keys in workings.values())
    names = tuple(sorted({*features_of(equipment), *worked, *(fittings.features() if fittings else ())}))
    comment = "".join(f"# {line}\n" for line in wrap(", ".join(names), 108, break_on_hyphens=False))
    return comment + StationText(equipment, fittings, workings).written(f"Layout {seed} ({size})"), names


def _network(chance: Random, size: str) -> Network:
    is_real = "real" in size
    is_unsafe = chance.random() < _UNSAFE_SHARE and not is_real
    needs_points = chance.random() < 0.75 or is_real
    for attempt in count():
        if attempt % _TRIES_OF_A_SHAPE == 0:
            shape = choose_shape(chance, is_small="small" in size)
        style = Style(
            joint=chance.choice((0.3, 0.8, 1, 1)),
            plain=chance.choice((0, 0.2, 0.5)),
            shunt=chance.choice((0, 0.1, 0.3)),
            extra=chance.choice((0.1, 0.2) if "small" in size else (0.1, 0.25, 0.5)),
            bypass=0.3 if is_unsafe else 0.04,
            real=chance.choice((0.25, 0.45)) if is_real else 0,
        )
        network = Network(draw(chance, shape, style))
        if (network.points or not needs_points) and _fits(network, MOST_ROUTES[size], is_unsafe=is_unsafe):
            break
    return network


def _serves_its_tracks(network: Network) -> bool:
    """Each group signal is reached from the end of some track."""
    drawing = network.drawing
    sides = {end: RIGHT if end[0] > 0 else LEFT for end in drawing.track_ends}
    reached = {
        way[-1].end(side)
        for end, side in sides.items()
        for way in network.ways(network.leaving(end, side)[0], side, as_train=True)
    }
    return drawing.group_signals <= reached


def _fits(network: Network, most_routes: int, *, is_unsafe: bool) -> bool:
    if network.has_idle_joint() or not network.can_name_its_signals():
        return False
    if not _serves_its_tracks(network):
        return False
    routes = list(network.routes())
    if not 2 <= len(routes) <= most_routes:
        return False
    return any(map(enters_twice, routes)) if is_unsafe else not network.can_return_to_a_section()
