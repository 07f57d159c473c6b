"""All the watchers of a layout, as one."""

from collections.abc import Callable, Iterator, Sequence

from panel.verify.watchers import (
    accidents,
    aspects,
    choices,
    covering,
    indications,
    keys,
    local_boxes,
    overruns,
    permits,
    points,
    releases,
    roads,
    z1_duties,
)
from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.line.admission import AdmissionWatcher
from panel.verify.watchers.line.checks import OF_REAL_TRAINS, lines_with_a_block
from panel.verify.watchers.scene import Moment, Scene
from state_machines.interlocking.layout import Layout

_NEED_REAL_TRAINS = (roads.CLOSED, overruns.RAISED, overruns.NOT_RAISED, permits.SPEED, permits.TOLD)


def checks_of(layout: Layout, has_real_trains: bool) -> list[Check]:
    """Those that have something to judge there."""
    checks = [*aspects.CHECKS, *(points.CHECKS if layout.track.points else ()), *accidents.CHECKS]
    checks += (*roads.CHECKS, covering.COVERS) if layout.options.crossing else ()
    checks += local_boxes.CHECKS if local_boxes.has_crossing_in_reach(layout) else ()
    checks += overruns.CHECKS if overruns.guarded_in(layout) else ()
    checks += keys.CHECKS if layout.pointwork.locks else ()
    checks += permits.checks_of(layout)
    checks += [indications.POINT_LAMPS] if layout.track.points else ()
    checks += _of_z1(layout) if layout.is_z1 else ()
    checks += OF_REAL_TRAINS if has_real_trains and lines_with_a_block(layout) else ()
    return [check for check in checks if has_real_trains or check not in _NEED_REAL_TRAINS]


def _of_z1(layout: Layout) -> Iterator[Check]:
    yield from (choices.AS_ASKED, choices.DROPS, *releases.CHECKS)
    if layout.track.points:
        yield from (choices.CENTRED, z1_duties.HELD, indications.LIE_SHOWN, indications.TRAILED)
    if layout.lines:
        yield from (z1_duties.BELL, indications.DISTANT)
    if z1_duties.lines_with_no_block(layout):
        yield z1_duties.DEPARTURE
    if layout.options.local_box:
        yield indications.TAKE_BACK


class LayoutWatch:
    """`has_real_trains` says whether vehicles have true places and speeds, and work every detector."""

    def __init__(self, scene: Scene, crossings: Sequence[roads.RoadFacts], has_real_trains: bool) -> None:
        aspect_watcher = aspects.AspectWatcher(scene)
        road_watcher = roads.RoadWatcher(scene, crossings, has_real_trains)
        overrun_watcher = overruns.OverrunWatcher(scene, has_real_trains)
        covering_watcher = covering.CoveringWatcher(scene)
        box_watcher = local_boxes.LocalBoxWatcher(scene, crossings)
        permit_watcher = permits.PermitWatcher(scene)
        self._scene, self._judge_lamps = scene, indications.IndicationWatcher(scene).observe
        of_z1 = [
            releases.ReleaseWatcher(scene, has_real_trains).observe,
            z1_duties.DutyWatcher(scene).observe,
        ]
        blocks = lines_with_a_block(scene.layout) if has_real_trains else []
        self._of_moments: Sequence[Callable[[Moment], Breach | None]] = (
            *([AdmissionWatcher(scene, blocks).observe] if blocks else ()),
            choices.ChoiceWatcher(scene).observe,
            aspect_watcher.observe,
            points.PointWatcher(scene).observe,
            *([keys.KeyWatcher(scene).observe] if scene.layout.pointwork.locks else ()),
            permit_watcher.observe,
            road_watcher.observe,
            covering_watcher.observe,
            box_watcher.observe,
            overrun_watcher.observe,
            self._judge_lamps,
            *(of_z1 if scene.layout.is_z1 else ()),
        )
        self._of_states: Sequence[Callable[[], Breach | None]] = (
            accidents.AccidentWatcher(scene).inspect,
            aspect_watcher.inspect,
            road_watcher.inspect,
            covering_watcher.inspect,
            box_watcher.inspect,
            overrun_watcher.inspect,
            permit_watcher.inspect,
            *([permit_watcher.inspect_trains] if has_real_trains else ()),
        )

    def observe(self, moment: Moment) -> Breach | None:
        """Judges what has just changed, and takes note of it."""
        # Kontrola lights the strips, which hides the locks. So it is let go before anything else happens.
        if indications.CHECK in moment.changed:
            return self._judge_lamps(moment)
        for observe in self._of_moments:
            if breach := observe(moment):
                return breach
        return None

    def inspect(self) -> Breach | None:
        """Judges the scene as it stands."""
        if self._scene.values.get(indications.CHECK) == "pushed":
            return None
        for inspect in self._of_states:
            if breach := inspect():
                return breach
        return None
