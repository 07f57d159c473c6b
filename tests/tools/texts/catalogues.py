"""The Czech catalogues as they should be, given the marked texts and the translations that exist."""

from io import BytesIO
from string import Formatter

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from panel.i18n.language import LOCALE
from state_machines.texts import CASES
from tests.tools.texts.marks import marked_texts

FOLDER = LOCALE / "cs" / "LC_MESSAGES"


class _UndatedCatalog(Catalog):
    """With no dates or versions in its header, the same texts always give the same bytes."""

    @property
    def mime_headers(self):
        kept = ("Language", "Plural-Forms", "Content-Type")
        return [(name, value) for name, value in super().mime_headers if name in kept]


def refreshed_catalogues(marked=None, folder=FOLDER):
    """A text that is new to an area takes the Czech that any other area has for it."""
    own = {path.stem: _translations(path) for path in sorted(folder.glob("*.po"))}
    anywhere = {message: czech for each in own.values() for message, czech in each.items()}
    catalogues = {}
    for area, messages in (marked or marked_texts()).items():
        known = anywhere | own.get(area, {})
        catalogue = _UndatedCatalog("cs", header_comment="# Run `make texts` after any change.", fuzzy=False)
        for message, files in messages.items():
            catalogue.add(message, known.get(message), [(file, None) for file in files]).flags.clear()
        catalogues[area] = catalogue
    return catalogues


def files_of(area, catalogue, folder=FOLDER):
    source, compiled = BytesIO(), BytesIO()
    write_po(source, catalogue, width=110)
    write_mo(compiled, catalogue)
    return {folder / f"{area}.po": source.getvalue(), folder / f"{area}.mo": compiled.getvalue()}


def complaints(catalogues):
    first_seen = {}
    for area, catalogue in catalogues.items():
        for message in (each for each in catalogue if each.id):
            forms = _forms(message.string)
            if not all(forms):
                yield f"{area}.po: no Czech for {message.id!r}"
            elif not all(_has_same_blanks(message.id, czech) for czech in forms):
                yield f"{area}.po: the Czech has other blanks than {message.id!r}"
            elif (first := first_seen.setdefault(_forms(message.id)[0], (area, forms)))[1] != forms:
                yield f"{area}.po: {first[0]}.po has other Czech for {message.id!r}"


def _translations(path):
    with path.open("rb") as file:
        return {each.id: each.string for each in read_po(file) if each.id and any(_forms(each.string))}


def _forms(text):
    return tuple(text) if isinstance(text, tuple | list) else (text,)


def _has_same_blanks(english, czech):
    """One of a plural's forms may say its count in a word."""
    spare = {("count", "")} if isinstance(english, tuple) else set()
    return _blanks(_forms(english)[-1]) | spare == _blanks(czech) | spare


def _blanks(text):
    """A grammatical case is the translation's own choice."""
    try:
        blanks = [(name, style) for _, name, style, _ in Formatter().parse(text) if name]
        return {(name, "" if style in CASES else style) for name, style in blanks if name.isidentifier()}
    except ValueError:
        return {("a lone brace", "")}
