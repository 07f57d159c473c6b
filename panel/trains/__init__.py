"""Trains and their drivers: the world that the interlocking guards."""
