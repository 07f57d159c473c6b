"""Reads a class's stored copy of an exercise, at the station that it was set at.

Release 1.0.0 stored no bundled station. It was the only release to write format 1, so its stations are
known all the same: `released_stations` holds them, and is never edited.
"""

from base64 import b64decode, b64encode
from pathlib import Path
from tempfile import TemporaryDirectory

from panel.classroom.records import Source
from panel.exercises.reading.library import Exercise, read_exercise
from panel.station.loading import BUNDLED, bundled_stations
from wiring.errors import BadInputError
from wiring.toml_file import TomlFile

RELEASED_STATIONS = Path(__file__).with_name("released_stations")


def bundled_station_copy(name: str) -> str | None:
    """Today's file, as a source keeps it."""
    return b64encode((BUNDLED / f"{name}.toml").read_bytes()).decode() if name in bundled_stations() else None


def stored_exercise(source: Source, at_todays_station: bool = False) -> Exercise:
    """Raises `BadInputError` if this version refuses the exercise or its station."""
    with TemporaryDirectory() as folder:
        for name, content in source.files.items():
            Path(folder, Path(name).name).write_bytes(b64decode(content))
        try:
            toml = TomlFile(Path(folder, f"{source.exercise}.toml"))
            station = (
                None if at_todays_station else _stored_station(source, str(toml.data["station"]), folder)
            )
            return read_exercise(toml, source.exercise, station)
        except BadInputError as error:
            # Without the folder, which means nothing to a reader.
            raise BadInputError(Path(error.place).name, error.cause, error.remedy) from None


def _stored_station(source: Source, name: str, folder: str) -> Path | None:
    """None if today's bundled file is the same, so that all its exercises share one reading of it."""
    path = Path(folder, Path(name).name)
    if name in source.files:
        return path
    kept = source.bundled_station or b64encode((RELEASED_STATIONS / f"{name}.toml").read_bytes()).decode()
    if kept == bundled_station_copy(name):
        return None
    path.write_bytes(b64decode(kept))
    return path
