"""A line of desks: neighbouring stations with one timetable and one clock, joined by a link's letters.

- `courses` finds how trains run through the chosen station, and `timetable` plans them along the line.
- `files` writes each station's copy of the station file, and each shift's exercise.
- `post` is one shift at one station. `railway` runs them all in step, and carries their letters.
- `relief` says what a shift leaves to the next. `tracing` notes where the trains really ran.
- `run` gives a railway its thread and its clock, and `desk` seats a student at it.
- `keeper` holds a class's lines, and `view` describes one for a page.
"""
