"""Draws one exam's trains and incidents. Whether it can be passed is found by playing it."""

from collections.abc import Callable, Container, Sequence

from panel.exercises.generation.chance import Chance
from panel.exercises.generation.draft import Draft, Happening
from panel.exercises.generation.incidents import DANGER, LEFT_ON, LINE, Incident
from panel.exercises.generation.trains import Path, Train, Trains
from panel.office.directory import MAINTAINER, Directory
from state_machines.texts import say

OVERRUN = "overrun"
# Seconds. Incidents and trains come at any time in the first part of an exam.
_EARLIEST, LATEST, _LATEST_ALARM = 20, 420, 840
_BETWEEN_INCIDENTS, _BETWEEN_TRAINS, _PAPERWORK = 150, 45, 75
_HOUR = 3600
_LAST_SHIFT = 30  # how long before the exam it left a button
_SLOW_APPROACH = 30  # more, so that booms have had their time to come down
# Faults that show only through one of these buttons.
REVEALED_BY = {
    "crossing.fault.command": ("shunt_warning", "close"),
    "crossing.fault.exclusion": ("shunt_exclusion",),
}
_SHOWN_BY_A_TRAIN = ("annulation", "lowering", "raising")
_PASSAGE = ((0, "occupy {near}"), (24, "occupy {b}"), (26, "occupy {far}"), (28, "clear {near}"),
            (30, "clear {b}"), (45, "clear {far}"))  # fmt: skip


def revealing_step(incident: Incident, directory: Directory) -> str:
    steps = (directory.step_to_work(f"{incident.equipment}.{each}") for each in REVEALED_BY[incident.role])
    return next(filter(None, steps), "")


