"""The application: joins the railway behaviour, the pins and the wiring."""

# By this line, panel/cli/launcher.py tells this file from that of the unrelated PyPI package `panel`.
DISTRIBUTION = "relay-panel"
