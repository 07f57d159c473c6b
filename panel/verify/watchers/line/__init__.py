"""The watchers of a worked line (Z1 chapters 13 and 14).

`admission` goes by the vehicles and the aspects alone. The others keep their own account of the block, from
the buttons, the faults and the trains, and hold every lamp and exit signal to that account.
"""
