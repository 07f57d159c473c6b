"""Joins a running station to the pins that its wiring names."""
