"""Makes the texts that `hw` has marked translatable. `hw` and `state_machines` do not know each other."""

from hw.device import DeviceError
from hw.texts import Marked
from state_machines.texts import Phrase, Text, joined


def phrase_of(text: str) -> Text:
    """A string that `hw` has not marked stays as it is."""
    if not isinstance(text, Marked):
        return joined([text])
    blanks = {name: phrase_of(each) if isinstance(each, str) else each for name, each in text.blanks.items()}
    return Phrase.of(text.template, blanks)


def cause_and_remedy(error: DeviceError) -> tuple[Text, Text]:
    return phrase_of(error.cause), phrase_of(error.remedy)
