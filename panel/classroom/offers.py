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
from panel.classroom.sources import bundled_station_copy, stored_exercise
from panel.classroom.table import Table
from panel.exercises.reading.library import Exercise, bundled_exercises, bundled_paths, load_exercise
from panel.station.loading import bundled_stations
from state_machines.texts import say
from wiring.errors import BadInputError, quoted
from wiring.toml_file import TomlFile

log = logging.getLogger(__name__)
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Offer:
    exercise: Exercise
    files: dict[str, str]
    bundled_station: str | None
    is_own: bool

    def is_kept_in(self, source: Source) -> bool:
        kept = source.exercise, source.files, source.bundled_station
        return kept == (self.exercise.id, self.files, self.bundled_station)


class ExerciseOffers:
    """A teacher's exercise takes the place of one with the same id."""

    def __init__(self, sources: Table[Source], given: Iterable[Offer] = ()) -> None:
        self._sources = sources
        self._loaded: dict[int, Exercise] = {}
        self._uploaded: dict[int, Offer] = {}
        bundled = zip(bundled_exercises(), bundled_paths().values(), strict=True)
        self._given = [*(_offer(exercise, path, is_own=False) for exercise, path in bundled), *given]
        self.refresh()

    def refresh(self) -> None:
        offers = list(self._given)
        for source in self._sources.all():
            if source.is_uploaded:
                try:
                    offers.append(self._uploaded_offer(source))
                except BadInputError as error:
                    log.warning(say("An uploaded exercise is left out. {error}", error=error.text))
        self.offers = {offer.exercise.id: offer for offer in offers}

    def keep(self, offer: Offer) -> Source:
        """The stored copy of it, made now if there is none."""
        source = next(filter(offer.is_kept_in, self._sources.all()), None) or self._sources.put(
            Source(
                number=self._sources.next_number(),
                exercise=offer.exercise.id,
                files=offer.files,
                bundled_station=offer.bundled_station,
            )
        )
        self._loaded[source.number] = offer.exercise
        return source

    def exercise_of(self, source_number: int) -> Exercise:
        """As it was set, whatever has become of its file and its station since."""
        if source_number not in self._loaded:
            source = self._sources[source_number]
            same = next((offer for offer in self._given if offer.is_kept_in(source)), None)
            self._loaded[source_number] = same.exercise if same else stored_exercise(source)
        return self._loaded[source_number]

    def _uploaded_offer(self, source: Source) -> Offer:
        """A new attempt at it gets today's bundled station, as any other exercise does."""
        if source.number not in self._uploaded:
            self._uploaded[source.number] = _unpack(source.files)[0]
        return self._uploaded[source.number]

    def upload(self, files: Mapping[str, str]) -> list[str]:
        """Takes all of the exercises among these files, or none. Returns their ids."""
        offers = _unpack(files)
        ids = [offer.exercise.id for offer in offers]
        uploaded = [source for source in self._sources.all() if source.is_uploaded]
        if len({*ids, *(source.exercise for source in uploaded)}) > limits.OWN_EXERCISES:
            cause = say("A class can hold {limit} uploaded exercises.", limit=limits.OWN_EXERCISES)
            raise BadInputError(", ".join(files), cause, say("Name their folder with --exercise instead."))
        for source in uploaded:
            if source.exercise in ids:
                self._sources.change(source.number, is_uploaded=False)
        for offer in offers:
            source = self._sources.change(self.keep(offer).number, is_uploaded=True)
            self._uploaded[source.number] = offer
        self.refresh()
        return ids


def own_offers(path: Path) -> list[Offer]:
    """Of one file, or of each exercise in a folder. Station files may lie among them."""
    if not path.is_dir():
        return [_offer(load_exercise(path.absolute()), path, is_own=True)]
    paths = [each for each in sorted(path.iterdir()) if each.suffix.lower() == ".toml"]
    offers = [offer for each in paths if "station" in TomlFile(each).data for offer in own_offers(each)]
    if not offers:
        remedy = say('An exercise is a .toml file with a line such as: station = "lhota"')
        raise BadInputError(str(path), say("There is no exercise here."), remedy)
    return offers


def _offer(exercise: Exercise, path: Path, is_own: bool) -> Offer:
    paths = {f"{exercise.id}.toml": path}
    if exercise.file.station not in bundled_stations():
        paths[exercise.file.station] = path.parent / exercise.file.station
    files = {name: b64encode(each.read_bytes()).decode() for name, each in paths.items()}
    return Offer(exercise, files, bundled_station_copy(exercise.file.station), is_own)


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
        raise BadInputError(quoted(name), say("That cannot be a file's name."), say("Rename the file."))
    return name


def _decoded(name: str, content: str) -> bytes:
    try:
        return b64decode(content, validate=True)
    except ValueError:
        raise BadInputError(name, say("It did not arrive whole."), say("Send it again.")) from None
