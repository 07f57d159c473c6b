"""Explores the interlocking exhaustively, a route or a pair of routes at a time."""
