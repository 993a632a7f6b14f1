"""Take out of each graph all that a method must not see."""

from job import snakemake

from oddnodes.experiments.jobs import digest, seeded_generator
from oddnodes.experiments.pipeline.batches import read_batches, to_arrays, to_graph, write_batch
from oddnodes.experiments.task_graph import masked_graph

seed = digest(snakemake.params.seed, "{graph}/{mask}".format(**snakemake.wildcards))
masked = {}
for replicate, arrays in read_batches([snakemake.input.graphs]):
    graph = masked_graph(
        to_graph(arrays), seeded_generator(seed, replicate), **snakemake.params.missing
    )
    masked[replicate] = to_arrays(graph)
write_batch(masked, snakemake.output.masked)
