"""What the dispatcher has said, written and pressed so far. The shift before counts too."""

from math import inf

from panel.office.acts import OfficeAct
from panel.office.directory import equipment_of
from panel.office.line.steps import NOTE, NOTED_COUNTERS, LineAct
from panel.office.world import World
from state_machines.buttons import count_id
from state_machines.elements import PULLED, PUSHED, RELEASED, Action, Element
from state_machines.events import Event, Set
from state_machines.timers import SECOND

# With none of these, the interlocking lets no dispatcher cause an accident.
_OVERRIDES = (
    "signal.calling_on", "throat.calling_on", "routes.emergency", "point.switch", "point.emergency",
    "section.release", "section.reset", "crossing.open", "crossing.switch_off", "crossing.quiet",
    "crossing.track.quiet", "local_box.offer", "crossing.shunt_exclusion",
    "crossing.track.departure_exclusion", "crossing.track.release", "lock.offer", "local_box.take_back",
    "line.clear_back", "line.block_reset",
)  # fmt: skip
_ONE_CALL = 20 * SECOND  # said twice within this, it is the same call


class Deeds:
    def __init__(self, world: World) -> None:
        self.held: set[str] = set()  # the neighbours who were told to send nothing
        self.recorded: dict[str, str] = {}  # the reading of each counter that the books have
        self.signs: dict[str, dict[str, int]] = {}  # when each letter was last named for a crossing
        self.pressed: dict[str, int] = {}  # when each button last left its rest
        self.closed_by_hand: set[str] = set()  # the crossings whose closing button has given its command
        self.about_trains: dict[tuple[str, str], int] = {}  # a kind of act that names only a train
        self.called_in_vain: dict[str, int] = {}  # the lines whose telephone was dead
        self.general_calls: list[int] = []
        self.desk_act_at = -inf
        self.has_overridden = False
        self._world = world
        self._last: dict[tuple[str, str, str], int] = {}

    def note(self, act: Event, now: int) -> None:
        if isinstance(act, OfficeAct):
            self._note_office(act, now)
        elif isinstance(act, LineAct):
            self._note_line(act, now)
        elif isinstance(act, Set):
            button, self.desk_act_at = self._world.station.catalogue[act.element], now
            if act.value != button.rest:
                self.pressed[button.id] = now
                self.has_overridden |= now >= 0 and button.role in _OVERRIDES
            self._note_closing(button, act.value)

    def last(self, *forms: str, subject: str = "", party: str = "") -> float:
        """When any of these was last done; minus infinity if never."""
        return max(self._last.get((form, subject, party), -inf) for form in forms)

    def is_repeating_the_call(self, now: int) -> bool:
        return bool(self.general_calls) and now - self.general_calls[-1] < _ONE_CALL

    def _note_closing(self, button: Element, position: str) -> None:
        ending = RELEASED if button.action is Action.LATCHING else PULLED
        if (button.role, position) == ("crossing.close", PUSHED):
            self.closed_by_hand.add(button.unit)
        elif (button.role, position) in (("crossing.close", ending), ("crossing.cancel", PUSHED)):
            self.closed_by_hand.discard(button.unit)

    def _note_line(self, act: LineAct, now: int) -> None:
        world = self._world
        self.about_trains[act.message.kind, act.message.train] = now
        self.has_overridden |= now >= 0 and bool(act.line)
        if world.is_fitted_and_active(f"{act.line}.fault.phone"):
            self.called_in_vain[act.line] = now
        if act.message.kind == NOTE:
            noted = (each for each in world.directory.guarded.values() if each.role in NOTED_COUNTERS)
            self.recorded |= {each.id: world.station[count_id(each.id)] for each in noted}

    def _note_office(self, act: OfficeAct, now: int) -> None:
        directory = self._world.directory
        self._last[act.form, act.subject, act.party] = now
        if act.form == "radio_all" and not self.is_repeating_the_call(now):
            self.general_calls.append(now)
        if act.sign:
            self.signs.setdefault(act.subject, {})[act.sign] = now
        if act.form in ("call_hold", "call_overrun") and act.party in directory.neighbours:
            self.held.add(act.party)
        elif act.form == "call_resume":
            self.held.discard(act.party)
        for button in (each for each in directory.guarded.values() if each.counted):
            is_entered = act.form.startswith("book") and equipment_of(button) == act.subject
            if is_entered or act.form == "handover" or (act.form, act.subject) == ("log_counter", button.id):
                self.recorded[button.id] = self._world.station[count_id(button.id)]
