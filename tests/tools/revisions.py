"""Another git revision of this project, in a temporary folder."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[2]
RELEASED = "25f849e25b878ef644fdb884ed37e3b11df5eb97"


@contextmanager
def checked_out(revision):
    """An archive and not a worktree, so that an interrupted run leaves nothing in the repository."""
    archive = subprocess.run(["git", "archive", "--end-of-options", revision], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(
            f"git cannot give the revision '{revision}': {archive.stderr.decode().strip()}\n"
            "Name a commit, tag or branch. In a shallow clone, run `git fetch --unshallow` first."
        )
    with TemporaryDirectory(prefix="relay-panel-revision-") as scratch:
        subprocess.run(["tar", "-x", "-C", scratch], input=archive.stdout, check=True)
        yield Path(scratch).resolve()
