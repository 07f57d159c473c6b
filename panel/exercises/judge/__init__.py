"""The judge grades what a student did, by the truth. It never reads free text.

- `judge` watches an attempt, and gathers its duties and findings. `mark` turns them into the mark.
- The duties are the rows of `failure_duties`, `mains_duties`, `danger_duties`, `overrun_duties`,
  `line_duties`, `button_duties` and `train_duties`. `ledger` follows them, and `own_duties` those of the
  exercise's file.
- The mistakes are the rows of `permission_rules`, `acts`, `line_mistakes`, `needless_acts` and
  `accidents`. `caution` pardons what was only early.
- The rows look at a `scene`, and at the `failures`, `overruns`, `lines` and `journeys` of `truth`.
"""
