"""The operating system and SQLite give their reasons in English. These are the ones that users meet."""

import re

from state_machines.texts import Text, joined, say

_REASONS: dict[str, Text] = {
    str(reason): reason
    for reason in (
        say("Permission denied"),
        say("Operation not permitted"),
        say("No such file or directory"),
        say("Not a directory"),
        say("Is a directory"),
        say("File exists"),
        say("File name too long"),
        say("Read-only file system"),
        say("No space left on device"),
        say("Disk quota exceeded"),
        say("Input/output error"),
        say("database is locked"),
        say("database or disk is full"),
        say("database disk image is malformed"),
        say("file is not a database"),
        say("unable to open database file"),
        say("attempt to write a readonly database"),
        say("disk I/O error"),
    )
}
_REASON = re.compile(f"({'|'.join(_REASONS)})")


def system_words(reason: object) -> Text:
    """An error or its `strerror`, in which a reason that we know is translated and the rest stays."""
    return joined((_REASONS.get(part, part) for part in _REASON.split(str(reason))), "")
