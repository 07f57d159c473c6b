"""Grades what a student did. It never reads free text."""
