"""Proposals, packs and self-tests of a station with a block; and a desk that was built before it had one."""

from functools import cache

import pytest

from panel.commissioning.selftest.prompts import how_to_operate, what_should_happen
from panel.live.pins.wiring_option import load_checked_wiring
from panel.station.loading import load_station
from tests.support.command import invoke
from tests.support.packs import laid_out, plan_for
from tests.support.wirings import built, wiring_file
from wiring.errors import BadInputError
from wiring.file import load_wiring
from wiring.pack.parts_list import parts_list
from wiring.proposal import Wishes, propose
from wiring.proposal_text import proposal_text

DISPLACED = {"TU2.departure", "TU2.departure.count"}


def pins(station, *field, **wishes):
    wiring = propose(laid_out(station)[0].catalogue, field, wishes=Wishes(**wishes))
    return {wire.name: wire.pin for wire in wiring.wires}


@cache
def before_the_block(station):
    catalogue = built(load_station(station).with_lines_unworked()).catalogue
    return catalogue, propose(catalogue)


@pytest.mark.parametrize(("station", "gone"), [("podlesi", set()), ("brezina", DISPLACED)])
def test_giving_a_line_a_block_moves_no_pin_of_the_proposal(station, gone):
    before, now = {wire.name: wire.pin for wire in before_the_block(station)[1].wires}, pins(station)
    assert {name for name, pin in before.items() if now.get(name) != pin} == gone
    assert {"TU2.free", "TU2.bell", "TU2.block_reset", "TU2.block_reset.count"} <= now.keys() - before.keys()
    assert len(set(now.values())) == len(now)


def test_the_far_end_and_staged_faults_are_wired_only_by_name():
    usual = pins("podlesi", "TU*", only=["TU1", "TU2"])
    assert [name for name in usual if ".far." in name or "fault.lamp" in name or "clash" in name] == []
    assert {"TU1.fault.block", "TU1.fault.phone", "TU1.consent.pull"} <= usual.keys()
    named = pins("podlesi", "TU1.fault.lamp", only=["TU2.far"]).keys()
    assert {"TU1.fault.lamp.free", "TU2.far.free", "TU2.far.grant", "TU2.far.block_reset.count"} <= named
    with pytest.raises(BadInputError, match="names no lamp"):
        pins("brezina", only=["TU2.departure"])


def test_a_desk_built_without_the_block_keeps_its_wires_and_gets_the_rest(tmp_path):
    catalogue, old = before_the_block("brezina")
    path, grown = tmp_path / "old.toml", tmp_path / "grown.toml"
    path.write_text(proposal_text("Březina", catalogue, old), encoding="utf-8")
    result = invoke("wiring", "propose", "brezina", "--keep", path, "-o", grown)
    assert (result.exit_code, result.output.count("is left unused")) == (0, 2)
    core, _ = laid_out("brezina")
    now = {wire.name: wire.pin for wire in load_wiring(grown, core.catalogue).wires}
    assert {wire.name: wire.pin for wire in old.wires}.items() < now.items()
    assert "TU2.received" in now and len(set(now.values())) == len(now)
    assert (
        now.keys() - {wire.name for wire in load_checked_wiring(str(grown), core.catalogue).wires}
        == DISPLACED
    )


def test_an_expander_with_only_a_displaced_button_is_not_opened(tmp_path):
    path = wiring_file(tmp_path, '"TU2.departure" = "U1.B0"\n"TU2.free" = "GPIO17"', expanders=1)
    assert load_checked_wiring(str(path), laid_out("brezina")[0].catalogue).expanders == {}
    assert len(plan_for("brezina", load_wiring(path, laid_out("brezina")[0].catalogue)).connections) == 2
    with pytest.raises(BadInputError, match="no element"):
        load_wiring(path, laid_out("podlesi")[0].catalogue)


def test_the_pack_and_the_walk_know_each_part():
    catalogue = laid_out("podlesi")[0].catalogue
    wiring = propose(catalogue, wishes=Wishes(only=["TU1", "TU2", "TU1.far"]))
    plan, wires = plan_for("podlesi", wiring), {wire.name: wire for wire in wiring.wires}
    assert [name for name in plan.unwired if name.startswith("TU")] == []
    guarded = {each.wire.name for each in plan.connections.values() if each.is_guarded}
    assert {"TU1.free", "TU1.received", "TU1.clear_back_lamp", "TU2.free"} <= guarded
    parts = {item.component.name for item in parts_list(plan)}
    assert {"Button, momentary pull, lit", "Button, push and pull", "Hinged cover"} <= parts
    asked = [
        how_to_operate(wires[name]) for name in ("TU1.consent.pull", "TU1.clear_back", "TU2.block_reset")
    ]
    assert [each.split()[0] for each in asked] == ["Pull", "Pull", "Lift"]
    assert what_should_happen(wires["TU1.received"]).endswith("Is it lit green?")
