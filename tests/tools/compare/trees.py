"""The command line of one tree."""

import json
import subprocess
import sys
from contextlib import AbstractContextManager
from pathlib import Path


class Tree(AbstractContextManager):
    def __init__(self, folder):
        self.folder = folder
        self._player = subprocess.Popen(
            [sys.executable, Path(__file__).with_name("player.py")],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def __exit__(self, *_):
        self._player.terminate()
        self._player.communicate()

    def start(self, arguments):
        """Apart from `outcome`, so that both trees can work at once."""
        print(json.dumps([str(each) for each in arguments]), file=self._player.stdin, flush=True)

    def outcome(self):
        if not (line := self._player.stdout.readline()):
            sys.exit(f"The command of {self.folder} does not run; its error is above.")
        return json.loads(line)

    def output_of(self, *arguments):
        self.start(arguments)
        outcome = self.outcome()
        if outcome["status"]:
            sys.exit(f"relay-panel {' '.join(map(str, arguments))} fails in {self.folder}:\n{outcome['err']}")
        return outcome["out"]
