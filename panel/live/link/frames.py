"""One MQTT message: a letter, and what shows whether it is fresh and whole."""

import json
import re
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple
from zlib import crc32

from pydantic import ConfigDict, Field, TypeAdapter

from panel.office.line.letters import VERSION, Letter

SIZE_LIMIT = 32_768  # bytes
MOST_HEARD = 16
_CHECKSUM = re.compile(rb',"crc":"([0-9a-f]{8})"\}\Z')
_Connection = Annotated[str, Field(pattern="^[0-9a-f]{16}$")]
_Number = Annotated[int, Field(ge=0, lt=2**53)]


@dataclass(frozen=True)
class Frame:
    version: int
    connection: _Connection  # new whenever the writer connects to the broker
    sequence: _Number = 0
    session: _Number = 0  # the sequence number with which the writer last began to look for a partner
    hears: Annotated[dict[_Connection, _Number], Field(max_length=MOST_HEARD)] = field(default_factory=dict)
    to: Annotated[str, Field(max_length=40)] = ""  # the token of its partner
    letter: Letter | None = None  # a last will has none

    __pydantic_config__ = ConfigDict(allow_inf_nan=False)

    @property
    def token(self) -> str:
        return f"{self.connection}.{self.session}"


class OtherVersion(NamedTuple):
    version: int


_FRAME = TypeAdapter(Frame)


def last_will(connection: str) -> bytes:
    return encoded(Frame(VERSION, connection))


def encoded(frame: Frame) -> bytes:
    body = _FRAME.dump_json(frame, exclude_defaults=True).removesuffix(b"}")
    return b'%b,"crc":"%08x"}' % (body, crc32(body))


def decoded(payload: bytes) -> Frame | OtherVersion | None:
    """None if it is garbled or malformed."""
    if len(payload) > SIZE_LIMIT:
        return None
    checksum = _CHECKSUM.search(payload[-20:])
    if checksum and int(checksum[1], 16) != crc32(payload[: -len(checksum[0])]):
        return None
    try:
        version = json.loads(payload)["version"]
        if type(version) is not int or not 0 <= version < 10**6:
            return None
        if version != VERSION:
            return OtherVersion(version)
        return _FRAME.validate_json(payload) if checksum else None
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
