"""Set every method's answers on one design against the truth, by the task's function in tasks/."""

from job import snakemake

from pathlib import Path

from oddnodes.experiments.jobs import load_reference
from oddnodes.experiments.pipeline.batches import read_batches, to_graph, write_rows

params, score = snakemake.params, load_reference(snakemake.params.function)
problem = "{graph}/{mask}".format(**snakemake.wildcards)
rows = []
for method in params.methods:
    files = [file for file in snakemake.input.answers if Path(file).parent.name == method]
    # The last batch may hold more replicates than are wanted.
    answers = dict(read_batches(files, range(params.replications)))
    fitted = [replicate for replicate, answer in answers.items() if "note" not in answer]
    graphs = read_batches(snakemake.input.graphs, fitted)
    trials = ((to_graph(arrays), answers[replicate]) for replicate, arrays in graphs)
    metrics = dict(zip(fitted, score(trials), strict=True))
    for replicate, answer in answers.items():
        row = {"problem_id": problem, "method_id": method, "replicate": replicate}
        row |= metrics.get(replicate, {})
        row |= {name: float(answer[name]) for name in ("seconds", "converged") if name in answer}
        rows.append(row | {name: answer[name] for name in ("note", "version") if name in answer})
write_rows(rows, snakemake.output.scores)
