"""The crossing's lamps, bells and diagnosis, read from its tables. Names lack the crossing's prefix."""

from state_machines.crossing.rules import DARK_BOX, MEASURES, AnyCrossing, Diagnosed
from state_machines.elements import OFF


def box(crossing: AnyCrossing) -> dict[str, str]:
    shown = crossing.lamps.values(crossing)
    for number, track in enumerate(crossing.tracks, 1):
        shown |= crossing.track_lamps.values(track, f"{number}.")
    return dict.fromkeys(shown, OFF) if DARK_BOX.holds(crossing) else shown


def road(crossing: AnyCrossing) -> dict[str, str]:
    shown = crossing.road_signals.values(crossing)
    if crossing.is_fitted("road.booms"):
        shown["road.booms"] = crossing.road.boom_position
    return shown


def diagnosis(crossing: AnyCrossing) -> dict[str, str]:
    letters = [sign.result for sign in crossing.failure_signs.rows if sign.holds(crossing)]
    return {
        "failure": ",".join(letters) or "none",
        "measures": MEASURES.deciding(Diagnosed(crossing, letters)).result,
    }
