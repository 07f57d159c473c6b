"""The picture of a station file for whoever writes one, with its errors marked: the command `draw`."""
