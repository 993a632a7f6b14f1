"""The wheel holds all that the command needs, and needs nothing of the workflow."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RUN = """
import sys
sys.modules.update(dict.fromkeys("snakemake matplotlib filelock requests yaml jsonschema".split()))
sys.path.insert(0, "unpacked")
import oddnodes.cli
assert "unpacked" in oddnodes.cli.__file__
sys.exit(oddnodes.cli.main())
"""


def source_files(folder):
    paths = (folder / "oddnodes").rglob("*")
    return {path.relative_to(folder) for path in paths if path.suffix in (".py", ".js", ".css")}


@pytest.mark.slow
def test_the_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "unpacked")
    assert (tmp_path / "unpacked/oddnodes/py.typed").exists()
    assert source_files(tmp_path / "unpacked") >= source_files(ROOT / "src")
    assert "oddnodes = oddnodes.cli:main" in next(tmp_path.rglob("entry_points.txt")).read_text()

    edges = "".join(f"{i} {j}\n" for i in range(9) for j in range(i))
    waiting = "Compiling, which only a first run has to wait for...\n"
    # The paper's method has little to compile. The test has much, so it runs as plain Python.
    runs = (["--example", "--method", "gsbm"], "0", waiting), (["-"], "1", "")
    for arguments, no_jit, message in runs:
        run = subprocess.run(
            [sys.executable, "-c", RUN, "detect", *arguments, "--out", "out"],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_DISABLE_JIT": no_jit},
            input=edges,
            capture_output=True,
            text=True,
        )
        assert (run.returncode, run.stderr) == (0, message)
    assert "9 nodes, 36 edges" in run.stdout
    assert "function showTable" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
