"""The one place where users' files become text, however their editor saved them."""

import codecs
import unicodedata
from pathlib import Path

from state_machines.texts import Text, say
from wiring.errors import BadInputError, suggest
from wiring.system_words import system_words

MIB = 1024 * 1024
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAVE_AGAIN = say("Save it as plain text in UTF-8.")
# All that Czech, Slovak or German text holds outside ASCII. Anything else betrays another code page.
_WINDOWS_1250 = frozenset("áäčďéěíĺľňóôöŕřšťúůüýžßÁÄČĎÉĚÍĹĽŇÓÔÖŔŘŠŤÚŮÜÝŽ„“”‚‘’–—…×°§€•·±µ\xa0")


def read_text(path: Path, size_limit: int) -> str:
    """Returns composed Unicode with `\\n` line ends and no byte-order mark."""
    try:
        with path.open("rb") as file:
            data = file.read(size_limit + 1)
    except FileNotFoundError:
        raise BadInputError(str(path), say("There is no such file."), _nearest_file(path)) from None
    except OSError as error:
        raise BadInputError(
            str(path),
            say("It cannot be read: {reason}.", reason=system_words(error.strerror)),
            say("Name a file that you may read."),
        ) from None
    if len(data) > size_limit:
        raise BadInputError(
            str(path),
            say("It is larger than the limit of {limit} MiB.", limit=size_limit // MIB),
            say("Split or shorten it."),
        )
    text = _decode(data, str(path)).replace("\ufeff", "").removesuffix("\x1a")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def _decode(data: bytes, place: str) -> str:
    encoding = _declared_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise BadInputError(
                place,
                say("It is not valid {encoding} at byte {start}.", encoding=encoding, start=error.start),
                _SAVE_AGAIN,
            ) from None
        text = _decode_windows_1250(data, place)
    if "\0" in text:
        raise BadInputError(place, say("It is not a text file."), _SAVE_AGAIN)
    return text


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Our files are mostly ASCII, so in unmarked UTF-16 most of every other byte are zero.
    if len(data) >= 4 and len(data) % 2 == 0:
        even, odd = data[:40:2], data[1:40:2]
        for encoding, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
            if 0 not in low and 2 * high.count(0) > len(high):
                return encoding
    return None


def _decode_windows_1250(data: bytes, place: str) -> str:
    text = data.decode("cp1250", errors="replace")
    if "\0" not in text:
        for number, line in enumerate(text.split("\n"), 1):
            if not line.isascii() and any(not c.isascii() and c not in _WINDOWS_1250 for c in line):
                raise BadInputError(
                    f"{place}:{number}", say("It is neither UTF-8 nor Czech Windows-1250."), _SAVE_AGAIN
                )
    return text


def _nearest_file(path: Path) -> Text:
    try:
        neighbours = [entry.name for entry in path.parent.iterdir()]
    except OSError:
        neighbours = []
    return suggest(path.name, neighbours, say("Check its name and folder."))
