"""What all steps share, and what a job's wildcards stand for."""

import os
import shlex

from oddnodes.experiments.datasets.catalogue import MODULES
from oddnodes.experiments.pipeline import costs
from oddnodes.experiments.pipeline.batches import replicates
from oddnodes.experiments.pipeline.fingerprints import fingerprint
from oddnodes.experiments.jobs import is_reference
from oddnodes.experiments.pipeline.run import portable_environment
from oddnodes.experiments.studies.study_table import STUDIES, TWITTER
from oddnodes.experiments.tasks.task_table import TASKS, task_function

SEED = CONFIG["seed"]
ENVIRONMENT = portable_environment(CHECKOUT, Path(".snakemake", "oddnodes-environment.yml"))
PROBLEMS = {each.identifier: each for sweep in SWEEPS.values() for each in sweep.problems}
GRAPHS = {each.graph: each for each in PROBLEMS.values()}
VARIANTS = {each.identifier: each for sweep in SWEEPS.values() for each in sweep.variants}


def code(script, chosen=lambda wildcards: [], readers=False):
    """Return a rule's parameter that reruns a job when the code that it runs has changed.

    That is the script, the files or references that `chosen` lists for the job, and their imports.
    """
    file = str(CHECKOUT / "workflow" / "scripts" / f"{script}.py")

    def fingerprints(wildcards):
        ours = [each for each in chosen(wildcards) if each.startswith("oddnodes.experiments.")]
        users = [each for each in chosen(wildcards) if each not in ours]
        return fingerprint(file, *ours, readers=readers) + fingerprint(*users)

    return fingerprints


# Data sets


def source(wildcards):
    """Return the keys that decide what is read, so that a new title does not read it again."""
    section = CONFIG["datasets"][wildcards.dataset]
    return {key: section[key] for key in ("path", "read", "group", "mirror") if key in section}


def reader_code(wildcards):
    if "path" in source(wildcards):
        return ["oddnodes.experiments.datasets.own:read"]
    return [f"{MODULES[wildcards.dataset]}:SOURCES"]


def users_files(wildcards):
    named = [source(wildcards).get("path"), *source(wildcards).get("read", {}).values()]
    return [path for path in named if isinstance(path, str) and Path(path).is_file()]


# Sweeps


def problem(wildcards):
    if "mask" in wildcards.keys():
        return PROBLEMS[f"{wildcards.graph}/{wildcards.mask}"]
    return GRAPHS[wildcards.graph]


def drawing_function(wildcards):
    return task_function(problem(wildcards).task, "draw")


def scoring_function(wildcards):
    return task_function(problem(wildcards).task, "score")


def generator_code(wildcards):
    model = problem(wildcards).design.get("model")
    # What it returns goes through `Network`, and so through the readers.
    return [model, "oddnodes:Network"] if is_reference(model) else []


def method(wildcards):
    return VARIANTS[wildcards.method].method


def method_code(wildcards):
    """List the code that a fit depends on. For a command, that is every file that it names."""
    declared = method(wildcards)
    files = [word for word in shlex.split(declared.command or "") if os.path.isfile(word)]
    return [*filter(None, [declared.python]), *files, *declared.depends]


def span(replicates):
    return f"{replicates[0]}-{replicates[-1]}"


def batches(wildcards):
    sweep = SWEEPS[wildcards.sweep]
    return costs.batches(problem(wildcards), sweep.replications, sweep.batch or CONFIG.get("batch"))


def answers_of_design(wildcards):
    """List the files of all methods and batches. Unless `batch` is set, a slow one's are split."""
    sweep, files = SWEEPS[wildcards.sweep], []
    is_fixed = sweep.batch or CONFIG.get("batch")
    for name in sweep.methods:
        for batch in batches(wildcards):
            parts = [batch] if is_fixed else costs.parts(batch, VARIANTS[name].method.seconds)
            endings = [f".part{span(part)}" for part in parts if part.start < sweep.replications]
            files += [
                ANSWERS.format(**wildcards, method=name, batch=span(batch), part=ending)
                for ending in (endings if len(parts) > 1 else [""])
            ]
    return files


def scores_of_sweep(wildcards):
    """List the files of all designs, without those on absent data sets, unless all are absent."""
    problems = SWEEPS[wildcards.sweep].problems
    present = [each for each in problems if not (each.dataset and TARGETS.absent(each.dataset))]
    files = (
        SCORES.format(**wildcards, graph=each.graph, mask=each.mask) for each in present or problems
    )
    return list(dict.fromkeys(files))


def probes_of_sweep(wildcards):
    return [FOLDERS.status(dataset) for dataset in SWEEPS[wildcards.sweep].datasets]


# Studies and figures


def function_of(step):
    return f"oddnodes.experiments.studies.{step.function}"


def tables_of(study, step):
    """Return a step's outputs by name. With a caption, the first goes into Snakemake's report."""
    files = {name.replace(".", "_"): FOLDERS.table(study, name) for name in step.tables}
    if step.caption:
        first, shown = step.tables[0], {"category": "Tables", "labels": {"study": study}}
        files[first] = report(files[first], caption="../report/caption.rst", **shown)
    return files


def figure_to_draw(wildcards):
    return TARGETS.drawing(wildcards.figure, TARGETS.figure_tables(wildcards.figure))


def plotted_metrics(wildcards):
    figures = (each for study, each in TARGETS.figures.values() if study == wildcards.sweep)
    return list(dict.fromkeys(name for each in figures for name in each.settings.get("y", [])))


# A cluster


def small_graphs(wildcards):
    """Return the group of the jobs that are too short for a place in a cluster's queue each."""
    graph = GRAPHS[wildcards.graph]
    return "small_graphs" if not graph.dataset and costs.is_small(graph.graph_design) else None


def pairs_in_graph(wildcards, input):
    graph = problem(wildcards)
    if graph.dataset:
        return costs.network_pairs(FOLDERS.network(graph.dataset))
    return costs.design_pairs(graph.design)


def seconds_of_job(wildcards):
    """Estimate the time of a job that draws, masks, fits or scores graphs of the paper's size."""
    if "sweep" in wildcards.keys():
        sweep = SWEEPS[wildcards.sweep]
        return sweep.replications * len(sweep.variants) * costs.LIGHT_SECONDS
    each = method(wildcards).seconds if "method" in wildcards.keys() else costs.LIGHT_SECONDS
    return len(replicates(wildcards)) * each


def requests(pairs, seconds=lambda wildcards: costs.STUDY_SECONDS):
    """Return the memory and time to ask for, from functions that give a job's size and seconds."""
    return {
        "mem_mb": lambda wildcards, input, attempt: costs.memory_mb(
            pairs(wildcards, input), attempt
        ),
        "runtime": lambda wildcards, input, attempt: costs.minutes(
            seconds(wildcards), pairs(wildcards, input), attempt
        ),
    }


def by_network(design=None):
    """Return the requests of a study of a real network, which may simulate a `design` too."""
    simulated = 0 if design is None else costs.design_pairs(design)
    return requests(lambda wildcards, input: costs.network_pairs(input[0]) + simulated)


BY_GRAPH = requests(pairs_in_graph, seconds_of_job)
