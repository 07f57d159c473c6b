"""`--language`, on every command and wherever it stands."""

import inspect
import json
import socket
import subprocess
import sys
from importlib import import_module

import click
import pytest

from panel.cli.help import in_chosen_language
from panel.cli.libraries import CLICK_TEXTS
from panel.cli.main import cli
from panel.cli.terminal import language_chosen
from panel.live.journal.folder import DATABASE_NAME
from tests.support.command import invoke, running

CZECH = ("--language", "cs")


def commands_under(command, path=()):
    yield path, command
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from commands_under(command.get_command(None, name), (*path, name))


def help_texts(language):
    with language_chosen(language):
        return [
            (" ".join(path), text)
            for path, command in commands_under(in_chosen_language(cli))
            for text in (
                command.help,
                command.short_help,
                command.epilog,
                *(each.help for each in command.params if isinstance(each, click.Option)),
            )
            if text
        ]


def in_czech(*arguments):
    return invoke(*arguments, *CZECH)


def test_every_help_text_is_marked():
    """Write `help=say("...")` and no docstring. An option's help can have no blanks."""
    czech = help_texts("cs")
    assert [each for each in help_texts("en") if each in czech] == []


@pytest.mark.parametrize("path", [path for path, _ in commands_under(cli)], ids=" ".join)
def test_every_command_takes_the_option_once(path):
    shown = in_czech(*path, "--help").stdout
    assert (shown.startswith("Použití: "), shown.count("--language [en|cs]")) == (True, 1)


@pytest.mark.parametrize(
    "line",
    [
        "--language cs check lhotka",
        "check --language cs lhotka",
        "check lhotka --language=CS",
        "--language en check lhotka --language cs",
    ],
)
def test_the_option_may_stand_anywhere_and_the_last_one_counts(line):
    result = invoke(*line.split())
    assert (result.exit_code, result.stderr) == (
        2,
        "chyba: lhotka: Takový soubor ani přibalená stanice neexistuje. Měli jste na mysli 'lhota'?\n",
    )


def test_the_option_before_a_group_reaches_its_subcommand():
    assert "První vlak" in invoke(*CZECH, "exercise", "list").stdout


def test_a_word_after_two_dashes_is_no_option():
    assert invoke("check", "--", "--language=cs").stderr.startswith("error: --language=cs: ")


def test_english_is_the_default_whatever_the_locale_or_the_last_command_chose():
    in_czech("check", "--help")
    shown = invoke("check", "--help", env={"LANG": "cs_CZ.UTF-8"}).stdout
    assert all(words in shown for words in ("Usage:", "Validate a station", "Show this message"))


def test_a_language_that_we_lack_is_refused():
    result = invoke("--language", "de", "check", "lhota")
    assert (result.exit_code, "'de' is not one of 'en', 'cs'" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("check", "Chyba: Chybí argument 'STATION'."),
        ("check a b", "Chyba: Nadbytečný argument (b)"),
        ("check a b c", "Chyba: Nadbytečné argumenty (b c)"),
        ("check a --wirng b", "Měli jste na mysli"),
        ("check a --wiring", "Chyba: Volba '--wiring' vyžaduje hodnotu."),
        ("run --port 70000", "Chyba: Neplatná hodnota pro '--port': 70000 není v rozsahu"),
        ("run --port x", "'x' není platné číslo"),
        ("run --no-web=1", "Chyba: Volba '--no-web' nepřijímá hodnotu."),
        ("journal --format pdf", "'pdf' není žádná z hodnot 'text', 'csv', 'jsonl'."),
        ("chek", "chyba: relay-panel: Příkaz 'chek' neexistuje."),
        ("", "Chyba: Chybí příkaz."),
    ],
)
def test_a_wrong_command_line_is_explained_in_czech(line, complaint):
    result = invoke(*CZECH, *line.split())
    assert result.exit_code == 2
    assert complaint in result.stderr


