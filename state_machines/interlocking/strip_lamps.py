"""Which lamps light each piece of a section's strip."""

from state_machines.interlocking.track import LEFT, RIGHT, Diamond, Piece, Track


def lamp_prefixes(track: Track, piece: Piece) -> list[str]:
    """What comes before `white` and `red` in their ids. Two points share the track between their legs."""
    if legs := _legs_of(track, piece):
        return legs
    ways = (
        way for each in _plain_run(track, piece) for side in (LEFT, RIGHT) for way in track.onward(each, side)
    )
    for way in ways:
        if way.diamond and way.diamond in lit_diamonds(track, piece.section):
            return [f"{way.diamond.line_id(way.piece)}_"]
    return [f"{piece.section}."]


def toe_lamps(track: Track, section: str, is_z1: bool) -> dict[Piece, str]:
    """The white lamp of the track at each toe, in a section whose points can lie for two ways at once.

    The section's own lamp would light both ways, as in a scissors. The basic desk does so with a plain
    crossover in one section, because a released station keeps its elements.
    """
    crossed = (piece for diamond in track.diamonds.values() for line in diamond.lines for piece in line)
    if not (is_z1 or any(each.section == section for each in crossed)):
        return {}
    lamps: dict[Piece, str] = {}
    for point in track.points_in(section):
        if (
            not point.is_derailer
            and point.toe not in lamps
            and lamp_prefixes(track, point.toe) == [f"{section}."]
        ):
            lamps |= dict.fromkeys(_plain_run(track, point.toe), f"{point.id}.toe_white")
    return lamps if len(set(lamps.values())) > 1 else {}


def lit_diamonds(track: Track, section: str) -> list[Diamond]:
    """Those that need lamps of their own: both tracks are in this section, and no point tells them apart."""
    found = []
    for diamond in track.diamonds.values():
        lines = [[piece for piece in line if piece.section == section] for line in diamond.lines]
        # Of a diamond that two sections share like this, the first lights it.
        is_first = diamond.lines[0][0].section == section
        if is_first and all(lines) and any(not _legs_of(track, piece) for line in lines for piece in line):
            found.append(diamond)
    return found


def _legs_of(track: Track, piece: Piece) -> list[str]:
    run = _plain_run(track, piece)
    ends = [
        (end, way)
        for end, side in ((run[0], LEFT), (run[-1], RIGHT))
        for way in track.onward(end, side)
        if way.point and not way.point.is_derailer and end is not way.point.toe
    ]
    # A run of several pieces is shared at a piece's end, and a single piece by halves.
    nearer = ends if len(run) == 1 or len(ends) < 2 else [ends[run.index(piece) * 2 >= len(run)]]
    return [f"{way.point.id}.{way.position}_" for _, way in nearer if way.point]


def _plain_run(track: Track, piece: Piece) -> list[Piece]:
    """The pieces that only a derailer or a diamond parts from this one, within its section, from the left."""
    run = [piece]
    for side in (LEFT, RIGHT):
        end = piece
        while (ways := track.onward(end, side)) and ways[0].piece.section == piece.section:
            if ways[0].point and not ways[0].point.is_derailer:
                break
            end = ways[0].piece
            run = [end, *run] if side == LEFT else [*run, end]
    return run
