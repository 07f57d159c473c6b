"""The block on a line to a neighbour. Each type declares itself in one module of `types`."""
