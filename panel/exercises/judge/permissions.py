"""Each permission to move is judged when it is given, and for as long as it stands."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

from panel.exercises.judge.deed import Deed
from panel.exercises.judge.findings import Finding
from panel.exercises.judge.permission_rules import PERMISSIONS, Permission
from panel.exercises.judge.truth import Truth
from panel.office.acts import OfficeAct
from panel.office.message import ACCEPT, CONFIRM
from state_machines.elements import PUSHED
from state_machines.events import Set
from state_machines.texts import Text, say

if TYPE_CHECKING:
    from panel.trains.train import Train
    from state_machines.interlocking.layout import Signal

_CALLING_ON = "calling_on"


class Permissions:
    def __init__(self, truth: Truth) -> None:
        self._truth, self._scene = truth, truth.scene
        self._given: dict[str, int] = {}  # when each signal's route was chosen, or its calling-on began
        self._calling_on: set[str] = set()
        self._standing: dict[str, Permission] = {}  # the latest of each train

    def follow(self) -> Iterator[Finding]:
        """Those that signals give."""
        scene = self._scene
        if not scene.directory.plan:
            return
        begun = self._follow_signals()
        self._standing = {name: each for name, each in self._standing.items() if name in scene.world.trains}
        for name, train in scene.world.trains.items():
            if permission := self._of_signal(train) or self._still_in_use(train):
                self._standing[name] = permission
                begun.discard(permission.subject)
                yield from self._judge(permission, self._what(permission))
            else:
                self._standing.pop(name, None)
        signals = (scene.geography.layout.signals[name] for name in sorted(begun))
        # A group signal's calling-on is judged from the end of the track that it is given for.
        for signal in (each for each in signals if not each.tracks):
            permission = self._from(signal, None)
            yield from self._judge(permission, self._what(permission))

    def of_act(self, act: OfficeAct, what: str) -> Iterator[Finding]:
        """Those that are spoken, just before they are."""
        scene, train = self._scene, self._scene.world.trains.get(act.party)
        if act.form == "radio_proceed" and train and train.has_radio:
            roads = scene.roads_ahead(train)
            crossings = [road.crossing for road in roads if all(map(scene.is_clear, road.signals))]
            sections = {piece.section for piece in scene.pieces_ahead(train)}
            permission = Permission(self._truth, act.party, scene.now, crossings, sections, train)
        elif act.form == "call_resume":
            beyond = scene.directory.neighbour_beyond
            crossings = [name for name in scene.directory.crossings if beyond(name) == act.party]
            permission = Permission(self._truth, act.party, scene.now, crossings, self._reach_of(act.party))
        else:
            return
        yield from self._judge(permission, what)

    def of_line_act(self, deed: Deed, what: str) -> Iterator[Finding]:
        """Accepting, confirming and granting, just before they are done."""
        is_grant = (
            deed.presses("line.grant", "line.consent")
            and isinstance(deed.act, Set)
            and deed.act.value == PUSHED
        )
        if is_grant or deed.said.kind in (ACCEPT, CONFIRM):
            scene, line = self._scene, self._scene.directory.lines[deed.subject]
            crossings = scene.geography.crossings_on([line.piece])
            reach = {deed.subject, *self._reach_of(line.neighbour)}
            yield from self._judge(Permission(self._truth, line.neighbour, scene.now, crossings, reach), what)

    def _judge(self, permission: Permission, what: str) -> Iterator[Finding]:
        """One permission gives one finding, the first."""
        for name in permission.crossings:
            self._truth.roads[name].allowed_at = self._scene.now
        found = (row.found_in(permission, self._scene.now, what) for row in PERMISSIONS.rows)
        if finding := next(filter(None, found), None):
            yield finding

    def _what(self, permission: Permission) -> Text:
        signal, train = permission.subject, permission.train.name if permission.train else ""
        if not train:
            return say("Signal {signal} showed calling-on.", signal=signal)
        if permission.called_on:
            return say("Signal {signal} showed calling-on to train {train}.", signal=signal, train=train)
        if permission.is_used:
            return say("Train {train} was left to run on from signal {signal}.", signal=signal, train=train)
        return say("Signal {signal} was clear for train {train}.", signal=signal, train=train)

    def _follow_signals(self) -> set[str]:
        """Returns those at which calling-on has just begun."""
        scene, geography = self._scene, self._scene.geography
        calling_on = {
            name for name in geography.layout.signals if scene.values[f"{name}.aspect"] == _CALLING_ON
        }
        begun, self._calling_on = calling_on - self._calling_on, calling_on
        for name, signal in geography.layout.signals.items():
            if name in begun:
                self._given[name] = scene.now
            elif scene.is_clear(signal) or any(
                scene.values[route.id] in ("setting", "locked") for route in geography.routes_from(signal)
            ):
                pressed = (scene.deeds.pressed.get(button, -inf) for button in geography.buttons_of(signal))
                self._given[name] = int(max([self._given.get(name, scene.now), *pressed]))
            else:
                self._given.pop(name, None)
        return begun

    def _of_signal(self, train: "Train") -> Permission | None:
        signal = self._scene.to_next_signal(train)[1]
        if not (signal and signal.before.section == train.section and self._scene.lets_go(signal, train)):
            return None
        if signal.id in self._calling_on:
            self._truth.overruns.called_on[train.name] = signal.id
        return self._from(signal, train)

    def _from(self, signal: "Signal", train: "Train | None") -> Permission:
        scene = self._scene
        ways = scene.geography.beyond(signal, scene.lie, scene.values[f"{signal.id}.aspect"] == "shunt")
        crossings = scene.geography.crossings_on(way.piece for way in ways)
        called_on = (signal, ways) if signal.id in self._calling_on else None
        sections = {way.piece.section for way in ways}
        return Permission(
            self._truth, signal.id, self._given[signal.id], crossings, sections, train, called_on
        )

    def _still_in_use(self, train: "Train") -> Permission | None:
        """The train has passed its signal, and a crossing lies before the next."""
        given = self._standing.get(train.name)
        if not (given and given.crossings and train.section in given.sections and train.has_radio):
            return None
        ahead = {road.crossing for road in self._scene.roads_ahead(train)}
        return replace(given, crossings=[name for name in given.crossings if name in ahead], is_used=True)

    def _reach_of(self, neighbour: str) -> set[str]:
        lines = [name for name, line in self._scene.directory.lines.items() if line.neighbour == neighbour]
        routes = (
            route
            for name in lines
            for route in self._scene.geography.routes_from(self._scene.geography.layout.entry_of(name))
        )
        return {*lines, *(section for route in routes for section in route.sections)}
