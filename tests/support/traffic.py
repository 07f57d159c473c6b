"""Traffic for benchmarks: a whole day at `lhota`, and a station several times its size."""

import json
import tomllib

from panel.station.loading import BUNDLED
from state_machines.interlocking.options import nodes_in

DAY_SECONDS = 24 * 3600
# Of every ten trains: four railcars, four passenger trains and two goods trains, 160 axles in all.
_KINDS = ("railcar", "passenger", "railcar", "passenger", "freight") * 2
_ROWS = 8


def day_at_lhota(trains=100):
    """A scenario of 24 hours. Trains run by turns each way, and on each track; each is seen out."""
    steps = []
    for number in range(trains):
        entry, origin, onward = ("L", "TU1", "TU2") if number % 2 else ("S", "TU2", "TU1")
        track, kind = 1 + number // 2 % 2, _KINDS[number % len(_KINDS)]
        steps += [
            f"tap {entry}.train",
            f"tap {track}K.end",
            f"tap {entry}{track}.train",
            f"tap {onward}.end",
            f"train T{number} from {origin} kind={kind} dwell={30 if kind == 'railcar' else 0}s",
            f"wait {DAY_SECONDS * 1000 // trains}ms",
            "expect field.trains none",
            "expect field.outcome none",
            "expect vnpn.alarm off",
        ]
    return "\n".join(steps) + "\n"


def lhota_times(copies=10):
    """A station file with `lhota` drawn `copies` times, one below the other, under one VNPN.

    The first copy keeps its names, so `day_at_lhota()` plays here too. The others end in `_2`, `_3`, ...
    """
    lhota = tomllib.loads((BUNDLED / "lhota.toml").read_text(encoding="utf-8"))

    def repeated(tables):
        rows = (f"  {_inline(_copied(table, copy))},\n" for copy in range(copies) for table in tables)
        return f"[\n{''.join(rows)}]"

    lines = ["format = 1", f'name = "Lhota × {copies}"', f"crossing = {repeated(lhota['crossing'])}"]
    lines += ["[vnpn]", f"throat = {repeated(lhota['vnpn']['throat'])}", "[layout]"]
    for key, value in lhota["layout"].items():
        lines.append(f"{key} = {repeated(value) if isinstance(value, list) else value}")
    return "\n".join(lines) + "\n"


def _copied(table, copy):
    def changed(key, value):
        if isinstance(value, list):
            return [changed(key, each) for each in value]
        if key in ("track", "at"):
            return " ".join(f"{x},{y + copy * _ROWS}" for x, y in nodes_in(value))
        return f"{value}_{copy + 1}" if copy and key in ("id", "from", "to", "places", "sections") else value

    return {key: changed(key, value) for key, value in table.items()}


def _inline(table):
    return "{ " + ", ".join(f"{key} = {json.dumps(value)}" for key, value in table.items()) + " }"
