"""The checked config, and helpers that all rules share."""

import atexit
import json
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from oddnodes.experiments.datasets.catalogue import MODULES
from oddnodes.experiments.pipeline import batches, costs
from oddnodes.experiments.pipeline.config import ConfigError, checked, unknown
from oddnodes.experiments.pipeline.lock import hold_until_exit
from oddnodes.experiments.pipeline.provenance import record_run
from oddnodes.experiments.pipeline.sources import fingerprint
from oddnodes.experiments.pipeline.sweeps import REAL_TASKS, checked_design, expand

CHECKOUT = Path(workflow.basedir)


@contextmanager
def config_errors():
    """A wrong config is the user's to mend: one line, no traceback."""
    try:
        yield
    except ConfigError as error:
        sys.exit(f"Error in {error}")


with config_errors():
    CONFIG = checked(config, CHECKOUT / "workflow" / "schemas" / "config.schema.yaml")
    SWEEPS = expand(CONFIG)
    checked_design("convergence.design", CONFIG["convergence"]["design"])

SEED = CONFIG["seed"]
DATASETS = CONFIG["datasets"]
RESULTS, FIGURES, LOGS = (
    Path(top, CONFIG.get("subfolder", "")).as_posix() for top in ("results", "figures", "logs")
)
ENVIRONMENT = str(CHECKOUT / "environment.yml")


wildcard_constraints:
    dataset="|".join(DATASETS),
    sweep="|".join(SWEEPS),
    problem="[0-9a-f]+",
    first=r"\d+",
    last=r"\d+",


def step(function, *also_runs, **settings):
    """A library call. As a rule's parameter, it reruns the rule when its code or settings change."""
    function = f"oddnodes.experiments.{function}"
    return {"function": function, "settings": settings, "code": fingerprint(function, *also_runs)}


def network_file(dataset):
    return f"{RESULTS}/networks/{dataset}.npz"


def status_file(dataset):
    return f"{RESULTS}/networks/{dataset}.json"


def source_of(dataset):
    """The keys that decide what is read; a new title or study must not read it again."""
    return {k: v for k, v in DATASETS[dataset].items() if k in ("path", "read", "group", "mirror")}


def users_files(wildcards):
    source = source_of(wildcards.dataset)
    named = [source.get("path"), *source.get("read", {}).values()]
    return [path for path in named if isinstance(path, str) and Path(path).is_file()]


def probe_step(wildcards):
    name, source = wildcards.dataset, source_of(wildcards.dataset)
    if "path" in source:
        return step("pipeline.own_data:probe", name=name, path=source["path"])
    return step("pipeline.data:probe", name=name, mirror=source.get("mirror"))


def network_step(wildcards):
    name, source = wildcards.dataset, source_of(wildcards.dataset)
    if "path" in source:
        return step("pipeline.own_data:build", name=name, source=source)
    return step("pipeline.data:build", MODULES[name], name=name)


def recorded_problems():
    files = [Path(status_file(dataset)) for dataset in DATASETS]
    problems = {file: json.loads(file.read_text())["problem"] for file in files if file.exists()}
    return {file: problem for file, problem in problems.items() if problem}


@cache
def retry_absent_data():
    """Forget last run's failures, so that a file that has arrived since is picked up."""
    if workflow.is_main_process and workflow.execution_settings and not workflow.dryrun:
        for file in recorded_problems():
            file.unlink()


def data_problem(dataset):
    """Empty if the data set can be had. For input functions: it waits for the checkpoint."""
    checkpoints.probe.get(dataset=dataset)
    return json.loads(Path(status_file(dataset)).read_text())["problem"]


def print_data_problems():
    for problem in sorted(recorded_problems().values()):
        print(problem, file=sys.stderr)


def start_run():
    hold_until_exit(Path(".snakemake", "oddnodes.lock"))
    record_run(CONFIG, CHECKOUT, Path(RESULTS, "runs"))
    # At exit, so that these are the last lines whether the run succeeds or fails.
    atexit.register(print_data_problems)


def batch_file(sweep, problem, first, last):
    return f"{RESULTS}/fits/batches/{sweep}/{problem}/{first}-{last}.csv"


def batch_files(wildcards):
    sweep = SWEEPS[wildcards.sweep]
    return [
        batch_file(wildcards.sweep, problem, batch[0], batch[-1])
        for problem in sweep.designs
        for batch in batches.split(sweep, problem)
    ]


def replicates_of(wildcards):
    return range(int(wildcards.first), int(wildcards.last) + 1)


def fit_inputs(wildcards):
    dataset = SWEEPS[wildcards.sweep].dataset
    return {"network": network_file(dataset)} if dataset else {}


def fit_group(wildcards):
    return "small_fits" if batches.is_small(SWEEPS[wildcards.sweep], wildcards.problem) else None


def graph_size(wildcards, input):
    """Edges and missing pairs: a stored network takes 8 bytes for each."""
    return input.size / 8 if input else costs.pairs(SWEEPS[wildcards.sweep], wildcards.problem)


def memory(wildcards, input, attempt):
    return costs.memory_mb(graph_size(wildcards, input), attempt)


def fit_minutes(wildcards, input, attempt):
    each = costs.replicate_seconds(SWEEPS[wildcards.sweep], graph_size(wildcards, input))
    return costs.minutes(len(replicates_of(wildcards)) * each, attempt)


def study_minutes(wildcards, input, attempt):
    return costs.minutes(costs.study_seconds(graph_size(wildcards, input)), attempt)


def convergence_memory(wildcards, attempt):
    return costs.memory_mb(costs.design_pairs(CONFIG["convergence"]["design"]), attempt)


def convergence_minutes(wildcards, attempt):
    size = costs.design_pairs(CONFIG["convergence"]["design"])
    return costs.minutes(costs.study_seconds(size), attempt)
