"""What the drawer must know of each line that is worked or linked."""

from panel.web.crossings import Json, plate_json
from panel.web.viewer import Viewer
from state_machines.interlocking.diagram import Diagram
from state_machines.station import Station
from wiring.desk.block import far_plate


def lines_json(station: Station, diagram: Diagram, viewer: Viewer) -> list[Json]:
    """Any thread may ask."""
    catalogue = station.catalogue
    if "office.lines" not in catalogue.groups:
        return []
    from panel.office.line.unit import lines_of

    lines = lines_of(station)
    assert lines
    blocks = {each.id: each for each in diagram.blocks}
    described = []
    for section in (each for each in diagram.sections if f"{each.id}.link" in catalogue):
        name, is_linked = section.id, section.id in lines.linked
        may_play = viewer.may_play_neighbour and not is_linked
        described.append(
            {
                "id": name,
                "neighbour": section.neighbour,
                "is_linked": is_linked,
                "may_play": may_play,
                "far_end": plate_json(far_plate(blocks[name], catalogue))
                if may_play and name in blocks
                else None,
            }
        )
    return described
