"""A unit is one piece of equipment: the VNPN, a crossing, a route.

Equipment never calls other equipment: each unit reads elements through its port, and says what its own
outputs are. People, such as the maintainer, may also look at the trains and send events.
"""

from collections.abc import Callable, Collection, Mapping, Sequence, Set
from types import MappingProxyType

from state_machines.chart import Chart
from state_machines.elements import Element, Group
from state_machines.events import Command, Event
from state_machines.machine import Machine
from state_machines.texts import Text, joined
from state_machines.timers import Timer, Timers


class StepError(ValueError):
    """A step that cannot be understood."""

    def __init__(self, cause: Text, remedy: Text) -> None:
        self.text = joined([cause, remedy])
        super().__init__(self.text)
        self.cause = cause
        self.remedy = remedy

    def __reduce__(self) -> tuple[type["StepError"], tuple[Text, Text]]:
        """So that it can come back from another process."""
        return type(self), (self.cause, self.remedy)


# Takes the words after the verb. It must not read running state: a scenario is parsed before it runs.
StepParser = Callable[[Sequence[str]], Sequence[Event]]


class Port:
    """All that a unit can see and do."""

    def __init__(
        self,
        owner: int,
        timers: Timers,
        values: Mapping[str, str],
        is_active: Callable[[str], bool],
        report: Callable[[str, Text], None],
        send: Callable[[Event], None],
    ) -> None:
        self._owner = owner
        self._timers = timers
        self.values = values
        # Whether an element is away from rest: on, lit, occupied, pushed. An unknown id raises.
        self.is_active = is_active
        # For people, such as the maintainer: the event is taken once the station has settled.
        self.send = send
        # Puts a message about a unit or a place into the journal.
        self.report = report
        self.machines: list[Machine] = []

    @property
    def now(self) -> int:
        return self._timers.now

    def is_fitted(self, element_id: str) -> bool:
        """For an element that only some stations have."""
        return element_id in self.values

    def timer(self, action: Callable[[], object]) -> Timer:
        """After `action` has run, the unit reacts, with nothing changed."""
        return Timer(self._timers, self._owner, action)

    def machine(self, chart: Chart, durations: Mapping[str, int] = MappingProxyType({})) -> Machine:
        self.machines.append(Machine(chart, durations, self.timer))
        return self.machines[-1]


class Unit:
    group: Group
    elements: Sequence[Element] = ()
    watches: Sequence[str] = ()  # other units' elements that it reacts to, beside its own inputs
    # Those of `watches` that can change nothing in it while it `is_idle`, and so do not wake it then.
    ignores_when_idle: Collection[str] = ()
    is_idle = False  # read after each reaction
    drives: Sequence[str] = ()  # inputs and links that it feeds; one is active while any source holds it
    steps: Mapping[str, StepParser] = MappingProxyType({})  # scenario verbs of its own
    needs_power = True  # trains and people carry on through a restart

    def left_standing(self, memory: Mapping[str, str]) -> Mapping[str, str]:
        """Inputs that it was feeding when the program stopped. Every unit starts with them, as no edge."""
        return {}

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        """Power-up: builds all running state afresh. The unit then reacts, with nothing changed."""
        self.port = port

    def react(self, changed: Set[str]) -> None:
        """Called after one of its inputs, watched elements, timers or commands."""

    def handle(self, command: Command) -> None:
        """Takes a command addressed to this unit."""

    def outputs(self) -> Mapping[str, str]:
        """A pure function of its state. An element left out keeps its value."""
        return {}

    def memory(self) -> Mapping[str, str]:
        """What must survive a power cut. Keys and values are stored, so they never change meaning."""
        return {}
