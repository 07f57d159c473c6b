"""How a line is worked: the keys of its section, checked, and the block that they fit."""

from collections.abc import Iterator
from typing import NamedTuple

from state_machines.block.ends import Fitting
from state_machines.block.kind import BlockKind
from state_machines.block.types import BLOCKS
from state_machines.interlocking.options import SectionOptions
from state_machines.options import OptionError
from state_machines.texts import Text, say

__all__ = ["TELEPHONE", "Fitting", "Working", "unworked", "working_of"]

UNWORKED, TELEPHONE = "none", "telephone"
_KEYS = ("working", "priority", "one_way", "fittings", "reclear")


class Working(NamedTuple):
    name: str
    has_priority: bool
    one_way: str | None  # "in" or "out"
    block: BlockKind | None

    @property
    def detects_line(self) -> bool:
        return bool(self.block and self.block.detects_line)


def working_of(section: SectionOptions, *key: str | int) -> Working | None:
    """Raises `OptionError`."""
    for name, cause, remedy in _complaints(section):
        raise OptionError(cause, remedy, *key, name)
    if section.working == UNWORKED:
        return None
    return Working(section.working, section.priority, section.one_way, BLOCKS.get(section.working))


def unworked(section: SectionOptions) -> SectionOptions:
    """The same section with none of the keys of a working."""
    fields = SectionOptions.model_fields
    return section.model_copy(update={name: fields[name].get_default() for name in _KEYS})


def _complaints(section: SectionOptions) -> Iterator[tuple[str, Text, Text]]:
    block = BLOCKS.get(section.working)
    if not section.line:
        for name in (each for each in _KEYS if getattr(section, each) not in (None, False, UNWORKED, [])):
            cause = say("Section {section} is no line, so it cannot have this key.", section=section.id)
            yield name, cause, say('Name its neighbour with line = "...", or remove the key.')
    offered = block.fittings if block else {}
    for name in (each for each in section.fittings if each not in offered):
        cause = say(
            'A line with working = "{working}" has no fitting {name}.',
            working=section.working,
            name=repr(name),
        )
        remedy = say("Use one of: {names}.", names=", ".join(offered)) if offered else say("Remove this key.")
        yield "fittings", cause, remedy
    if section.reclear and not (block and block.may_reclear):
        yield "reclear", say("Only the relay semi-automatic block has this key."), say("Remove this key.")
    if block and block.detects_line and section.detection == "none":
        cause = say("The {block} must detect its line.", block=block.name)
        yield "detection", cause, say('Remove this key, or choose working = "rpb" or "telephone".')
