"""Linked panels under test: a broker, a small station, a dispatcher who makes trouble, and a checker."""