def test_click_still_uses_the_message_ids_that_we_translate():
    modules = ("core", "decorators", "exceptions", "formatting", "parser", "types")
    source = "".join(inspect.getsource(import_module(f"click.{name}")) for name in modules)
    unused = [text for text in CLICK_TEXTS if json.dumps(text) not in source]
    assert [text for text in unused if not text.startswith("No such ")] == []  # reworded after click 8.2


def test_check_counts_in_czech(tmp_path):
    station = tmp_path / "station.toml"
    station.write_text(
        'format = 1\nname = "Ves"\n[vnpn]\nradio = "none"\n[[vnpn.throat]]\nid = "T"\nplaces = ["X"]\n'
        'siren = false\n[[crossing]]\nid = "P"\ntype = "new"\ntracks = 2\nbarriers = true\n'
    )
    heading, _, crossing, warning = in_czech("check", station).stdout.splitlines()
    assert heading.startswith("Ves: v pořádku, ")
    assert crossing == "  PZS (P): new, 2 koleje, se závorami"
    assert warning.startswith("  varování: Zhlaví T nemá sirénu")


def test_simulate_traces_in_czech_and_keeps_the_words_that_scripts_read(tmp_path):
    good, bad = tmp_path / "good.scenario", tmp_path / "bad.scenario"
    good.write_text("axle L forward\nshow\n")
    bad.write_text("expect vnpn.alarm on\n")
    result = in_czech("simulate", "vnpn-box", good, bad, "--trace")
    assert "L.message  Nedovolené projetí návěstidla L.\n" in result.stdout
    assert result.stdout.endswith(invoke("simulate", "vnpn-box", good).stdout)
    assert result.stderr == f"FAILED {bad}:1: v čase 0s: prvek vnpn.alarm měl mít hodnotu on, ale má off.\n"


@pytest.mark.parametrize("form", ["text", "csv", "html"])
def test_the_locking_table_is_czech_in_both_languages(form):
    line = ("locking-table", "lhota", "--format", form)
    assert in_czech(*line).stdout_bytes == invoke(*line).stdout_bytes
    assert "Jízdní cesta" in invoke(*line).stdout


def test_run_says_ready_and_logs_in_czech_and_its_books_are_czech(tmp_path):
    (tmp_path / DATABASE_NAME).write_text("This is no database. " * 20)
    assert "Archiv nelze použít: soubor není databáze." in in_czech("journal", "--data", tmp_path).stderr
    with running("run", "vnpn-box", "--no-web", "--data", tmp_path, *CZECH) as process:
        assert process.ready_line == "Skříňka VNPN: připraveno (ready)\n"
        assert process.stderr.readline().startswith("Poškozená databáze byla odložena")
    assert '<html lang="cs">' in invoke(*CZECH, "books", "--data", tmp_path).stdout


def test_a_busy_port_is_explained_in_czech(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        result = in_czech("run", "vnpn-box", "--data", tmp_path, "--port", busy.getsockname()[1])
    assert (result.exit_code, "Tento port je již obsazen." in result.stderr) == (3, True)


def test_the_systems_reason_is_translated_too(tmp_path):
    (tmp_path / "file").touch()
    line = ("run", "vnpn-box", "--data", tmp_path / "file" / "data")
    assert "Nelze použít jako datovou složku: část cesty není složka." in in_czech(*line).stderr
    assert "It cannot be used as the data folder: Not a directory." in invoke(*line).stderr


def test_a_log_line_translates_its_arguments():
    """In a process of its own, since pytest takes over the log."""
    program = """
import logging
from panel.cli.libraries import libraries_translated
from panel.i18n.language import translator
from state_machines.texts import say
from wiring.errors import BadInputError
with libraries_translated(translator("cs")):
    error = BadInputError("x", say("It is a file."), say("Split it."))
    logging.getLogger("panel").warning("%d %s %s", 1, say("The panel started."), error)
"""
    logged = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    assert logged == "1 Panel spuštěn. x: Je to soubor. Rozdělte jej.\n"
