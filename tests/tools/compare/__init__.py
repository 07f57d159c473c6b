"""`make compare`: gives the same commands to a git revision and to the working tree, and lists what differs.

It exits with 1 if behaviour differs. A message that is only worded otherwise is listed, and is no failure.
"""
