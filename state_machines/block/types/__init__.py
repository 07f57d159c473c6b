"""The types of block, by the value of the key `working`."""

import copyreg

from state_machines.block.kind import BlockKind
from state_machines.block.types.ah83 import AH83
from state_machines.block.types.ah88 import AH88
from state_machines.block.types.rpb import RPB

BLOCKS: dict[str, BlockKind] = {"rpb": RPB, "ah83": AH83, "ah88": AH88}


def _named(name: str) -> BlockKind:
    return next(kind for kind in BLOCKS.values() if kind.name == name)


# A station is sent to other processes, and a type's rows cannot be.
copyreg.pickle(BlockKind, lambda kind: (_named, (kind.name,)))
