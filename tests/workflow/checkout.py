"""Fixtures that run Snakemake in a copy of the project."""

import os
import re
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest
import yaml

from oddnodes.experiments.pipeline.storage import read_table
from tests.workflow.launcher import Launched

ROOT = Path(__file__).parents[2]
SWEEP = {
    "replications": 2,
    "design": {"n": 90, "p": 0.4, "q": 0.05, "outliers": 3, "strength": 0.6},
    "grid": {"missing_rate": [0.0, 0.2]},
    "methods": ["degree", "exact"],
    "plot": {"x": "missing_rate", "y": "power"},
}

# The two designs differ in their masks alone, so they share their graphs.
WHOLE_RUN = {"simulate": 1, "mask": 2, "fit": 4, "score": 2, "aggregate": 1, "draw": 1}


class Checkout:
    """A copy of the project whose code and config a test may edit."""

    def __init__(self, folder):
        self.folder, self.forks_jobs = folder, True
        paths = [str(Path(sys.executable).parent), os.environ["PATH"]]
        self.environment = os.environ | {
            "PYTHONPATH": str(folder / "src"),
            "PATH": os.pathsep.join(paths),
            "ODDNODES_DATA": str(folder / "my data"),
            # So that the school's fallback on pip finds nothing.
            "PIP_NO_INDEX": "1",
            "ODDNODES_BRIEF": "",
        }

    @classmethod
    def create(cls, folder):
        """The library is shared until it is edited, since a copy must be compiled again."""
        for name in ("workflow", "config", "profiles"):
            shutil.copytree(ROOT / name, folder / name)
        for name in ("Snakefile", "environment.yml", "requirements.txt"):
            shutil.copy2(ROOT / name, folder)
        checkout = cls(folder)
        checkout.sweep()
        return checkout

    def configure(self, **config):
        config = {"style": {"dpi": 40}, "batch": 2} | config
        (self.folder / "test.yaml").write_text(yaml.safe_dump(config, sort_keys=False))

    def sweep(self, style=None, **changes):
        style = style or {"dpi": 40, "formats": []}
        self.configure(only=["tiny"], sweeps={"tiny": SWEEP | changes}, style=style)

    def append(self, file, text):
        if file.startswith("src/") and not (self.folder / "src").exists():
            shutil.copytree(ROOT / "src", self.folder / "src")
        with (self.folder / file).open("a") as source:
            source.write(text)

    def start(self, *arguments, config=True):
        arguments = [*arguments, *["--configfile", "test.yaml"] * config]
        return Launched(arguments, self.folder, self.environment, self.forks_jobs)

    def run(self, *arguments, fails=False, config=True):
        process = self.start(*arguments, config=config)
        output = process.output()
        assert bool(process.status) == fails, output
        return output

    def jobs(self, *arguments):
        """How many jobs each rule ran, targets aside."""
        output = self.run(*arguments)
        rules = re.findall(r"^ *(?:local)?(?:rule|checkpoint) (\w+):", output, re.M)
        return Counter(rule for rule in rules if rule != "all")

    def table(self, name):
        return read_table(self.folder / "results" / f"{name}.csv")

    def results(self, sweep="tiny"):
        """The sweep's two tables as text, timings aside."""
        fits = self.table(f"{sweep}/fits").drop(columns="seconds")
        return fits.to_csv(), self.table(f"{sweep}/summary").query("metric != 'seconds'").to_csv()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Any test that runs Snakemake is slow."""
    for item in items:
        if {"fresh", "reference"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


def files_in(folder):
    """When each file under a folder was last written."""
    return {file: file.stat().st_mtime_ns for file in folder.rglob("*") if file.is_file()}


@pytest.fixture
def fresh(tmp_path):
    return Checkout.create(tmp_path / "fresh")


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """Its jobs start as a user's do, and other runs' tables are compared with its own."""
    checkout = Checkout.create(tmp_path_factory.mktemp("reference"))
    checkout.forks_jobs = False
    assert checkout.jobs("--cores", "1") == WHOLE_RUN
    return checkout


@pytest.fixture
def finished(reference, tmp_path):
    """A checkout in which the tiny sweep has been run."""
    return Checkout(shutil.copytree(reference.folder, tmp_path / "finished"))
