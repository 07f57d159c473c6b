"""The routes that an entry button and an end button beyond the far throat set together (Z1 8.2.2.4)."""

from collections.abc import Iterator, Sequence

from state_machines.interlocking.routes import Route

Chain = tuple[Route, ...]


def runs_through(routes: Sequence[Route], entry: str, line: str) -> list[Chain]:
    """Only over the main track, which is the straightest. Its variants follow, the straightest first."""
    onward: dict[str, list[Route]] = {}
    for route in routes:
        if route.kind == "train":
            onward.setdefault(route.signal.id, []).append(route)
    firsts = (route for route in onward.get(entry, ()) if route.signal.type == "entry")
    chains = sorted((chain for first in firsts for chain in _chains(onward, (first,), line)), key=_curves)
    main = {_signals(chain) for chain in chains if _curves(chain) == _curves(chains[0])}
    return [chain for chain in chains if _signals(chain) in main]


def _chains(onward: dict[str, list[Route]], chain: Chain, line: str) -> Iterator[Chain]:
    last = chain[-1]
    if last.line == line:
        yield chain
    for route in onward.get(last.end_signal.id, ()) if last.end_signal else ():
        if not any(map(route.conflicts_with, chain)):
            yield from _chains(onward, (*chain, route), line)


def _curves(chain: Chain) -> int:
    return sum(position == point.diverging for route in chain for point, position, _ in route.points)


def _signals(chain: Chain) -> tuple[str, ...]:
    return tuple(route.signal.id for route in chain)
