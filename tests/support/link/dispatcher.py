"""Works both desks, and runs trains to and fro. He goes by how things are, so no kill misleads him."""

from tests.support.link.halt import ENDS, OTHER, TRACK, TRAIN

# For granting, and for taking back or asking.
_BUTTONS = {
    "rpb": ("tap {}.consent", "pull {0}.consent; release {0}.consent"),
    "ah83": ("tap {}.grant", "tap {}.request"),
    "ah88": ("tap {}.grant", "tap {}.request"),
}
_PATIENCE = 8  # seconds with the link up


def trains_in(value):
    """The section of each, from the value of `field.trains`."""
    return dict(each.split(":") for each in value.split(",") if each != "none")


def is_linked(values):
    return len(values) == 2 and all(values[side][f"{ENDS[side].line}.link"] == "up" for side in values)


class Dispatcher:
    def __init__(self, working, chance):
        self._working, self._chance = working, chance
        self.sent = {}  # each train's first station
        self.arrived = []
        self._train = None
        self._calls = 0
        self._stuck = (None, 0)

    def steps(self, values, now):
        """Yields a station and its steps. `values` has only those that are running."""
        found = {
            name: (side, section)
            for side in values
            for name, section in trains_in(values[side]["field.trains"]).items()
        }
        for name in self.arrived:
            if name in found:
                yield found[name][0], f"remove {name}"
        is_up = is_linked(values)
        state = (self._train, found.get(self._train), is_up)
        self._stuck = self._stuck if state == self._stuck[0] else (state, now)
        is_stuck = is_up and now - self._stuck[1] > _PATIENCE
        if self._train is None and len(values) == 2 and not found:
            self._train = f"V{len(self.sent) + 1}"
            side = self.sent[self._train] = self._chance.choice("AB")
            yield side, f"train {self._train} at {ENDS[side].exit} {TRAIN}"
        elif self._train in found:
            yield from self._run(values, *found[self._train], is_up, is_stuck)
        elif is_stuck:
            self._train = None  # whether it ever was stored is for the checker to say

    def meddling(self, side, with_routes):
        line = ENDS[side].line
        self._calls += 1
        choices = [f"tell {line} word-{self._calls}-"]
        choices += [step.format(line) for step in _BUTTONS.get(self._working, ())]
        if with_routes and self._working in _BUTTONS and self._chance.random() < 0.1:
            return f"tap {ENDS[side].exit}.train; tap {line}.end"
        return self._chance.choice(choices)

    def _run(self, values, side, section, is_up, is_stuck):
        train = self._train
        sender = self.sent[train]
        is_standing, has_left = values[side]["field.moving"] == "none", side != sender or section != TRACK
        if side != sender and section == TRACK and is_standing:
            self.arrived.append(train)
            self._train = None
            return
        if is_standing:
            # As by a written order, if a kill has left the block and a route at odds.
            is_ordered = is_stuck and not has_left and values[side][ENDS[side].routes[0][0]] == "locked"
            yield side, f"driver {train} {'pass' if is_ordered else 'resume'}"
        is_coming = side == sender or section == ENDS[side].line
        for each in values:
            out, into = ENDS[each].routes
            yield from _route(each, values[each], *out, each == sender, not has_left)
            yield from _route(each, values[each], *into, each != sender, is_coming)
        if is_up and not has_left and self._working in _BUTTONS:
            yield from self._obtain_consent(values, sender, OTHER[sender])

    def _obtain_consent(self, values, sender, receiver):
        own, far = ENDS[sender].line, ENDS[receiver].line
        grant, other_button = _BUTTONS[self._working]
        for side in values:
            line = ENDS[side].line
            if values[side][f"{line}.block"] == "arrived" and values[side][f"{line}.clear_back_lamp"] == "on":
                yield side, f"tap {line}.clear_back"
                return
        if values[sender][f"{own}.block"] != "free":
            yield self._chance.choice([(sender, f"restore {own}.block"), (receiver, f"restore {far}.block")])
        elif values[sender][f"{own}.holder"] != "us":
            yield sender, other_button.format(own)
            yield receiver, grant.format(far)


def _route(side, values, route, signal, end, is_wanted, is_due):
    state = values[route]
    if state == "locked" and not is_wanted:
        yield side, f"pull {signal}.train; release {signal}.train"
    elif is_wanted and is_due and state == "idle":
        yield side, f"tap {signal}.train; tap {end}"
    elif is_wanted and is_due and state == "locked" and values[f"{signal}.aspect"] == "stop":
        yield side, f"tap {signal}.train"
