"""The model dispatcher. He sees only the desk and hears only the calls, as a student does.

- `desk` is his memory of the lamps and of his own acts. `mosaic` reads the track diagram,
  `tracking` follows the trains by their strips, and `diagnosis` reads failures from the lamps, those of a
  crossing through `box`.
- `overrun`, `danger`, `failures`, `mains`, `traffic`, `keys`, `calling_on`, `securing` and `tidying`
  each say what they would do next.
- `instructions` stands for his reading of the briefing: the exercise's own duties and forbidden acts.
- `dispatcher` takes the most urgent of these.

He keeps no plan, so he can take over from a student at any moment.
"""
