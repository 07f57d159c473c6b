"""Translates what click and logging print by themselves."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module

from state_machines.texts import ENGLISH, Translator, say
from wiring.errors import UserError

_CLICK_MODULES = ("core", "decorators", "exceptions", "formatting", "parser", "termui", "types")
# click ships no Czech. These are its own message ids, as far as our commands can come to them.
CLICK_TEXTS = (
    say("Usage:"),
    say("Options"),
    say("Commands"),
    say("required"),
    say("default: {default}"),
    say("Show this message and exit."),
    say("Show the version and exit."),
    say("Aborted!"),
    say("Error: {message}"),
    say("Try '{command} {option}' for help."),
    say("Missing command."),
    say("Missing argument"),
    say("Missing option"),
    say("Choose from:\n\t{choices}"),
    say("No such command {name!r}."),
    say("No such option {name!r}."),
    say("No such option: {name}"),  # in click 8.2
    say("Option {name!r} does not take a value."),
    say("Invalid value for {param_hint}: {message}"),
    say("{value!r} is not a valid {number_type}."),
    say("{value} is not in the range {range}."),
    say("{name} {filename!r} is not readable."),
    say("{value!r} is not one of {choices}."),
    say("Did you mean {possibility}?"),
    say("(Did you mean one of: {possibilities}?)"),
    say("Got unexpected extra argument ({args})"),
    say("Got unexpected extra arguments ({args})"),
    say("Option {name!r} requires an argument."),
)


@contextmanager
def libraries_translated(translator: Translator) -> Iterator[None]:
    with ExitStack() as stack:
        if translator is not ENGLISH:
            _translate_click(translator, stack)
            _translate_log(translator, stack)
        yield


def _translate_click(translator: Translator, stack: ExitStack) -> None:
    """click's gettext obeys only environment variables, and the programs that we start would inherit them."""
    gettext = translator.catalogue.gettext
    # No plural above shows its count, so the two English forms serve.
    functions = {"_": gettext, "ngettext": lambda one, many, count: gettext(one if count == 1 else many)}
    for module in (import_module(f"click.{name}") for name in _CLICK_MODULES):
        for name in functions.keys() & vars(module).keys():
            stack.callback(setattr, module, name, getattr(module, name))
            setattr(module, name, functions[name])


def _translate_log(translator: Translator, stack: ExitStack) -> None:
    import logging

    def translated(value: object) -> object:
        text = value.text if isinstance(value, UserError) else value
        return translator(text) if isinstance(text, str) else text

    def translate(record: logging.LogRecord) -> bool:
        record.msg = translated(record.msg)
        if isinstance(record.args, tuple):
            record.args = tuple(map(translated, record.args))
        return True

    # We set up no handler of our own, so this one prints every warning.
    if handler := logging.lastResort:
        handler.addFilter(translate)
        stack.callback(handler.removeFilter, translate)
