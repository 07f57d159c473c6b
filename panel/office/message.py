"""What one dispatcher says to another about a line. `line/phrases.py` has the words."""

from dataclasses import dataclass
from datetime import datetime

from panel.i18n.text import Bilingual
from state_machines.timers import MINUTE, SECOND

OFFER, ACCEPT, REFUSE, INVITE, WITHDRAW = "offer", "accept", "refuse", "invite", "withdraw"
PREDICT, CONFIRM, DEPARTED, LATE = "predict", "confirm", "departed", "late"
ARRIVED, UNDERSTOOD, ASK_ARRIVED, OCCUPIED = "arrived", "understood", "ask_arrived", "occupied"
TO_TELEPHONE, TO_BLOCK = "working_telephone", "working_block"
ASK_LAMPS, LAMPS, ASK_LAST, LAST, ASK_TRAIN = "ask_lamps", "lamps", "ask_last", "last", "ask_train"
ASK_CONSENT, ASK_RESET, NO_TAIL = "ask_consent", "ask_reset", "no_tail"
CONSENT_STUCK, BLOCK_FAILED, NOTED, TELL = "consent_stuck", "block_failed", "noted", "tell"
DAY = 24 * 60
_HOURS_WITH_VE = (2, 3, 4, 12, 13, 14, 20, 21, 22, 23)


@dataclass(frozen=True)
class Message:
    kind: str
    train: str = ""
    time: int | None = None  # minutes since midnight
    passes: bool = False  # the train does not stop at the sender's station
    offered: str = ""  # the train that is offered together with an odhláška
    is_of_prediction: bool = False  # a withdrawal of a train that was predicted, and not offered
    text: str = ""  # a reason, or free words
    surname: str = ""


def minute_of(time: datetime) -> int:
    return time.hour * 60 + time.minute


def clock(minute: int) -> str:
    return f"{minute // 60}:{minute % 60:02}"


def at_time(minute: int, is_first: bool = False) -> Bilingual:
    """With its preposition, which in Czech depends on how the hour sounds."""
    english, czech = "at", "ve" if minute // 60 in _HOURS_WITH_VE else "v"
    words = (each.capitalize() if is_first else each for each in (english, czech))
    return Bilingual.of(*(f"{word} {clock(minute)}" for word in words))


def minutes_between(earlier: int, later: int) -> int:
    """The shorter way round the clock."""
    return (later - earlier + DAY // 2) % DAY - DAY // 2


def until(minute: int, time: datetime) -> int:
    """Milliseconds from `time` to the start of that minute. Negative if it has begun."""
    into_the_minute = time.second * SECOND + time.microsecond // 1000
    return minutes_between(minute_of(time), minute) * MINUTE - into_the_minute
