"""What a command says on the terminal, in the language that `--language` chose."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, takewhile

import click

from panel.i18n.language import LANGUAGES, translator
from state_machines.texts import Translator, say

LANGUAGE_FLAG = "--language"
# Not in click's context, which other threads cannot see and which has gone when click shows its errors.
_chosen = [LANGUAGES[0]]

# It only checks its value and stands in the help: `language_named_in` has already read it.
language_option = click.option(
    LANGUAGE_FLAG,
    type=click.Choice(LANGUAGES, case_sensitive=False),
    default=LANGUAGES[0],
    show_default=True,
    is_eager=True,
    expose_value=False,
    help=say("The language of messages and pages."),
)


def language_named_in(arguments: Sequence[str]) -> str:
    """Read before click parses anything, so that help and complaints about earlier words obey it too."""
    language = LANGUAGES[0]
    for word, following in pairwise([*takewhile(lambda word: word != "--", arguments), ""]):
        flag, equals, value = word.partition("=")
        named = (value if equals else following).casefold()
        if flag == LANGUAGE_FLAG and named in LANGUAGES:
            language = named
    return language


@contextmanager
def language_chosen(language: str) -> Iterator[None]:
    _chosen.append(language)
    try:
        yield
    finally:
        _chosen.pop()


def chosen_language() -> str:
    return _chosen[-1]


def chosen_translator() -> Translator:
    return translator(chosen_language())


def echo(text: str, err: bool = False) -> None:
    click.echo(chosen_translator()(text), err=err)


def warn(text: str) -> None:
    echo(say("warning: {text}", text=text), err=True)
