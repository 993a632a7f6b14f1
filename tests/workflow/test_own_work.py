"""A researcher's own methods and graphs, in a folder of their own."""

import errno
import re
import shutil
import subprocess

import pytest

from oddnodes.experiments.pipeline.fingerprints import fingerprint
from oddnodes.experiments.pipeline.folders import Folders
from oddnodes.experiments.pipeline.run import Run
from tests.workflow.checkout import ROOT, SWEEP, Checkout, files_in

pytestmark = pytest.mark.slow
AFTERWARDS = {"score": 1, "aggregate": 1}
FILES = {
    "mine/function.py": "from helper import SIGN\n"
    "def score(network): return SIGN * network.degrees\n",
    "mine/helper.py": "SIGN = 1\n",
    "mine/public.py": "from oddnodes import GSBM\n"
    "def score(network): return GSBM().fit(network).scores_\n",
    "mine/dotted.py": "import oddnodes as on\n"
    "def score(network): return on.GSBM().fit(network).scores_\n",
    "mine/script.py": "import shutil, sys\nshutil.copy('mine/flags.csv', sys.argv[1])\n",
    "mine/flags.csv": "node,outlier\n0,1\n",
    "mine/graphs.py": "import networkx as nx\ndef draw(rng, size):\n"
    "    return {'network': nx.wheel_graph(size), 'outliers': [0]}\n",
}
METHODS = {
    "function": {"python": "mine/function.py:score"},
    "public": {"python": "mine.public:score"},
    "dotted": {"python": "mine/dotted.py:score"},
    "named": {"python": "oddnodes:GSBM"},
    "script": {"command": "python mine/script.py {out}", "depends": ["mine/flags.csv"]},
}


def configure(checkout, methods=METHODS, **changes):
    design = {"model": "mine/graphs.py:draw", "size": 40, "missing_pattern": "edge"}
    sweep = {"replications": 2, "design": design, "methods": [*methods, "degree"]} | changes
    checkout.configure(only=["own"], methods=methods, sweeps={"own": sweep})


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    checkout = Checkout.create(tmp_path_factory.mktemp("own"))
    (checkout.folder / "mine").mkdir()
    for name, text in FILES.items():
        (checkout.folder / name).write_text(text)
    configure(checkout)
    checkout.run()
    return checkout


@pytest.fixture
def own(first_run, tmp_path):
    return Checkout(shutil.copytree(first_run.folder, tmp_path / "own"))


def test_own_methods_are_scored_on_own_graphs(first_run):
    means = first_run.table("own/summary").pivot(index="method", columns="metric", values="mean")
    assert means.loc["function", "auc"] == means.loc["Degree threshold", "power"] == 1
    assert means.loc["script", "detected"] == 1
    assert means.loc["script"].isna()["auc"]
    assert means.loc["function"].isna()["power"]


@pytest.mark.parametrize(
    ("file", "text", "refitted"),
    [
        ("mine/function.py", "CHANGED = 1\n", "function"),
        ("mine/helper.py", "SIGN = -1\n", "function"),
        ("mine/script.py", "CHANGED = 1\n", "script"),
        ("mine/flags.csv", "1,1\n", "script"),
        ("src/oddnodes/decomposition/estimator.py", "CHANGED = 1\n", "dotted named public"),
    ],
)
def test_a_change_refits_the_method_that_uses_it_and_nothing_else(own, file, text, refitted):
    own.append(file, text)
    output = own.run("-n")
    assert sorted(re.findall(r"output: results/fits/.*/(\w+)/0-1", output)) == refitted.split()
    assert set(re.findall(r"rule (\w+):", output)) == {"fit", *AFTERWARDS, "all"}


def test_a_comment_an_unused_file_or_a_label_refits_nothing(own):
    own.append("mine/helper.py", '# A comment.\n"""And a text."""\n')
    own.append("mine/unused.py", "CHANGED = 1\n")
    configure(own, METHODS | {"function": METHODS["function"] | {"label": "New"}})
    assert own.jobs("-n") == {"aggregate": 1}


@pytest.mark.parametrize("file", ["mine/graphs.py", "src/oddnodes/io/objects.py"])
def test_a_changed_generator_or_its_reader_draws_its_graphs_again(own, file):
    own.append(file, "CHANGED = 1\n")
    assert own.jobs("-n") == {"simulate": 1, "mask": 1, "fit": 6, **AFTERWARDS}


@pytest.mark.parametrize(
    ("code", "reached"),
    [
        ("import json", "package/deep.py"),
        ("def late():\n    import package.deep", "package/deep.py"),
        ("from package import shallow", "package/deep.py"),
        ("import package.deep", "package/__init__.py"),
    ],
)
def test_a_fingerprint_follows_every_form_of_import(tmp_path, code, reached):
    def of(folder, change):
        files = {"main.py": code, "package/shallow.py": "from .deep import A"}
        files |= {"package/deep.py": "A = 1\n", "package/__init__.py": ""}
        (tmp_path / folder / "package").mkdir(parents=True)
        for name, text in files.items():
            (tmp_path / folder / name).write_text(text + change * (name == reached))
        return fingerprint(f"{tmp_path / folder}/main.py:f")

    assert (of("before", "") != of("after", "B = 2")) == ("package" in code)


