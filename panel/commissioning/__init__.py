"""Putting a physical desk into service: doctor, selftest and service."""
