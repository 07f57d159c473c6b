"""Why each thing is done on a worked line. The judge and the model dispatcher give the same reasons."""

from panel.exercises.reasons import Reason
from state_machines.texts import OURS, say

# fmt: off
OFFER = Reason(say("With no block to prove it, only the neighbour's acceptance makes the line yours."),
               "D1 art. 311, 312")
PREDICT = Reason(say("The neighbour must know of every train in time, to prepare its way and his crossings."),
                 "D1 art. 295 to 297")
ANSWER = Reason(say("The neighbour's train stands until you answer."), "D1 art. 297, 312")
REFUSE = Reason(say("The line or the track that this train needs is not free for it yet."), "D1 312(19)")
WITHDRAW = Reason(say("Until a train is withdrawn, the neighbour keeps the line for "
                      "it."), "D1 304(1), 314(1)")
DEPARTED = Reason(say("The neighbour counts the train's arrival from its actual departure."), "D1 305(2)")
REPORT = Reason(say("No other train may use the line until you say that this one is in, and whole."),
                "D1 316(2), (4)")
COMPLETE = Reason(say("A train with no tail signal may have left wagons on the "
                      "line."), "D1 307(1), Z1 13.2.7")
MARK = Reason(say("The prompt to clear back burns even behind a train that has parted."), "Z1 13.2.7")
OVERDUE = Reason(say("A train that is not reported may be standing on the line."), "D1 316(8)")
UNANNOUNCED = Reason(say("Nobody has told you what is coming, how long it is or where it is bound."),
                     "D1 302(1), (2)")
CONSENT = Reason(say("An exit signal clears only at the end that holds the consent."), "Z1 13.1.1, 14.1.1")
LAMPS = Reason(say("A dark lamp may be only a bulb. The neighbour's lamps tell."), "Z1 table 85, table 90")
GO_OVER = Reason(say("The block no longer keeps trains apart, so the two of you must."), "D1 art. 320")
LAST_TRAIN = Reason(say("Telephone working begins from a line that both of you know to be empty."),
                    "D1 art. 320")
REMINDER = Reason(say("The consent would let a signal clear for a train that nobody has accepted."),
                  "D1 320(17)")
GO_BACK = Reason(say("The block works again, and is safer than any word."), "D1 art. 321")
RESET = Reason(say("A reset frees the block whatever is on the line. No lamp proves that it is empty."),
               "Z1 14.2.10.6, D1 329(15)")
NOTE = Reason(say("The register must show why a train ran on calling-on, and the counter's reading."),
              "D1 329(10), Z1 2.1.1.33")
ON_TIME = Reason(say("A train does not leave before its time."), OURS)
# fmt: on