class Staging:
    def __init__(
        self, directory: Directory, elements: Container[str], trains: Trains | None, chance: Chance
    ) -> None:
        self.draft = Draft()
        self._elements = elements
        self._directory, self._trains, self._chance = directory, trains, chance
        self._drawn: list[Train] = []
        self._blocked: set[str] = set()  # sections on which a vehicle stays
        self._failing: dict[str, int] = {}  # each piece of equipment that will, and when
        self._last = self._overrun_at = LATEST

    def stage(self, incidents: Sequence[Incident], count: int) -> Draft:
        chance, timed = self._chance, self._timed(incidents)
        self._failing = {incident.equipment: second for incident, second in timed}
        for incident, second in reversed(timed):
            self._incident(incident, second)
        if self._trains:
            self._decoy()
            if count > 1 and self._trains.yards and chance.one_in(3):
                self._pick_up()
            while len(self._drawn) < count and self._add(lambda path: True, self._free_second()):
                pass
        else:
            for _ in range(count if self._directory.crossings else 0):
                self._passing_vehicle()
        says = say("Is all in order with you? There is no need to call back if it is.")
        call = Happening(chance.between(LATEST // 2, self._last), (), say("Traffic control"), says)
        self.draft.events.append(call)
        return self.draft

    def _timed(self, incidents: Sequence[Incident]) -> list[tuple[Incident, int]]:
        """A defect comes before a failure that would hide it. An overrun ends all traffic, so it is last."""
        in_order = sorted(
            incidents,
            key=lambda each: (each.role == OVERRUN and bool(self._trains)) - each.role.endswith("minor"),
        )
        # With no trains, the moment is most of what tells one overrun from another. It needs no repair.
        is_brief = not self._trains and all(each.role == OVERRUN for each in in_order[-1:])
        latest = (_LATEST_ALARM if is_brief else LATEST) - _BETWEEN_INCIDENTS * (len(incidents) - 1)
        seconds = sorted(self._chance.between(_EARLIEST, latest) for _ in incidents)
        return [(each, seconds[n] + n * _BETWEEN_INCIDENTS) for n, each in enumerate(in_order)]

    def _incident(self, incident: Incident, second: int) -> None:
        name, role = incident.equipment, incident.role
        if role == OVERRUN and self._trains:
            self._overrun(name, second)
        elif incident.topic == LINE and not role.startswith("section"):
            self._on_the_line(incident, second)
            return
        elif role == "crossing.fault.mains":
            self._outage(incident, second)
        elif role in REVEALED_BY or role == LEFT_ON:
            revealing = [revealing_step(incident, self._directory)] if role in REVEALED_BY else []
            self.draft.before += [(_LAST_SHIFT, step) for step in (*incident.steps, *revealing)]
        elif role == DANGER:
            self.draft.events.append(Happening(second, (f"danger {name} {self._chance.between(150, 240)}s",)))
        elif role.endswith(_SHOWN_BY_A_TRAIN) and not self._trains:
            self.draft.events.append(Happening(second, incident.steps))
            track = incident.id.partition(".fault")[0] if ".track." in role else f"{name}.1"
            self._passage(track, second + 1, 0 if ".track." in role else _SLOW_APPROACH)
        else:
            self.draft.events.append(Happening(second, incident.steps))
        if self._trains and role != OVERRUN and not role.startswith("vnpn"):
            self._meeting_trains(incident, second)

    def _on_the_line(self, incident: Incident, second: int) -> None:
        """A fault is there before its train is named, since most show only then."""
        name = incident.equipment
        if incident.steps:
            self.draft.events.append(Happening(second, incident.steps, needs_notice=True))
            self._add(lambda path: name in (path.line, path.to), second + self._chance.between(5, 40))
        else:
            self._add(lambda path: path.line == name, second, incident.role)

    def _outage(self, incident: Incident, second: int) -> None:
        """Its third hour ends. Under the rules of 2024 it may also begin, or its first hour end."""
        name, chance = incident.equipment, self._chance
        is_2024 = self._directory.rules == 2024
        hours = chance.one_of((0, 1, 3)) if is_2024 else 3
        if not hours:
            back = Happening(second + chance.between(120, 240), (f"repair {incident.id}",))
            self.draft.events += [Happening(second, incident.steps), back]
            return
        mutes = [
            f"{name}.{each}" for each in ("mute_power", "mute_minor") if f"{name}.{each}" in self._elements
        ]
        # The set with a sealed button for the mains lights yellow as well.
        ringing = mutes if f"{name}.mute_power" in self._directory.guarded else mutes[:1]
        steps = [
            *incident.steps,
            *(f"push {each}" for each in ringing),
            f"{'book' if is_2024 else 'log'} power {name}",
        ]
        steps += [f"call {MAINTAINER} power {name}"] * (hours == 3)
        self.draft.before += [(hours * _HOUR - second, step) for step in steps]

    def _meeting_trains(self, incident: Incident, second: int) -> None:
        """One that brings a hidden fault to light, or that has to get past it."""
        assert self._trains
        chance, geography, name = self._chance, self._trains.geography, incident.equipment

        def meets(path: Path) -> bool:
            own_line = [geography.layout.lines[path.line].piece] if path.line else []
            is_first = name in (*geography.crossings_on(own_line), path.line)
            return is_first or any(name in geography.equipment_of(route) for route in path.routes)

        if incident.role.endswith("missed_axle"):
            self._add(lambda path: _leaves(path, name), second + chance.between(1, 20))
        elif incident.role.endswith((*_SHOWN_BY_A_TRAIN, "driver_signal", "lamp")):
            self._add(meets, second + chance.between(1, 20))
        elif incident.topic == "crossing" and chance.one_in(2):
            self._add(meets, max(5, second - chance.between(3, 25)))
        else:
            self._add(meets, second + chance.between(_PAPERWORK, 130))

    def _overrun(self, place: str, second: int) -> None:
        assert self._trains

        trains, chance = self._trains, self._chance
        signal = trains.geography.guarded[place]
        self._last = max(second, LATEST // 2)
        self._overrun_at = second
        radio = "radio=none" if chance.one_in(4) else ""
        ending = [
            path
            for path in trains.arrivals
            if not path.to and any(each.end_signal is signal for each in path.routes)
        ]
        if ending and chance.one_in(2):
            train = trains.drawn(chance.one_of(ending), chance, second, f"driver=late {radio}".strip())
            self._keep(train)
            self._blocked.add(train.path.track)
            return
        name = self._stable(Path("", signal, "", "", frozenset()), radio)
        self.draft.events.append(Happening(second, (f"driver {name} start", f"driver {name} resume")))

    def _decoy(self) -> None:
        """A vehicle that stands at a signal must not mean that it will start."""
        assert self._trains

        signals = [self._trains.geography.guarded[place] for place in self._trains.overrun_places]
        if signals and not self._blocked and self._chance.one_in(3):
            signal = self._chance.one_of(signals)
            near = self._trains.geography.near
            taken = [
                *(_sections_of(each.path) for each in self._drawn),
                *map(near.get, self._failing),
                self._failing,
            ]
            if not any(signal.before.section in each for each in taken if each):
                self._stable(Path("", signal, "", "", frozenset()), "")

    def _pick_up(self) -> None:
        """It comes first, because its work takes long, and it keeps its track to itself."""
        assert self._trains
        used = {name for each in self._drawn for name in (each.path.track, each.path.signal.before.section)}
        paths = [
            path
            for path in self._trains.yards
            if path.track not in used and self._blocked.isdisjoint(_sections_of(path))
        ]
        if paths and self._overrun_at == LATEST:
            path = self._chance.one_of(paths)
            self._keep(self._trains.pick_up(path, self._chance, self._chance.between(2, _EARLIEST)))
            self._blocked.add(path.track)

    def _stable(self, path: Path, keys: str) -> str:
        assert self._trains
        train = self._trains.drawn(path, self._chance, keys=keys)
        if not (path.signal.is_main and self._trains.has_room(path.signal.before.section)):
            train = train._replace(
                name=f"Posun{self._chance.between(1, 9)}", keys=f"kind=shunter {keys}".strip()
            )
        self.draft.setup += [train.step, f"driver {train.name} stop"]
        self._blocked.add(path.signal.before.section)
        return train.name

    def _add(self, fits: Callable[[Path], bool], second: int, keys: str = "") -> bool:
        assert self._trains
        trains, chance = self._trains, self._chance
        starts = {each.path.signal.before.section for each in self._drawn} | {
            each.path.track for each in self._drawn
        }
        paths = [
            path
            for path in (*trains.arrivals, *trains.departures)
            if fits(path)
            and self._blocked.isdisjoint(_sections_of(path))
            and (path.line or path.signal.before.section not in starts)
            and (path.to or path.track not in starts)
            and not any(_could_lock(path, each.path) or _could_lock(each.path, path) for each in self._drawn)
        ]
        through = [path for path in paths if path.line and path.to]
        if not paths:
            return False
        train = trains.drawn(
            chance.one_of(through if through and chance.one_in(2) else paths), chance, second, keys
        )
        self._keep(train)
        if not (train.path.to and train.path.line):
            self._blocked.add(train.path.track or train.path.signal.before.section)
        return True

    def _keep(self, train: Train) -> None:
        assert self._trains
        self._drawn.append(train)
        self.draft.events += self._trains.announced(train)
        if not train.path.line:
            self.draft.setup += [train.step, f"driver {train.name} stop"]

    def _free_second(self) -> int:
        """Away from the other trains and from the first work on a failure, if a few tries find that."""
        tries = [self._chance.between(5, max(self._overrun_at - 30, 10)) for _ in range(12)]
        calm = [
            each for each in tries if not any(0 <= each - at < _PAPERWORK for at in self._failing.values())
        ]
        apart = (
            each for each in calm if all(abs(each - train.second) > _BETWEEN_TRAINS for train in self._drawn)
        )
        return next(apart, (calm or tries)[0])

    def _passing_vehicle(self) -> None:
        """With no layout, a train shows only at a crossing."""
        name = self._chance.one_of(list(self._directory.crossings))
        track = f"{name}.{self._chance.between(1, self._directory.crossings[name].tracks)}"
        second = self._chance.between(5, LATEST)
        others = (
            each.second for each in self.draft.events if any(f" {name}." in step for step in each.steps)
        )
        if second + 2 * _PASSAGE[-1][0] < self._failing.get(name, 2 * LATEST) and all(
            abs(second - each) > 70 for each in others
        ):
            self._passage(track, second)

    def _passage(self, track: str, second: int, slower: int = 0) -> None:
        near, far = self._chance.one_of((("a", "c"), ("c", "a")))
        names = {"near": f"{track}.{near}", "b": f"{track}.b", "far": f"{track}.{far}"}
        self.draft.events += [
            Happening(second + after + slower * bool(after), (step.format_map(names),))
            for after, step in _PASSAGE
        ]


def _leaves(path: Path, section: str) -> bool:
    """It runs over that section and clears it."""
    return section in (path.line, path.to) or (
        bool(path.to) and section in (path.track, path.signal.before.section)
    )


def _could_lock(one: Path, other: Path) -> bool:
    """At some pace of work, each would wait for the other's place."""
    place = one.track or one.signal.before.section
    return bool(one.to) and one.to == other.line and place in (other.track, "" if other.track else other.to)


def _sections_of(path: Path) -> set[str]:
    """Those on which a vehicle would be in its way."""
    flanks = (each.name for route in path.routes for each in route.flank_sections)
    return {
        path.signal.before.section,
        *flanks,
        *(route.line for route in path.routes if route.line),
        *(name for route in path.routes for name in route.must_be_clear),
    }
