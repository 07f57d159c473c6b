"""All the worked lines in the model dispatcher's mind."""

from panel.exercises.model.advice import Advice, Advices
from panel.exercises.model.diagnosis import Diagnosis
from panel.exercises.model.line_failures import LineFailures
from panel.exercises.model.line_view import LineView
from panel.exercises.model.line_work import LineWork
from panel.exercises.model.tracking import Tracked, Tracking
from panel.office.line.dealings import AGREED, RUNNING
from panel.office.switchboard import Gist


class Lines:
    def __init__(self, tracking: Tracking, diagnosis: Diagnosis) -> None:
        self.views = {name: LineView(name, tracking) for name in tracking.geography.layout.workings}
        self._work = {name: LineWork(view, diagnosis, self.views) for name, view in self.views.items()}
        self._failures = {name: LineFailures(view, diagnosis) for name, view in self.views.items()}
        self._diagnosis = diagnosis
        self.wanted_without_route: set[str] = set()  # trains that a failure in the station bars from a route

    def hear(self, gist: Gist) -> None:
        if gist.message:
            self.views[gist.subject].take(gist.message, is_ours=gist.kind != "line")

    def follow(self) -> None:
        for name, view in self.views.items():
            view.follow()
            self._failures[name].follow()
        self._diagnosis.lines_off_the_block = set(filter(self._is_off_the_block, self.views))
        due = (view for view in self.views.values() if view.dealings.at(AGREED, is_ours=False))
        self._diagnosis.crossings_with_a_train_due = {name for view in due for name in view.crossings}

    def holding(self, train: Tracked, line: str | None) -> Advice | None:
        """Why he does not yet set this train's next route, which leads onto that line, if any."""
        if train.piece.section in self._work and (why := self._work[train.piece.section].admitting(train)):
            return why
        return self._work[line].holding(train) if line in self._work else None

    def is_offered(self, train: Tracked, line: str | None) -> bool:
        """Or needs no offer to leave with no route."""
        view = self.views.get(line or "")
        run = view.dealings.find(train.name, True, AGREED) if view else None
        return not view or view.dealings.is_by_telephone or bool(run and run.is_offer)

    def letting_go(self) -> Advices:
        for each in self._failures.values():
            yield from each.letting_go()

    def urgent(self) -> Advices:
        for name, work in self._work.items():
            yield from work.urgent()
            yield from self._failures[name].mending()

    def naming(self) -> Advices:
        for work in self._work.values():
            run = work.view.ours()
            yield from work.naming(bool(run and run.train in self.wanted_without_route))

    def tidying(self) -> Advices:
        for work in self._work.values():
            yield from work.tidying()

    def _is_off_the_block(self, name: str) -> bool:
        view = self.views[name]
        runs = view.dealings.at(AGREED, RUNNING, is_ours=True)
        is_by_word = any(run.is_offer or view.dealings.is_by_telephone for run in runs)
        return bool(view.fitting) and is_by_word and not self._work[name].has_block
