"""Exercises: what happens in one, how it is graded, its replay and its debrief.

A mark is decided in `grading/mark.py`.
"""
