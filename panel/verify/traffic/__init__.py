"""Samples the whole station at work: seeded random operation, with real trains."""
