"""A desk served on loopback from this process, and a plain client for its socket."""

import json
import threading
from contextlib import closing, contextmanager
from types import SimpleNamespace

from websockets.sync.client import connect

from panel.live.runtime import Runtime
from panel.station.builder import build_station
from panel.station.file import StationFile
from panel.station.loading import load_station
from panel.web.guard import Guard
from panel.web.listener import Listener, serving
from panel.web.served_desk import ServedDesk
from panel.web.server import desk_app
from panel.web.viewer import Viewer
from tests.support.command import PATIENCE


@contextmanager
def served(source="trainer", viewer=None, wired=(), port=0):
    """Yields `url`, `port`, `runtime`, `desk` and `value(element)`."""
    station_file = source if isinstance(source, StationFile) else load_station(source)
    runtime = Runtime(build_station(station_file), wired=wired)
    desk = ServedDesk(runtime, station_file)
    runtime.power_up({}, {})
    core = threading.Thread(target=runtime.run, daemon=True)
    core.start()

    def value(element):
        return runtime.call(lambda station: station[element]).result(PATIENCE)

    try:
        with (
            closing(Listener("127.0.0.1", port)) as listener,
            serving(Guard(desk_app(desk, viewer or Viewer()), listener), listener, runtime.fail),
        ):
            yield SimpleNamespace(
                url=listener.url, port=listener.port, runtime=runtime, desk=desk, value=value
            )
    finally:
        runtime.stop()
        core.join(PATIENCE)


class Client:
    def __init__(self, socket):
        self.socket = socket
        self.values = {}
        self.journal = []
        self.description = self.next("desk")
        self.next("state")

    def send(self, **message):
        self.socket.send(json.dumps(message))

    def steps(self, *lines):
        self.send(type="steps", steps=lines)

    def next(self, wanted):
        while True:
            message = json.loads(self.socket.recv(PATIENCE))
            if message["type"] == "state":
                self.values |= message["values"]
                self.journal += message["journal"]
                self.send(type="beat")
            if message["type"] == wanted:
                return message

    def sees(self, element, value):
        while self.values[element] != value:
            self.next("state")

    def refusal(self, *lines):
        self.steps(*lines)
        return self.next("refused")["text"]


def socket_to(url, query="", **options):
    return connect(f"{url.replace('http', 'ws', 1)}socket{query}", proxy=None, max_size=None, **options)


@contextmanager
def client_of(url, query="", **options):
    with socket_to(url, query, **options) as socket:
        yield Client(socket)
