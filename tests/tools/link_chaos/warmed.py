"""Imported by the process that panels are forked from, so that hundreds of starts share this work."""

import gc
import logging

import panel.cli.commands.run
import panel.live.link.linking  # noqa: F401
import tests.tools.link_chaos.panel_process  # noqa: F401
from panel.i18n.language import read_catalogues
from tests.support.link.halt import WORKINGS
from tests.support.link.simulated import pair

read_catalogues()
logging.disable(logging.WARNING)
for working in WORKINGS:
    pair(working).start("A")
logging.disable(logging.NOTSET)
gc.freeze()
