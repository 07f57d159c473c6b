"""The stations that a teacher can write for: the bundled ones, the class's, and those of own exercises."""

from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path

from panel.classroom.offers import ExerciseOffers, Offer
from panel.classroom.sources import bundled_station_copy
from panel.classroom.uploads import packed
from panel.station.file import StationFile
from panel.station.loading import BUNDLED, DEFAULT_STATION, bundled_stations, load_station


@dataclass(frozen=True)
class StationChoice:
    key: str  # as an exercise's `station` names it
    file: StationFile
    files: dict[str, str]  # its file in base64, by name; none for a bundled one

    @property
    def id(self) -> str:
        """Two exercises may bring different files of the same name."""
        return (
            f"{self.key}:{sha256(self.files[self.key].encode()).hexdigest()[:8]}" if self.files else self.key
        )

    @property
    def content(self) -> str:
        """Its file, in base64."""
        return bundled_station_copy(self.key) or self.files[self.key]


def station_of(offer: Offer) -> StationChoice:
    key = offer.exercise.file.station
    files = {} if key in bundled_stations() else {key: offer.files[key]}
    return StationChoice(key, offer.exercise.named_station, files)


def station_at(path: Path, file: StationFile) -> StationChoice:
    """`file` is what was read from `path`."""
    if path.parent == BUNDLED:
        return StationChoice(path.stem, file, {})
    key = f"{path.stem}.toml"
    return StationChoice(key, file, {key: packed(path.read_bytes())})


def station_choices(exercises: ExerciseOffers, classes_own: StationChoice | None) -> dict[str, StationChoice]:
    """By id, with the class's own first, and then the default station."""
    choices = [
        *([classes_own] if classes_own else []),
        *map(_bundled, (DEFAULT_STATION, *bundled_stations())),
        *(station_of(own.offer) for own in exercises.own if own.offer),
    ]
    return {choice.id: choice for choice in choices}


@cache
def _bundled(name: str) -> StationChoice:
    return StationChoice(name, load_station(BUNDLED / f"{name}.toml"), {})
