"""A result folder survives a kill at any moment, and two runs at once."""

import hashlib
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from oddnodes.analysis.folder import check_folder, write_folder

NAMES = ["nodes.csv", "report.html"]
# Dies, with no chance to tidy up, just before its n-th rename.
KILLED_RUN = """
import os, sys
from pathlib import Path
from oddnodes.analysis.folder import write_folder

renames, replace = [], Path.replace
def dying(source, target):
    renames.extend([source] * (source != target))
    return os._exit(9) if len(renames) == int(sys.argv[2]) else replace(source, target)
Path.replace = dying
names = "nodes.csv", "links.csv", "report.html"
writers = dict.fromkeys(names, lambda path: path.write_text("new"))
write_folder(Path(sys.argv[1]), writers, {}, [])
"""


def write(folder, text):
    write_folder(folder, dict.fromkeys(NAMES, lambda path: path.write_text(text)), {}, [])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("rename", range(1, 8))
def test_after_a_kill_between_two_renames_the_earlier_results_are_whole(tmp_path, rename):
    write(tmp_path, "earlier")
    (tmp_path / ".partial-1-notes.txt").write_text("not ours")
    before = contents(tmp_path)
    assert subprocess.run([sys.executable, "-c", KILLED_RUN, tmp_path, str(rename)]).returncode == 9
    assert contents(tmp_path) != before
    check_folder(tmp_path, NAMES, [])
    assert contents(tmp_path) == before


def test_stale_partial_files_are_removed(tmp_path):
    (tmp_path / ".partial-77-nodes.csv").write_text("half a ta")
    (tmp_path / ".partial-77-fit.json").write_text('{"format": "oddn')
    write(tmp_path, "new")
    assert set(contents(tmp_path)) == {*NAMES, "fit.json"}


def test_runs_at_once_leave_the_whole_of_one(tmp_path):
    with ThreadPoolExecutor(8) as runs:
        list(runs.map(lambda run: write(tmp_path / "out", str(run) * 50_000), range(24)))
    files = contents(tmp_path / "out")
    hashes = json.loads(files.pop("fit.json"))["outputs"]
    assert hashes == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    assert len(set(files.values())) == 1
