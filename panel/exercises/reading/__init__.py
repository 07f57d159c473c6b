"""Exercises as data: the file, its conditions, and the script that a director plays."""
