"""Stands between the panels and the broker, and spoils the messages that the broker hands out."""

import asyncio
import threading
from contextlib import closing, suppress

_PUBLISH, _PUBACK, _RETAIN = 0x30, 0x40, 0x01


class Proxy:
    def __init__(self, broker_port, spoil):
        """`spoil(payload)` yields what is to arrive in its place, each with its delay."""
        self._broker_port, self._spoil = broker_port, spoil
        self._is_ready = threading.Event()
        self._panels = set()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()), daemon=True)

    def __enter__(self):
        self._thread.start()
        self._is_ready.wait()
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._stop.set)
        self._thread.join()

    async def _serve(self):
        self._loop, self._stop = asyncio.get_running_loop(), asyncio.Event()
        with closing(await asyncio.start_server(self._join, "127.0.0.1", 0)) as server:
            self.url = f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"
            self._is_ready.set()
            await self._stop.wait()

    async def _join(self, from_panel, to_panel):
        with closing(to_panel), suppress(OSError, EOFError, asyncio.CancelledError):
            from_broker, to_broker = await asyncio.open_connection("127.0.0.1", self._broker_port)
            upward = asyncio.create_task(_copy(from_panel, to_broker))
            try:
                while not (to_panel.is_closing() or to_broker.is_closing()):
                    self._hand_on(*await _packet(from_broker), to_panel, to_broker)
            finally:
                upward.cancel()
                self._panels.discard(to_panel)

    def _hand_on(self, first, body, to_panel, to_broker):
        """A message is acknowledged here, and goes on at QoS 0, so that it can come any number of times."""
        if first & 0xF0 != _PUBLISH:
            to_panel.write(_framed(first, body))
            return
        self._panels.add(to_panel)
        end = 2 + int.from_bytes(body[:2])
        to_broker.write(_framed(_PUBACK, body[end : end + 2]))
        for delay, payload in self._spoil(body[end + 2 :]):
            packet = _framed(_PUBLISH | first & _RETAIN, body[:end] + payload)
            if delay:
                self._loop.call_later(delay, self._send_late, packet)
            else:
                to_panel.write(packet)

    def _send_late(self, packet):
        """To whoever is connected by then, so that it meets restarted panels too."""
        for to_panel in self._panels:
            if not to_panel.is_closing():
                to_panel.write(packet)


async def _copy(reader, writer):
    """By whole packets, because our own acknowledgements go in between."""
    with closing(writer), suppress(OSError, EOFError):
        while not writer.is_closing():
            writer.write(_framed(*await _packet(reader)))


async def _packet(reader):
    (first,), length, shift = await reader.readexactly(1), 0, 0
    while True:
        (byte,) = await reader.readexactly(1)
        length, shift = length | (byte & 0x7F) << shift, shift + 7
        if byte < 0x80:
            return first, await reader.readexactly(length)


def _framed(first, body):
    header, length = [first], len(body)
    while length > 0x7F:
        header.append(length & 0x7F | 0x80)
        length >>= 7
    return bytes([*header, length]) + body
