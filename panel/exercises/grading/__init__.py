"""Grades what a student did. It never reads free text.

- `mark` decides the mark: the score, what each mistake costs, and whether the attempt is passed.
- `duties` decides what each of the exercise's duties earns.
- `standing_rules` holds the mistakes that count in every exercise.
- `examiner` watches an attempt, and gathers its duties and findings for `mark`.
"""