def test_a_failing_method_stops_the_run_with_its_name_cause_and_log(own):
    own.append("mine/function.py", "def score(network): return [1, 2]\n")
    output = own.run(fails=True)
    assert "The method function failed: ValueError: scores has the shape (2,)" in output
    assert "Traceback" in (own.folder / re.search(r"Its log is (.*)", output)[1]).read_text()


@pytest.fixture
def example(tmp_path):
    """examples/own-method/, outside the clone."""
    return Checkout(shutil.copytree(ROOT / "examples/own-method", tmp_path / "example"))


def test_the_example_gives_a_paired_figure(example):
    example.configure(sweeps={"mine": {"replications": 2}})
    arguments = ["-s", str(ROOT / "Snakefile"), "--configfile", "config.yaml", "test.yaml"]
    example.run(*arguments, config=False)
    assert (example.folder / "figures/paired.pdf").exists()
    fits = example.table("mine/fits").pivot_table("auc", ["strength", "replicate"], "method")
    expected = fits.sub(fits.pop("MCGD (the paper)"), axis=0).groupby("strength").mean().stack()
    ours = example.table("mine/differences").query("metric == 'auc'")
    assert len(ours) == 3 * 3
    assert ours.set_index(["strength", "method"])["mean"].to_dict() == pytest.approx(
        expected.to_dict(), abs=1e-5
    )


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_example_runs_an_r_script(example):
    example.configure(sweeps={"with_r": {"replications": 2, "grid": {"strength": [2]}}})
    arguments = ["-s", str(ROOT / "Snakefile"), "--configfile", "config.yaml", "with-r.yaml"]
    example.run(*arguments, "test.yaml", config=False)
    assert (example.table("with_r/fits")["auc"] > 0.9).tolist() == [True] * 4


MODULE = """
configfile: "test.yaml"
module oddnodes:
    snakefile: "{clone}/Snakefile"
    config: config
use rule * from oddnodes as odd_*
rule mine:
    input: rules.odd_all.input
    output: "mine.txt"
    default_target: True
    script: "mine.py"
"""


@pytest.mark.parametrize("way", ["snakefile", "directory", "module"])
def test_another_folder_finds_the_committed_tables_and_leaves_the_clone(fresh, tmp_path, way):
    shutil.copytree(ROOT / "results/peers", fresh.folder / "results/peers")
    before, mine = files_in(fresh.folder), Checkout(tmp_path / "mine")
    mine.folder.mkdir()
    sweep = SWEEP | {"grid": {}, "methods": ["degree"], "plot": []}
    real = {"task": "stability", "networks": ["lesmis"], "replications": 1, "methods": ["degree"]}
    mine.configure(only=["tiny", "real"], sweeps={"tiny": sweep, "real": real})
    figure = "figures/paper/figure3.png"
    if way == "snakefile":
        mine.run("all", figure, "--snakefile", str(fresh.folder / "Snakefile"))
    elif way == "directory":
        config = ["--configfile", str(mine.folder / "test.yaml")]
        fresh.run("all", figure, "--directory", str(mine.folder), *config, config=False)
    else:
        mine.append("Snakefile", MODULE.format(clone=fresh.folder))
        mine.append("mine.py", "open('mine.txt', 'w').close()")
        mine.run("mine", figure, "--cores", "1", config=False)
    assert len(mine.table("tiny/fits")) == 2
    assert len(mine.table("real/fits")) == 1
    assert (mine.folder / figure).exists()
    assert files_in(fresh.folder) == before


def test_a_subfolder_leaves_nothing_for_git_to_see(fresh):
    def git(*arguments):
        return subprocess.check_output(["git", *arguments], cwd=fresh.folder, text=True)

    shutil.copy(ROOT / ".gitignore", fresh.folder)
    fresh.sweep(grid={"missing_rate": [0.2]}, methods=["degree"])
    fresh.append("test.yaml", "subfolder: mine\n")
    git("init", "-q")
    before = git("status", "--short", "--untracked-files=all")
    fresh.run()
    assert len(fresh.table("mine/tiny/fits")) == 2
    assert git("status", "--short", "--untracked-files=all") == before


def test_a_users_limit_on_the_rate_of_jobs_is_kept(fresh):
    fresh.sweep(grid={}, methods=["degree"], plot=[])
    assert "Job rate limit reached" in fresh.run("--max-jobs-per-timespan", "2/1s")


def test_a_file_system_without_locks_is_left_no_marker_that_would_block_others(
    tmp_path, monkeypatch
):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fcntl.flock", unsupported)
    monkeypatch.setattr("atexit.register", lambda function: None)
    monkeypatch.setattr("os._exit", lambda status: pytest.fail("the second run was refused"))
    killed, second = (Run(None, {}, Folders(tmp_path)) for _ in range(2))
    assert killed._lock_folder()
    assert second._lock_folder()
