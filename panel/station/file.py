"""The keys of a station file, and the checks that reach across its tables."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from pydantic import Field, PrivateAttr, model_validator

from panel.trains.options import TimetableEntry
from state_machines.crossing.options import CrossingOptions
from state_machines.interlocking.options import LayoutOptions
from state_machines.options import OptionError, Options, Rules, Title
from state_machines.texts import NO_TEXT, say
from state_machines.vnpn.options import VnpnOptions
from wiring.errors import suggest
from wiring.toml_lines import KeyPath

# The interlocking is imported only for a station with a layout: start-up time counts.
if TYPE_CHECKING:
    from state_machines.interlocking.diagram import Diagram
    from state_machines.interlocking.plan import Plan

_NAMED_IN_A_LAYOUT = (
    "section",
    "point",
    "signal",
    "circuit",
    "local_box",
    "derailer",
    "slip",
    "diamond",
    "lock",
    "place",
)


class StationFile(Options):
    format: int
    name: Title
    rules: Rules = 2014
    vnpn: VnpnOptions | None = None
    crossing: list[CrossingOptions] = Field(default=[], max_length=200)
    layout: LayoutOptions | None = None
    timetable: list[TimetableEntry] = Field(default=[], max_length=1000)
    _plan: "Plan | None" = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _check_across_tables(self) -> Self:
        throats = self.vnpn.throat if self.vnpn else []
        _refuse_repeats((throat.id, ("vnpn", "throat", index, "id")) for index, throat in enumerate(throats))
        _refuse_repeats(self._places())
        _refuse_repeats(self._element_prefixes())
        if self.vnpn and self.vnpn.acknowledge_guard == "seal" and self.rules != 2014:
            raise OptionError(
                say("Under rules = 2024 the acknowledge button always has a counter."),
                say("Remove this key, or use rules = 2014."),
                "vnpn",
                "acknowledge_guard",
            )
        if self.layout:
            from state_machines.interlocking.plan import make_plan

            for name, key in self._element_prefixes():
                if name == "routes":
                    raise OptionError(
                        say("The id 'routes' is the interlocking's own."), say("Choose another."), *key
                    )
            self._plan = make_plan(self.layout, self.vnpn, self.crossing)
        self._check_timetable()
        return self

    @property
    def part_count(self) -> int:
        """How many places, crossings, tracks, sections, points, signals and routes it has, roughly."""
        named = len([*self._places(), *self._element_prefixes()])
        return (
            named + sum(each.tracks for each in self.crossing) + len(self._plan.routes if self._plan else ())
        )

    def _check_timetable(self) -> None:
        lines = self._plan.layout.lines if self._plan else {}
        for index, entry in enumerate(self.timetable):
            if entry.line not in lines:
                remedy = suggest(
                    entry.line, lines, NO_TEXT if lines else say('Give a section of the layout line = "...".')
                )
                raise OptionError(
                    say("There is no line '{line}'.", line=entry.line), remedy, "timetable", index, "from"
                )
            if self._plan and (entry.track or entry.to or entry.shunts):
                from panel.trains.timetable import check_entry

                check_entry(self._plan, entry, "timetable", index)

    def _places(self) -> Iterator[tuple[str, KeyPath]]:
        for index, throat in enumerate(self.vnpn.throat if self.vnpn else []):
            yield from ((place, ("vnpn", "throat", index, "places")) for place in throat.places)

    def _element_prefixes(self) -> Iterator[tuple[str, KeyPath]]:
        yield from () if self.layout else self._places()  # in a layout they are named after its signals
        yield from ((crossing.id, ("crossing", index, "id")) for index, crossing in enumerate(self.crossing))
        for table in _NAMED_IN_A_LAYOUT if self.layout else ():
            for index, item in enumerate(getattr(self.layout, table)):
                name = item.name if table == "diamond" else item.id
                for half in ("", "a", "b") if table == "slip" else ("",):
                    yield name + half, ("layout", table, index, "at" if item.id is None else "id")

    @property
    def plan(self) -> "Plan | None":
        """What is derived from the layout, if there is one."""
        return self._plan

    @property
    def fitted_crossings(self) -> list[CrossingOptions]:
        """With the closing times that follow from the layout."""
        return list(map(self._plan.as_fitted, self.crossing)) if self._plan else self.crossing

    def with_lines_unworked(self) -> Self:
        """The same station, with no working on any line."""
        if not (self.layout and self._plan and self._plan.layout.workings):
            return self
        from state_machines.interlocking.lines import unworked
        from state_machines.interlocking.plan import make_plan

        layout = self.layout.model_copy(update={"section": list(map(unworked, self.layout.section))})
        plain = self.model_copy(update={"layout": layout})
        plain._plan = make_plan(layout, self.vnpn, self.crossing)
        return plain

    def diagram(self) -> "Diagram | None":
        if not self._plan:
            return None
        from state_machines.interlocking.diagram import draw

        return draw(self._plan)


def _refuse_repeats(named: Iterator[tuple[str, KeyPath]]) -> None:
    seen = set()
    for name, key in named:
        if name in seen:
            raise OptionError(
                say("Duplicate id: '{name}' is used twice.", name=name), say("Give each its own id."), *key
            )
        seen.add(name)
