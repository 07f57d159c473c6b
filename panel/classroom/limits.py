"""What a class may ask of the server, beside each socket's own limits. docs/classroom.md states them."""

DESKS = 40
MOST_DESKS = 100
NAME_LENGTH = 40
BROWSERS_PER_STUDENT = 4
REPLAYS_PER_PERSON = 4
ATTEMPTS_PER_STUDENT = 500
OWN_EXERCISES = 200
LINE_STATIONS = 8
LINES_AT_ONCE = 50
LINE_MINUTES = (15, 90)
REQUEST_BYTES = 8192
UPLOAD_BYTES = 4 * 1024 * 1024
# How many a second, and how many may come at once.
JOINS = (5, 2 * MOST_DESKS)
STUDENT_REQUESTS = (1, 30)
STUDENT_STEPS = (10, 200)
