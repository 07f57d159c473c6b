"""Starting at boot under systemd: the unit file, and the messages that the running panel sends it."""
