"""The shared state as it is stored."""

import json
from dataclasses import fields, replace
from functools import cache

from pydantic import TypeAdapter, ValidationError

from state_machines.block.ends import Fitting
from state_machines.block.state import THEM, Shared

_FIELDS = [field.name for field in fields(Shared)]


@cache
def _reader() -> TypeAdapter[Shared]:
    return TypeAdapter(Shared)


def stored(fitting: Fitting, state: Shared) -> str:
    return f"{fitting.kind.name} {json.dumps({name: getattr(state, name) for name in _FIELDS})}"


def recall(fitting: Fitting, text: str | None) -> Shared:
    """What cannot be read must not look like a free line. So it is with a blocked one of another type."""
    first = fitting.kind.first_state(fitting.has_priority)
    if text is None:
        return first
    name, _, data = text.partition(" ")
    blocked = replace(first, phase=fitting.kind.last_sent, holder=THEM, run=1)
    try:
        state = _reader().validate_json(data)
    except ValidationError:
        return blocked
    if name != fitting.kind.name:
        return first if state.phase.startswith("free") else blocked
    return state if state.phase in fitting.kind.chart.states else blocked
