"""The exercises on offer: the bundled ones, and the teacher's own from the command line or the console."""

import logging
import os
from base64 import b64decode, b64encode
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from panel.classroom import limits
from panel.classroom.records import Source
from panel.classroom.store import Table
from panel.exercises.reading.library import Exercise, bundled_exercises, bundled_paths, load_exercise
from panel.station.loading import bundled_stations
from wiring.errors import BadInputError, quoted
from wiring.toml_file import TomlFile

log = logging.getLogger(__name__)
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Offer:
    exercise: Exercise
    files: dict[str, str]
    is_own: bool


class ExerciseOffers:
    """A teacher's exercise takes the place of one with the same id."""

    def __init__(self, sources: Table[Source], given: Iterable[Offer] = ()) -> None:
        self._sources = sources
        self._loaded: dict[int, Exercise] = {}
        bundled = zip(bundled_exercises(), bundled_paths().values(), strict=True)
        self._given = [*(_offer(exercise, path, is_own=False) for exercise, path in bundled), *given]
        self.refresh()

    def refresh(self) -> None:
        offers = list(self._given)
        for source in self._sources.all():
            if source.is_uploaded:
                try:
                    offers.append(Offer(self.exercise_of(source.number), source.files, True))
                except BadInputError as error:
                    log.warning("An uploaded exercise is left out. %s", error)
        self.offers = {offer.exercise.id: offer for offer in offers}

    def keep(self, offer: Offer) -> Source:
        """The stored copy of it, made now if there is none."""
        same = (each for each in self._sources.all() if each.files == offer.files)
        source = next(
            (each for each in same if each.exercise == offer.exercise.id), None
        ) or self._sources.put(
            Source(number=self._sources.next_number(), exercise=offer.exercise.id, files=offer.files)
        )
        self._loaded[source.number] = offer.exercise
        return source

    def exercise_of(self, source_number: int) -> Exercise:
        if source_number not in self._loaded:
            source = self._sources[source_number]
            alike = (offer for offer in self._given if offer.files == source.files)
            offers = [each for each in alike if each.exercise.id == source.exercise] or _unpack(source.files)
            self._loaded[source_number] = offers[0].exercise
        return self._loaded[source_number]

    def upload(self, files: Mapping[str, str]) -> list[str]:
        """Takes all of the exercises among these files, or none. Returns their ids."""
        offers = _unpack(files)
        ids = [offer.exercise.id for offer in offers]
        uploaded = [source for source in self._sources.all() if source.is_uploaded]
        if len({*ids, *(source.exercise for source in uploaded)}) > limits.OWN_EXERCISES:
            cause = f"A class can hold {limits.OWN_EXERCISES} uploaded exercises."
            raise BadInputError(", ".join(files), cause, "Name their folder with --exercise instead.")
        for source in uploaded:
            if source.exercise in ids:
                self._sources.change(source.number, is_uploaded=False)
        for offer in offers:
            self._sources.change(self.keep(offer).number, is_uploaded=True)
        self.refresh()
        return ids


def own_offers(path: Path) -> list[Offer]:
    """Of one file, or of each exercise in a folder. Station files may lie among them."""
    if not path.is_dir():
        return [_offer(load_exercise(path.absolute()), path, is_own=True)]
    paths = [each for each in sorted(path.iterdir()) if each.suffix.lower() == ".toml"]
    offers = [offer for each in paths if "station" in TomlFile(each).data for offer in own_offers(each)]
    if not offers:
        remedy = 'An exercise is a .toml file with a line such as: station = "lhota"'
        raise BadInputError(str(path), "There is no exercise here.", remedy)
    return offers


def _offer(exercise: Exercise, path: Path, is_own: bool) -> Offer:
    paths = {f"{exercise.id}.toml": path}
    if exercise.file.station not in bundled_stations():
        paths[exercise.file.station] = path.parent / exercise.file.station
    return Offer(
        exercise, {name: b64encode(each.read_bytes()).decode() for name, each in paths.items()}, is_own
    )


def _unpack(files: Mapping[str, str]) -> list[Offer]:
    """Through a folder, so that they are read exactly as files on the command line are."""
    with TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, _checked_name(name)).write_bytes(_decoded(name, content))
        try:
            return own_offers(Path(folder))
        except BadInputError as error:
            place = error.place.removeprefix(folder).removeprefix(os.sep) or ", ".join(files)
            raise BadInputError(place, error.cause, error.remedy) from None


def _checked_name(name: str) -> str:
    if not name.isprintable() or "/" in name or not name.strip(".") or len(name.encode()) > _LONGEST_NAME:
        raise BadInputError(quoted(name), "That cannot be a file's name.", "Rename the file.")
    return name


def _decoded(name: str, content: str) -> bytes:
    try:
        return b64decode(content, validate=True)
    except ValueError:
        raise BadInputError(name, "It did not arrive whole.", "Send it again.") from None
