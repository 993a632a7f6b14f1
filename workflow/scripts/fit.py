"""Run one method on a batch of masked graphs, and keep its answers."""

from job import snakemake

from oddnodes.experiments.jobs import digest, load_reference, naming_the_culprit, seeded_generator
from oddnodes.experiments.methods.running import run_method
from oddnodes.experiments.pipeline.batches import read_batches, replicates, to_graph, write_batch

params, wildcards = snakemake.params, snakemake.wildcards
seed = digest(params.seed, f"{wildcards.graph}/{wildcards.mask}")
wanted = replicates(wildcards)
# Only an oracle has the unmasked graphs among its inputs.
unmasked = read_batches(snakemake.input.truth, wanted)
answers = {}
with naming_the_culprit(f"The method {params.name}", snakemake.log[0]):
    method = params.command or load_reference(params.python)
    for replicate, arrays in read_batches([snakemake.input.masked], wanted):
        graph, rng = to_graph(arrays), seeded_generator(seed, replicate, "method")
        truth = {"truth": to_graph(next(unmasked)[1]).truth} if snakemake.input.truth else {}
        answers[replicate] = run_method(method, graph, rng, params.settings | truth, params.needs)
write_batch(answers, snakemake.output.answers)
