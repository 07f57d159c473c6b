"""The simulated neighbour's answers that follow from what has been said alone."""

from panel.office import message as kinds
from panel.office.line.dealings import AGREED, NAMED, RUNNING, Run
from panel.office.line.worked_line import WorkedLine
from panel.office.message import Message
from state_machines.texts import Phrase, Text, say

_NOT_NAMED = {
    kinds.ACCEPT: say("I have not offered you train {train}."),
    kinds.REFUSE: say("I have not offered you train {train}."),
    kinds.CONFIRM: say("I have not predicted train {train} to you."),
    kinds.ARRIVED: say("I have not sent you train {train}."),
    kinds.WITHDRAW: say("I was not expecting train {train}."),
    kinds.DEPARTED: say("I know of no train {train} on the line."),
}
_UNANSWERED = (kinds.ACCEPT, kinds.CONFIRM, kinds.UNDERSTOOD, kinds.INVITE, kinds.NOTED)


def obstacle(line: WorkedLine, is_offering: bool = False) -> Text | None:
    """Why he can neither offer nor accept a train now (D1 312(6), (7)).

    A train that he has only predicted keeps him from accepting ours, but not from offering it.
    """
    dealings, world = line.dealings, line.office.world
    if running := dealings.at(RUNNING):
        return say("Train {train} has not been reported yet.", train=running[0].train)
    if agreed := [run for run in dealings.at(AGREED) if run.is_offer or not (run.is_ours or is_offering)]:
        return say("Train {train} goes first.", train=agreed[0].train)
    if line.has("possessed"):
        return say("The line is under a possession. I will call you when that ends.")
    if world.is_active(line.name) and not world.trains_on(line.name):
        return say("There are vehicles on the line. I will call you when it is clear.")
    return None


def plain_answer(line: WorkedLine, message: Message, run: Run | None) -> Message | None:
    kind, train, dealings = message.kind, message.train, line.dealings
    if kind in _NOT_NAMED and not run:
        return _remark(_NOT_NAMED[kind], train)
    if kind == kinds.DEPARTED and run and not run.was_agreed and dealings.needs_offer(True):
        return _remark(
            say("I have not accepted train {train}! I am holding my trains until it is in."), train
        )
    if kind == kinds.PREDICT:
        if dealings.needs_offer(True):
            return _remark(say("We work by telephone, so you must offer me train {train}."), train)
        return Message(kinds.CONFIRM, train) if dealings.find(train, True, NAMED, RUNNING) else None
    if kind == kinds.ASK_TRAIN:
        his = dealings.at(RUNNING, is_ours=False)
        return Message(kinds.DEPARTED, his[0].train) if his else _remark(say("I have sent you no train."))
    answers = {kinds.ARRIVED: kinds.UNDERSTOOD, kinds.ASK_LAMPS: kinds.LAMPS, kinds.ASK_LAST: kinds.LAST}
    return None if kind in _UNANSWERED else Message(answers.get(kind, kinds.NOTED), train)


def _remark(text: Phrase, train: str = "") -> Message:
    return Message(kinds.TELL, text=text.filled(train=train))
