"""What each kind of thing is called in a sentence."""

from typing import NamedTuple

from state_machines.texts import Noun, Phrase, Text, say


class _Words(NamedTuple):
    name: Phrase
    place: Phrase  # where something is, with the preposition that this kind takes
    genitive: str  # gettext has no cases, so the Czech forms stand here
    accusative: str


# fmt: off
_WORDS = {
    "vnpn": _Words(say("VNPN"), say("at VNPN"), "VNPN", "VNPN"),
    "crossing": _Words(say("crossing {name}"), say("at crossing {name}"),
                       "přejezdu {name}", "přejezd {name}"),
    "section": _Words(say("section {name}"), say("in section {name}"), "úseku {name}", "úsek {name}"),
    "track": _Words(say("track {name}"), say("on track {name}"), "koleje {name}", "kolej {name}"),
    "open_line": _Words(say("line {name}"), say("on line {name}"), "trati {name}", "trať {name}"),
    "point": _Words(say("point {name}"), say("on point {name}"), "výhybky {name}", "výhybku {name}"),
    "signal": _Words(say("signal {name}"), say("at signal {name}"), "návěstidla {name}", "návěstidlo {name}"),
    "circuit": _Words(say("track circuit {name}"), say("in track circuit {name}"),
                      "kolejového obvodu {name}", "kolejový obvod {name}"),
    "derailer": _Words(say("derailer {name}"), say("at derailer {name}"),
                       "výkolejky {name}", "výkolejku {name}"),
    "track_end": _Words(say("the end of track {name}"), say("at the end of track {name}"),
                        "konce koleje {name}", "konec koleje {name}"),
    "place": _Words(say("detection place {name}"), say("at detection place {name}"),
                    "místa detekce {name}", "místo detekce {name}"),
    "line": _Words(say("the equipment of line {name}"), say("on line {name}"),
                   "zařízení trati {name}", "zařízení trati {name}"),
}
# fmt: on


def noun(kind: str, name: str) -> Noun:
    words = _WORDS[kind]
    forms = {"genitive": words.genitive.format(name=name), "accusative": words.accusative.format(name=name)}
    return Noun.of(words.name.filled(name=name), {"cs": forms})


def place(kind: str, name: str) -> Text:
    return _WORDS[kind].place.filled(name=name)
