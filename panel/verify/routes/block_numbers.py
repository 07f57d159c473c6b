"""A block numbers its departures, runs and bells without end. The search keeps only their order."""

from collections.abc import Hashable
from dataclasses import replace

from state_machines.block.ends import BlockEnd
from state_machines.block.state import NOBODY, THEM, US, End, Shared
from state_machines.block.unit import Block

OF_AN_END = frozenset({"departure", "stage", "run"})  # the attributes that `compared` stands for


def unnumbered(state: Shared) -> Shared:
    return replace(state, departure=0, run=0, bells=0, bell_at=NOBODY)


def compared(block: Block) -> Hashable:
    if not hasattr(block, "state"):
        return None
    return _of_end(block.ours, US, block.state), _of_end(block.far, THEM, block.state)


def _of_end(hands: BlockEnd, end: End, state: Shared) -> Hashable:
    """A route that has gone is forgotten, unless the line may still be blocked for it."""
    matters = hands.report().has_route or (state.holder == end and not state.phase.startswith("free"))
    order = (hands.departure > state.departure) - (hands.departure < state.departure)
    return (hands.stage, order) if matters else None, hands.run == state.run
