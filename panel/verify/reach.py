"""Invariant 8, on the graph that a search has built."""


def reaching(goals: list[int], sources: list[list[int]]) -> set[int]:
    """The states from which a goal can be reached. `sources` lists the states that lead to each."""
    reached, frontier = set(goals), list(goals)
    while frontier:
        for source in sources[frontier.pop()]:
            if source not in reached:
                reached.add(source)
                frontier.append(source)
    return reached
