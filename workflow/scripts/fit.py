"""Run one method on a batch of masked graphs, and keep its answers."""

from job import snakemake

from oddnodes.experiments.jobs import blaming, generator, identifier, load
from oddnodes.experiments.methods.running import run_method
from oddnodes.experiments.pipeline.batches import Batch, replicates, to_graph, write_batch

params, wildcards = snakemake.params, snakemake.wildcards
seed = identifier(params.seed, f"{wildcards.graph}/{wildcards.mask}")
masked, whole = Batch(snakemake.input.masked), Batch(*snakemake.input.truth)
answers = {}
with blaming(f"The method {params.name}", snakemake.log[0]):
    method = params.command or load(params.python)
    for replicate in replicates(wildcards.part.removeprefix(".part") or wildcards.batch):
        graph, rng = to_graph(masked[replicate]), generator(seed, replicate, "method")
        truth = {"truth": to_graph(whole[replicate]).truth} if whole else {}
        answers[replicate] = run_method(method, graph, rng, params.settings | truth, params.needs)
write_batch(answers, snakemake.output.answers)
