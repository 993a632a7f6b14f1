"""The wheel holds all that the command needs, and needs nothing of the workflow."""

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


@pytest.mark.slow
def test_the_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "unpacked")
    assert (tmp_path / "unpacked/oddnodes/py.typed").exists()
    assert "oddnodes = oddnodes.cli:main" in next(tmp_path.rglob("entry_points.txt")).read_text()

    edges = "".join(f"{i} {j}\n" for i in range(9) for j in range(i))
    waiting = "Compiling, which only a first run has to wait for...\n"
    for source, message in (("--example", waiting), ("-", "")):
        command = [sys.executable, "-c", RUN, "detect", source, "--out", "out"]
        run = subprocess.run(command, cwd=tmp_path, input=edges, capture_output=True, text=True)
        assert run.returncode == 0
        assert run.stderr in (message, waiting)
    assert "9 nodes, 36 edges" in run.stdout
    assert "function showTable" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
