"""A real Mosquitto of our own, on a free port of loopback."""

import os
import pwd
import shutil
import socket
import subprocess
from contextlib import suppress

from tests.support.command import eventually


def program(name):
    path = shutil.which(name, path=f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin")
    if not path:
        import pytest

        pytest.skip(f"This test needs {name}. On Debian: sudo apt install mosquitto openssl")
    return path


def reserved_port():
    """A socket that keeps others from being given its port, and lets a server of ours listen there."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


class Mosquitto:
    def __init__(self, folder, *settings):
        self._holder = reserved_port()
        self.port = self._holder.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._file, self._process = folder / f"mosquitto-{self.port}.conf", None
        self.configure(*settings)

    def configure(self, *settings):
        # Started by root, it would become a user who may not read the test's folder.
        lines = [f"user {pwd.getpwuid(os.getuid()).pw_name}", f"listener {self.port} 127.0.0.1"]
        self._file.write_text("\n".join([*lines, *(settings or ["allow_anonymous true"]), ""]))

    def start(self):
        self._process = subprocess.Popen([program("mosquitto"), "-c", self._file], stderr=subprocess.DEVNULL)
        eventually(self._listens, "the broker")

    def kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    def _listens(self):
        assert self._process.poll() is None, f"Mosquitto refused {self._file}"
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True
        return False

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self._holder.close()
