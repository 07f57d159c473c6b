"""A revision and the working tree in one run."""

from statistics import median

from tests.tools.bench.trees import shown


def measured_by_turns(trees, name, repeats):
    """Each tree's values, by measure. Who goes first alternates, so a drifting machine favours neither."""
    values = {tree: {} for tree in trees}
    for repeat in range(repeats):
        for tree in reversed(trees) if repeat % 2 else trees:
            for measure, value in tree.measure(name).items():
                values[tree].setdefault(measure, []).append(value)
    return values.values()


def lines_beside(revision, working):
    """A ratio above 1 means that the working tree is slower or larger."""
    yield f"  {'':<64} {'revision':<24} {'working tree':<24} ratio"
    for measure in revision | working:
        before, after = revision.get(measure), working.get(measure)
        ratio = f"{median(after) / median(before):.2f}" if before and after and median(before) else "-"
        yield f"  {measure:<64} {_spread(before):<24} {_spread(after):<24} {ratio}"


def _spread(values):
    return f"{shown(median(values))} ({shown(min(values))} to {shown(max(values))})" if values else "-"
