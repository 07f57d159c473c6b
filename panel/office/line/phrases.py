"""The set phrases of D1 art. 297 to 321. A train runs from the station `sender` to `receiver`."""

from panel.i18n.text import capitalised
from panel.office import message as kinds
from panel.office.message import Message, at_time
from state_machines.texts import Phrase, Text, joined, say

ALL_DARK = say("All are dark here.")
_NAMELESS = say("Dispatcher")  # until a handover has named one [ours]
_NAMELESS_AFTER_A_VERB = say("the dispatcher")

# fmt: off
_PHRASES: dict[str, Phrase] = {
    kinds.OFFER: say("Will you accept train {train}, leaving station {sender} {time}?"),
    kinds.ACCEPT: say("Yes, I accept train {train}, leaving station {sender} {time}."),
    kinds.REFUSE: say("No, wait."),
    kinds.INVITE: say("Offer me train {train} now."),
    kinds.WITHDRAW: say("I cancel the acceptance and the predicted departure of train {train}. Train {train} "
                        "will not leave station {sender}."),
    kinds.PREDICT: say("Train {train} will leave station {sender} {time}."),
    kinds.DEPARTED: say("Train {train} left {time}."),
    kinds.LATE: say("Train {train} is running late. I expect it to leave station {sender} {time}."),
    kinds.ARRIVED: say("Train {train} is in station {receiver}."),
    kinds.UNDERSTOOD: say("Train {train} is in station {receiver}. Understood by {surname}."),
    kinds.ASK_ARRIVED: say("Has train {train} reached station {receiver}?"),
    kinds.OCCUPIED: say("The line is occupied."),
    kinds.TO_TELEPHONE: say("{time} I introduce telephone working between the stations {sender} – "
                            "{receiver}."),
    kinds.TO_BLOCK: say("{time} trains run by the block again between the stations {sender} – {receiver}."),
    kinds.ASK_LAMPS: say("What do the lamps of your block show?"),
    kinds.ASK_LAST: say("Which train ran last between us?"),
    kinds.LAST: say("The last train between us was {train}."),
    kinds.ASK_TRAIN: say("Which train is on the line?"),
    kinds.ASK_CONSENT: say("Please grant me the consent."),
    kinds.ASK_RESET: say("The line is empty, and the block has not freed. Let us put it back together."),
    kinds.NO_TAIL: say("Train {train} has come in with no tail signal. I cannot report it until I know that "
                       "it is complete."),
    kinds.CONSENT_STUCK: say("The consent will not change. We must offer and accept every train."),
    kinds.BLOCK_FAILED: say("The block is not working. Please introduce telephone working."),
    kinds.NOTED: say("Understood."),
}
_PASSING = {
    kinds.OFFER: say("Will you accept train {train}, passing through station {sender} {time}?"),
    kinds.ACCEPT: say("Yes, I accept train {train}, passing through station {sender} {time}."),
    kinds.PREDICT: say("Train {train} will pass through station {sender} {time}."),
}
_WITH_OFFER = {
    False: say("Train {train} is in station {receiver}; will you accept train {offered}, leaving station "
               "{receiver} {time}?"),
    True: say("Train {train} is in station {receiver}; will you accept train {offered}, passing through "
              "station {receiver} {time}?"),
}
# Of a train that nobody has named, so there is no time to repeat.
_UNNAMED = {kinds.ACCEPT: say("Yes, I accept train {train}."),
            kinds.PREDICT: say("Train {train} will leave station {sender}.")}
_PREDICTION_WITHDRAWN = say("I cancel the predicted departure of train {train}; train {train} will not leave "
                            "station {sender}.")
_FROM_A_TRAIN = say("Starting with train {train}, I introduce telephone working between the stations "
                    "{sender} – {receiver}.")
_UNDERSTOOD_BY_HER = say("Train {train} is in station {receiver}. Understood by Ms {surname}.")
_NONE_HAS_RUN = say("No train has run between us yet.")
_CONFIRMED = say("Understood at {receiver}.")
# fmt: on
_BY_THE_RECEIVER = (
    *(kinds.ACCEPT, kinds.REFUSE, kinds.INVITE, kinds.CONFIRM),
    *(kinds.ARRIVED, kinds.OCCUPIED, kinds.NO_TAIL),
)
_UNSIGNED = (
    *(
        kinds.PREDICT,
        kinds.CONFIRM,
        kinds.UNDERSTOOD,
        kinds.ASK_ARRIVED,
        kinds.ASK_LAMPS,
        kinds.ASK_LAST,
        kinds.ASK_TRAIN,
    ),
    *(kinds.LAMPS, kinds.NOTED, kinds.TELL),
)
KINDS = frozenset({*_PHRASES, kinds.CONFIRM, kinds.LAMPS, kinds.TELL})
NEEDS_TIME = frozenset(
    {kinds.OFFER, kinds.PREDICT, kinds.DEPARTED, kinds.LATE, kinds.TO_TELEPHONE, kinds.TO_BLOCK}
)


def words(message: Message, speaker: str, listener: str) -> Text:
    """`speaker` and `listener` are the names of their stations."""
    sender, receiver = (listener, speaker) if message.kind in _BY_THE_RECEIVER else (speaker, listener)
    is_time_first = message.kind in (kinds.TO_TELEPHONE, kinds.TO_BLOCK)
    blanks = {
        "train": message.train,
        "offered": message.offered,
        "sender": sender,
        "receiver": receiver,
        "time": "" if message.time is None else at_time(message.time, is_time_first),
        "surname": message.surname or _NAMELESS_AFTER_A_VERB,
    }
    parts: list[str] = [phrase.filled(**blanks) for phrase in _phrases(message)]
    is_signed = message.kind not in _UNSIGNED
    if text := message.text:
        text = capitalised(text) if parts and text[0].islower() else text
        parts.append(joined([text, "."], "") if is_signed and text[-1] not in ".!?" else text)
    if is_signed:
        parts.append(joined([message.surname or _NAMELESS, "."], ""))
    return joined(parts)


def _phrases(message: Message) -> list[Phrase]:
    kind = kinds.PREDICT if message.kind == kinds.CONFIRM else message.kind
    if kind in _UNNAMED and message.time is None:
        phrase = _UNNAMED[kind]
    elif kind == kinds.ARRIVED and message.offered:
        phrase = _WITH_OFFER[message.passes]
    elif kind == kinds.WITHDRAW and message.is_of_prediction:
        phrase = _PREDICTION_WITHDRAWN
    elif kind == kinds.TO_TELEPHONE and message.train:
        phrase = _FROM_A_TRAIN
    elif kind == kinds.LAST and not message.train:
        phrase = _NONE_HAS_RUN
    elif kind == kinds.UNDERSTOOD and message.surname.endswith("á"):
        phrase = _UNDERSTOOD_BY_HER
    elif kind not in _PHRASES:
        return []
    else:
        phrase = _PASSING.get(kind, _PHRASES[kind]) if message.passes else _PHRASES[kind]
    return [phrase, _CONFIRMED] if message.kind == kinds.CONFIRM else [phrase]
