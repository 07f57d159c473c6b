"""A review is all that a finished attempt's debrief and replay show. It is made once, and stored.

- `keeper` has each review made in the background, and hands out what is stored.
- `making` plays an attempt again to make its review; `filming` records the replay meanwhile.
- `film` plays a stored replay back. It knows no station, exercise or rule.
- `notes` says beside the mark where an attempt with no stored review comes out otherwise today.
- `process` makes reviews outside the server, whose desks must not wait.
"""
