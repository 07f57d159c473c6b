"""Stations of 60 signals: `check`, launch, and what an event costs beside the same event at `lhota`."""

import re
import resource
import subprocess
import time
from operator import truediv
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from panel.scenario.script import parse_scenario, play
from panel.station.builder import build_station
from panel.station.loading import load_station
from state_machines.timers import Timers
from tests.support.command import COMMAND
from tests.support.traffic import DAY_SECONDS, day_at_lhota
from tests.tools.bench.footprint import processor_seconds
from tests.tools.bench.launch import launched, panel_command

BUKOVA = Path(__file__).with_name("bukova.toml")
TURNS = 9
_KINDS = ("railcar", "passenger", "railcar", "passenger", "freight")


def with_open_throats():
    """With no shunt signal inside a throat, every shunt route crosses the whole of it."""
    text = re.sub(r'.*"shunt", from = "V\d+", to = "V\d+".*\n', "", BUKOVA.read_text(encoding="utf-8"))
    return text.replace('desk = "z1"', 'desk = "z1"\nshunt_flank = true')


def day_at_bukova(trains):
    """As at `lhota`, but a train here crosses the throats to one of four tracks."""
    steps = []
    for number in range(trains):
        entry, onward = ("L", "S") if number % 2 else ("S", "L")
        line, track = 1 + number // 8 % 2, "3578"[number // 2 % 4]
        kind = _KINDS[number % len(_KINDS)]
        steps += [
            *(f"tap {line}{entry}.train", f"tap {track}K.end"),
            *(f"tap {entry}{track}.train", f"tap T{line}{onward}.end"),
            *("wait 10s", f"tap T{line}{onward}.departure"),
            f"train T{number} from T{line}{entry} kind={kind} dwell={30 if kind == 'railcar' else 0}s",
            f"wait {DAY_SECONDS * 1000 // trains - 10_000}ms",
            *("expect field.trains none", "expect field.outcome none", "expect vnpn.alarm off"),
        ]
    return "\n".join(steps)


def _steps(form, names, times=1):
    return "\n".join(form.format(name).replace(";", "\n") for name in list(names) * times)


def events_at(plan, entry, day):
    """Each kind of event, at every section, point, start button and track."""
    layout, start = plan.layout, f"{entry}.train"
    switches = [
        name
        for name, point in layout.track.points.items()
        if layout.pointwork.leader(point) is point and not layout.pointwork.is_by_hand(point)
    ]
    tracks = dict.fromkeys(route.destination for route in plan.routes if route.button == start)
    times = 1 if len(layout.signals) > 30 else 5
    refusals = _steps(f"tap {start};tap {{}}.end", ["1K"], 100)
    return {
        "an axle": _steps("axle {} backward", ["S1"], 500),
        "occupancy": _steps("occupy {0};clear {0}", filter(layout.is_detected, layout.sections), times),
        "a start button": _steps("tap {0};pull {0};release {0}", plan.buttons.starts, times),
        "a refused route": f"occupy 1K\n{refusals}\nclear 1K",
        "setting and cancelling": _steps(
            f"tap {start};tap {{}}.end;wait 10s;expect {entry}.aspect proceed;"
            f"pull {start};release {start};wait 6s",
            tracks,
            2 * times,
        ),
        "a point": _steps(
            "turn {0}.switch minus;wait 9s;turn {0}.switch plus;wait 9s;turn {0}.switch centre",
            switches,
            times,
        ),
        "a day of traffic": day,
    }


def count_events(station, scenario):
    """An event is an input or the end of a timer."""
    count = 0

    def counted(function):
        def call(*arguments):
            nonlocal count
            result = function(*arguments)
            count += result is not None
            return result

        return call

    station.apply = counted(station.apply)
    station.timers.pop_due = counted(lambda until: Timers.pop_due(station.timers, until))
    play(scenario, station)
    del station.apply, station.timers.pop_due
    return count


def microseconds_an_event(files):
    """For each turn. The stations take a kind of event one after another, to meet the same machine."""
    runs, costs = {}, {}
    for name, (path, entry, day) in files.items():
        station_file = load_station(path)
        station = build_station(station_file)
        station.power_up()
        for kind, text in events_at(station_file.plan, entry, day).items():
            scenario = parse_scenario(text, station)
            runs[kind, name] = station, scenario, count_events(station, scenario)
    for _ in range(TURNS):
        for key, (station, scenario, count) in sorted(runs.items()):
            start = time.process_time()
            play(scenario, station)
            costs.setdefault(key, []).append((time.process_time() - start) * 1e6 / count)
    return costs


def command_processor_seconds(*arguments):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([COMMAND, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def launch_seconds(folder, path):
    """By the clock, and of processor time."""
    command, wiring = panel_command(folder, str(path)), folder / "wiring.toml"
    if path != "lhota":
        wiring.write_text(wiring.read_text().replace('"L.', '"1L.'))
    with launched(command) as panel:
        return panel.seconds_to_green, processor_seconds(panel.process.pid)


def event_figures(large):
    costs = microseconds_an_event(
        {"lhota": ("lhota", "L", day_at_lhota(20))}
        | {name: (path, "1L", day_at_bukova(20)) for name, path in large.items()}
    )
    figures = {}
    for kind in dict.fromkeys(kind for kind, _ in costs):
        figures[f"{kind}: µs an event at lhota"] = median(costs[kind, "lhota"])
        for name in large:
            figures[f"{kind}: {name}, times that"] = median(
                map(truediv, costs[kind, name], costs[kind, "lhota"])
            )
    return figures


def measure():
    with TemporaryDirectory() as scratch:
        large = {"bukova": BUKOVA, "open throats": Path(scratch, "open.toml")}
        large["open throats"].write_text(with_open_throats(), encoding="utf-8")
        figures = {}
        for name, path in ({"lhota": "lhota"} | large).items():
            figures[f"{name}: routes"] = len(load_station(path).plan.routes)
            checks = (command_processor_seconds("check", path) for _ in range(3))
            figures[f"{name}: check, processor s"] = min(checks)
            launches = [launch_seconds(Path(scratch, f"{name}{n}"), path) for n in range(3)]
            clock, processor = map(min, zip(*launches, strict=True))
            figures[f"{name}: launch to green lamp, s"] = clock
            figures[f"{name}: launch to green lamp, processor s"] = processor
        return figures | event_figures(large)
