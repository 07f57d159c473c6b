"""The routes that an entry button and an end button beyond the far throat set together (Z1 8.2.2.4)."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, islice
from math import inf

from state_machines.interlocking.routes import Route

Chain = tuple[Route, ...]
_MOST_CHAINS = 200  # a row of loops multiplies them; the straightest are tried first
_MOST_TRIES = 5000  # for when every chain fails only at its last route


def runs_through(routes: Sequence[Route], entry: str, line: str) -> list[Chain]:
    """Only over the main track, which is the straightest. Its variants follow, the straightest first."""
    onward: dict[str, list[Route]] = {}
    for route in routes:
        if route.kind == "train":
            onward.setdefault(route.signal.id, []).append(route)

    def after(route: Route) -> list[Route]:
        return onward.get(route.end_signal.id, []) if route.end_signal else []

    @cache
    def fewest_curves(route: Route) -> float:
        rest = 0 if route.line == line else min(map(fewest_curves, after(route)), default=inf)
        return _curves((route,)) + rest

    tries = count()
    conflict = cache(Route.conflicts_with)

    def extended(chain: Chain, choices: Sequence[Route]) -> Iterator[Chain]:
        for route in sorted(choices, key=fewest_curves):
            if fewest_curves(route) == inf or next(tries) >= _MOST_TRIES:
                return
            if not any(conflict(route, earlier) for earlier in chain):
                yield from [(*chain, route)] if route.line else extended((*chain, route), after(route))

    firsts = [route for route in onward.get(entry, ()) if route.signal.type == "entry"]
    chains = sorted(islice(extended((), firsts), _MOST_CHAINS), key=_curves)
    main = {_signals(chain) for chain in chains if _curves(chain) == _curves(chains[0])}
    return [chain for chain in chains if _signals(chain) in main]


def _curves(chain: Chain) -> int:
    return sum(position == point.diverging for route in chain for point, position, _ in route.points)


def _signals(chain: Chain) -> tuple[str, ...]:
    return tuple(route.signal.id for route in chain)
