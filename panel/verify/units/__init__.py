"""Explores the states of one VNPN or one crossing."""
