"""Working a line: what is said to the neighbour, the neighbour himself, and the train register."""
