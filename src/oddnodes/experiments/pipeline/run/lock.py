"""One run at a time in a folder. Unlike Snakemake's own lock, this one dies with its run."""

import fcntl
import os
from pathlib import Path


def hold_until_exit(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(os.open(path, os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise SystemExit("Another run is at work in this folder; wait for it to end.") from None
    except OSError:
        # Some cluster file systems have no locks. Files are written atomically all the same.
        return
