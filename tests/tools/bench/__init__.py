"""`make bench`. Each module has a `measure()`; docs/measurements.md gives the method and the figures."""
