"""Finds the subcommand, and turns errors into one message and an exit status."""

import errno
import io
import os
import pkgutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from panel.cli import commands
from panel.cli.help import in_chosen_language
from panel.cli.libraries import libraries_translated
from panel.cli.terminal import chosen_translator, echo, language_chosen, language_named_in
from state_machines.texts import joined, say
from wiring.errors import BadInputError, UnavailableError, UserError, quoted, suggest
from wiring.system_words import system_words


class _Commands(click.Group):
    def main(self, args: Sequence[str] | None = None, *more: Any, **options: Any) -> Any:
        language = language_named_in(sys.argv[1:] if args is None else args)
        with language_chosen(language), libraries_translated(chosen_translator()):
            return click.Group.main(in_chosen_language(self), args, *more, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}").command
        return in_chosen_language(command)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        known = self.list_commands(ctx)
        if args[0] not in known and not ctx.resilient_parsing:
            raise BadInputError(
                "relay-panel",
                say("There is no command {name}.", name=quoted(args[0])),
                suggest(args[0], known),
            )
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _disk_errors_explained():
                return super().invoke(ctx)
        except UserError as error:
            echo(say("error: {text}", text=error.text), err=True)
            ctx.exit(error.exit_status)


@contextmanager
def _disk_errors_explained() -> Iterator[None]:
    """Any command's output may be redirected to a disk that fills up."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        # Else Python tries the buffered output again as it exits, and fails again.
        sys.stdout = io.StringIO()
        cause = joined([system_words(error.strerror), "."], "")
        raise UnavailableError(
            error.filename or say("standard output"), cause, say("Free the disk, or write to another.")
        ) from None


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    help=say(
        "A Czech railway relay panel, on GPIO and in the browser.\n\n"
        "It is a trainer and a prototype, not certified signalling equipment."
    ),
)
@click.version_option(package_name="relay-panel")
def cli() -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Czech legends must not crash a terminal that lacks their letters.
            stream.reconfigure(errors="backslashreplace")
    # We use no plugins, and pydantic would read every installed package's metadata to find them.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    cli(prog_name="relay-panel")
