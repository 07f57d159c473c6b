"""Seeded storms in simulated time, and proof that the checker sees each kind of fault."""

from dataclasses import replace

import pytest

from panel.live.link.line_link import LineLink
from panel.office.line.link_end import LinkEnd
from panel.trains.keeper import Keeper
from state_machines.block.unit import Block
from tests.support.link.halt import WORKINGS
from tests.support.link.simulated import simulated_run


@pytest.mark.parametrize(("seed", "working"), list(enumerate(WORKINGS)))
def test_a_storm_loses_nothing_and_the_link_returns(seed, working):
    found, tally = simulated_run(seed, working, stormy_seconds=30)
    assert found == []
    assert min(tally[name] for name in ("panel kills", "garbled", "delayed", "repeated", "trains")) > 0


def forgets_its_trains(patch):
    make = Keeper.__init__
    patch.setattr(Keeper, "__init__", lambda keeper, ground, text: make(keeper, ground, ""))


def waits_for_no_disk(patch):
    patch.setattr(LineLink, "_letter", lambda link: link._end.letter())


def opens_mail_twice(patch):
    open_mail = LinkEnd.open_mail

    def careless(end, letter):
        end.bag = (
            replace(end.bag, received=min(end.bag.received, letter.mail[0].number - 1))
            if letter.mail
            else end.bag
        )
        open_mail(end, letter)

    patch.setattr(LinkEnd, "open_mail", careless)


def keeps_what_it_has_granted(patch):
    view = Block.view

    def careless(block, *end):
        moves, block._moves = block._moves, []
        seen, block._moves = view(block, *end), moves
        return seen

    patch.setattr(Block, "view", careless)


def never_connects_again(patch):
    begin = LineLink._begin
    patch.setattr(LineLink, "_begin", lambda link, *rest: link._broker_trouble or begin(link, *rest))


PLANTED = [
    (forgets_its_trains, 1, "telephone", "lost"),
    (waits_for_no_disk, 33, "telephone", "doubled"),
    (opens_mail_twice, 0, "telephone", "call"),
    (keeps_what_it_has_granted, 1, "ah88", "both hold the consent"),
    (never_connects_again, 6, "telephone", "the link did not return"),
]


@pytest.mark.parametrize(("plant", "seed", "working", "finding"), PLANTED)
def test_the_checker_finds_a_planted_fault(monkeypatch, plant, seed, working, finding):
    plant(monkeypatch)
    found, _ = simulated_run(seed, working, stormy_seconds=20, seconds_to_mend=50)
    assert any(each.startswith(finding) for each in found), found
