"""How much of the search a station gets. Pairs of routes multiply, so a large station gets a share.

The bounds count passes and states, not seconds, so a seed gives the same search on every machine.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, Set
from dataclasses import replace
from itertools import chain, islice, zip_longest
from random import Random
from typing import NamedTuple, TypeVar

from panel.verify.routes.passes import pairs_of, passes_of_pair, single_passes
from panel.verify.routes.route_pass import ALONE, RoutePass
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route

_T = TypeVar("_T")

# A station with no more passes than this gets them all, and only a pass that runs away is cut short.
_FEW_PASSES, _STATES_OF_A_FEW = 300, 20_000
_MOST_ALONE, _MOST_SINGLES, _MOST_PAIRS = 600, 150, 70
# States in each pass that is chosen, where a state costs no more than it does with `_CHEAP_ROUTES`.
_STATES_OF_A_SINGLE, _STATES_OF_A_PAIR, _CHEAP_ROUTES = 500, 1200, 100


class Share(NamedTuple):
    passes: Sequence[RoutePass]
    left_out: int  # passes of one route, or pairs
    most_states: int | None  # in each


def shares_of(plan: Plan, fitted: Set[str], seed: int, is_whole: bool) -> tuple[Share, Share]:
    """Of the passes with one route, and of those with two."""
    singles, pairs = list(single_passes(plan, fitted)), list(pairs_of(plan))
    if is_whole or len(singles) + len(pairs) <= _FEW_PASSES:
        most = None if is_whole else _STATES_OF_A_FEW
        return Share(singles, 0, most), Share(
            [p for each in pairs for p in passes_of_pair(plan, *each)], 0, most
        )
    chance, cost = Random(f"passes {seed}"), max(1, len(plan.routes) / _CHEAP_ROUTES) ** 0.5
    alone = _spread((each for each in singles if each.kind == ALONE), _MOST_ALONE, chance, _about)
    others = _spread(
        (each for each in singles if each.kind != ALONE), int(_MOST_SINGLES / cost), chance, _about
    )
    chosen = _spread(pairs, int(_MOST_PAIRS / cost), chance, lambda pair: pair)
    taken = set(map(id, (*alone, *others)))
    of_one = [each for each in singles if id(each) in taken]
    of_two = [each for pair in chosen for each in passes_of_pair(plan, *pair)]
    if cost > 1:
        of_one, of_two = ([replace(each, is_thinned=True) for each in own] for own in (of_one, of_two))
    return (
        Share(of_one, len(singles) - len(taken), int(_STATES_OF_A_SINGLE / cost)),
        Share(of_two, len(pairs) - len(chosen), int(_STATES_OF_A_PAIR / cost)),
    )


def _about(each: RoutePass) -> tuple[str, Sequence[Route]]:
    return each.kind, each.routes


def _spread(
    items: Iterable[_T], count: int, chance: Random, about: Callable[[_T], tuple[str, Sequence[Route]]]
) -> list[_T]:
    """Each kind in turn, and within a kind first those that start at signals not yet tried."""
    kinds: dict[str, list[_T]] = {}
    for item in items:
        kinds.setdefault(about(item)[0], []).append(item)

    def in_order(own: list[_T]) -> Iterator[_T]:
        chance.shuffle(own)
        met: Counter[Hashable] = Counter()
        ranks = []
        for item in own:
            met[starts := frozenset(route.button for route in about(item)[1])] += 1
            ranks.append(met[starts])
        return (own[index] for index in sorted(range(len(own)), key=ranks.__getitem__))

    turns = chain.from_iterable(zip_longest(*map(in_order, kinds.values())))
    return list(islice((item for item in turns if item is not None), count))
