"""State charts: tables of states and transitions, resolved by `transitions`.

- A chart is a table with no guards and no callbacks; its owner decides which trigger to fire. Each row
  says in words when that is, and gives its article, and the manual's diagrams show both.
- A nested state is written `parent.child`. A row from a parent holds for all its children, unless a child
  has a row of its own. Entering a parent enters its first child.
- So a move depends on state and trigger alone. The `HierarchicalMachine` works each one out once, and
  the answer is shared by every machine on that chart.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from transitions.extensions.nesting import HierarchicalMachine, NestedState

from state_machines.names import Named
from state_machines.texts import NO_TEXT, OURS, Text, say
from state_machines.timers import MINUTE, SECOND

TIMEOUT = "timeout"


class Row(NamedTuple):
    source: str
    trigger: str
    target: str
    article: str = OURS
    condition: Text = NO_TEXT


class Move(NamedTuple):
    target: str
    exited: tuple[str, ...]
    entered: tuple[str, ...]


class _DottedState(NestedState):
    separator = "."


class _DottedMachine(HierarchicalMachine):
    state_cls = _DottedState


class _Probe:
    """A `transitions` machine that notes which states one trigger leaves and enters."""

    def __init__(self, chart: "Chart") -> None:
        self._exited: list[str] = []
        self._entered: list[str] = []
        self._machine = _DottedMachine(
            states=self._nest(chart, ""),
            transitions=[[row.trigger, row.source, row.target] for row in chart.rows],
            initial=chart.initial,
            auto_transitions=False,
            ignore_invalid_triggers=True,
        )

    def _nest(self, chart: "Chart", parent: str) -> list[Any]:
        nested = []
        for name in chart.children(parent):
            children = self._nest(chart, name)
            state = {
                "name": name.rpartition(".")[2],
                "on_enter": partial(self._entered.append, name),
                "on_exit": partial(self._exited.append, name),
            }
            nested.append(
                state | ({"children": children, "initial": children[0]["name"]} if children else {})
            )
        return nested

    def move(self, state: str, trigger: str) -> Move | None:
        self._exited.clear()
        self._entered.clear()
        self._machine.set_state(state)
        if not self._machine.trigger(trigger):
            return None
        return Move(self._machine.state, tuple(self._exited), tuple(self._entered))


class Chart:
    """`states` lists the innermost states; the first is the initial one."""

    def __init__(
        self,
        title: str,
        states: Sequence[str],
        rows: Sequence[tuple[str, str, str] | tuple[str, str, str, str, Text]],
    ) -> None:
        self.title = title
        self.states = tuple(states)
        self.initial = self.states[0]
        self.rows = tuple(Row(*row) for row in rows)
        self.triggers = frozenset(row.trigger for row in self.rows)
        complaint = f"The chart '{title}' has no state"
        self.lineage = Named(complaint, {state: _lineage(state) for state in self.states})
        self.names = tuple(dict.fromkeys(name for line in self.lineage.values() for name in line))
        # For each state, the innermost ones that lie in it.
        self.members = Named(
            complaint,
            {
                name: frozenset(state for state in self.states if name in self.lineage[state])
                for name in self.names
            },
        )
        unknown = {name for row in self.rows for name in (row.source, row.target)} - set(self.names)
        if unknown:
            raise ValueError(f"chart '{title}' has rows with undeclared states: {sorted(unknown)}")
        self._moves: dict[tuple[str, str], Move | None] = {}
        self._idle_probes: list[_Probe] = []

    def check(self, state: str) -> None:
        """Raises unless the chart declares it."""
        self.members[state]

    def children(self, parent: str) -> list[str]:
        return [name for name in self.names if name.rpartition(".")[0] == parent]

    def move(self, state: str, trigger: str) -> Move | None:
        """Where `trigger` leads from `state`, or None where that state ignores it."""
        try:
            return self._moves[state, trigger]
        except KeyError:
            move = self._moves[state, trigger] = self._resolve(state, trigger)
            return move

    def _resolve(self, state: str, trigger: str) -> Move | None:
        if trigger not in self.triggers:
            raise ValueError(f"chart '{self.title}' has no trigger '{trigger}'")
        # `transitions` is not thread-safe and several desks share a chart, so a probe is lent to one caller.
        try:
            probe = self._idle_probes.pop()
        except IndexError:
            probe = _Probe(self)
        move = probe.move(state, trigger)
        self._idle_probes.append(probe)
        return move


def after(duration: int) -> Text:
    """The condition of a `TIMEOUT` row."""
    if duration >= 2 * MINUTE and not duration % MINUTE:
        return say("after {minutes} min", minutes=duration // MINUTE)
    return say("after {seconds:g} s", seconds=duration / SECOND)


def _lineage(state: str) -> tuple[str, ...]:
    parts = state.split(".")
    return tuple(".".join(parts[: depth + 1]) for depth in range(len(parts)))
