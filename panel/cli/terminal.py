"""What a command says on the terminal, in the language that `--language` chose."""

import click

from panel.i18n.language import LANGUAGES, translator
from state_machines.texts import Translator, say

_CHOSEN = "relay-panel.language"


def _choose(context: click.Context, option: click.Parameter, language: str) -> None:
    context.meta[_CHOSEN] = language


language_option = click.option(
    "--language",
    type=click.Choice(LANGUAGES, case_sensitive=False),
    default=LANGUAGES[0],
    show_default=True,
    is_eager=True,
    expose_value=False,
    callback=_choose,
    help=say("The language of messages and pages."),
)


def chosen_language() -> str:
    context = click.get_current_context(silent=True)
    return str(context.meta.get(_CHOSEN, LANGUAGES[0])) if context else LANGUAGES[0]


def chosen_translator() -> Translator:
    return translator(chosen_language())


def echo(text: str, err: bool = False) -> None:
    click.echo(chosen_translator()(text), err=err)


def warn(text: str) -> None:
    echo(say("warning: {text}", text=text), err=True)
