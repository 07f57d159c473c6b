"""What a start button and an end button can choose. Each answer is worked out once, when first asked."""

from collections.abc import Iterable, Sequence
from functools import cache

from state_machines.interlocking.route_buttons import RouteButtons
from state_machines.interlocking.routes import Route
from state_machines.interlocking.run_through import Chain, runs_through


class RouteChoices:
    def __init__(self, ways: Sequence[Route], buttons: RouteButtons, lines: Iterable[str]) -> None:
        self._on_the_way, self._lines = buttons.on_the_way, tuple(lines)
        self._routes = [route for route in ways if not route.barred_as]
        self.starting: dict[str, list[Route]] = {}  # by start button
        self._between: dict[tuple[str, str], list[Route]] = {}
        for route in ways:
            self._between.setdefault((route.button, f"{route.destination}.end"), []).append(route)
        for route in self._routes:
            self.starting.setdefault(route.button, []).append(route)
        self.chains = cache(self._chains)
        self.passed = cache(self._passed)
        self.passed_running_through = cache(self._passed_running_through)

    def between(self, start: str, end: str) -> Sequence[Route]:
        """The barred ways too."""
        return self._between.get((start, end), ())

    def _chains(self, start: str, end: str, is_emergency: bool) -> tuple[Chain, ...]:
        """A barred way comes last, and only to give its reason."""
        ways, line = self.between(start, end), end.partition(".")[0]
        chains: list[Chain] = [(route,) for route in ways if not route.barred_as]
        if not chains and start.endswith(".train") and line in self._lines and not is_emergency:
            chains = runs_through(self._routes, start.partition(".")[0], line)
        return (*chains, *((route,) for route in ways if route.barred_as))

    def _passed(self, start: str) -> frozenset[str]:
        """The white buttons on the routes from that start."""
        return self._buttons_on(self.starting.get(start, ()))

    def _passed_running_through(self, start: str) -> frozenset[str]:
        chains = (chain for line in self._lines for chain in self.chains(start, f"{line}.end", False))
        return self._buttons_on(route for chain in chains for route in chain)

    def _buttons_on(self, routes: Iterable[Route]) -> frozenset[str]:
        return frozenset(name for route in routes for name in self._on_the_way.get(route, ()))
