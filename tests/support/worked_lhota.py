"""Lhota with its two lines worked."""

import tomllib
from importlib.resources import files

from panel.station.file import StationFile


def worked_lhota(west, east, neighbour="Dolany"):
    """`neighbour` is the western one."""
    table = tomllib.loads((files("panel.station") / "bundled" / "lhota.toml").read_text("utf-8"))
    sections = {section["id"]: section for section in table["layout"]["section"]}
    sections["TU1"] |= {"working": west, "line": neighbour}
    sections["TU2"] |= {"working": east, "priority": True}
    return StationFile.model_validate(table)
