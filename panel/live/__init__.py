"""A running station: its runtime, clock, pins and journal."""
