"""Gives every command `--language`, and its help in the chosen language."""

from copy import copy
from typing import TypeVar

import click

from panel.cli.terminal import LANGUAGE_FLAG, chosen_translator, language_option

AnyCommand = TypeVar("AnyCommand", bound=click.Command)


def in_chosen_language(original: AnyCommand) -> AnyCommand:
    """A copy, subcommands included, so that the original serves for any language later."""
    command = copy(original)
    command.params = [copy(parameter) for parameter in original.params]
    if not any(LANGUAGE_FLAG in parameter.opts for parameter in command.params):
        language_option(command)
    translate = chosen_translator()
    command.help = command.help and translate(command.help)
    # Given whole, because click would cut a summary of its own making short with dots.
    summary = command.short_help and translate(command.short_help)
    command.short_help = summary or (command.help and command.help.partition("\n\n")[0])
    command.epilog = command.epilog and translate(command.epilog)
    for option in command.params:
        if isinstance(option, click.Option) and option.help:
            # click has made a plain string of the marked text, so an option's help can have no blanks.
            option.help = translate.catalogue.gettext(option.help)
    if isinstance(command, click.Group):
        command.commands = {name: in_chosen_language(each) for name, each in command.commands.items()}
    return command
