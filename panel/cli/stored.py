"""Which database a command reads, given its `--data` and `--station`."""

from pathlib import Path

from panel.live.journal.folder import DATABASE_NAME, default_folder, last_used_folder, state_home


def stored_database(data: Path | None, station: str | None) -> Path:
    if station and not data:
        from panel.station.loading import load_station

        data = default_folder(load_station(station).name)
    return (data or last_used_folder() or state_home()) / DATABASE_NAME
