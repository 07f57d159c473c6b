"""The debrief: one HTML file with no script."""
