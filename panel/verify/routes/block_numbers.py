"""A block numbers its departures, runs and bells without end. The search keeps only which are equal."""

from collections.abc import Hashable
from dataclasses import replace

from state_machines.block.ends import BlockEnd
from state_machines.block.state import US, Shared
from state_machines.block.unit import Block

OF_AN_END = frozenset({"departure", "stage", "run"})  # the attributes that `compared` stands for


def unnumbered(state: Shared) -> Shared:
    return replace(state, departure=0, their_departure=0, run=0, bells=0, their_bells=0)


def compared(block: Block) -> Hashable:
    if not hasattr(block, "state"):
        return None
    return _of_end(block.ours, block.state), _of_end(block.far, block.state.turned())


def _of_end(hands: BlockEnd, state: Shared) -> Hashable:
    """A route that has gone is forgotten, unless the line may still be blocked for it."""
    matters = hands.report().has_route or (state.holder == US and not state.phase.startswith("free"))
    return (hands.stage, hands.departure == state.departure) if matters else None, hands.run == state.run
