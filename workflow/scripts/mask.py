"""Take out of each graph all that a method must not see."""

from job import snakemake

from oddnodes.experiments.jobs import generator, identifier
from oddnodes.experiments.pipeline.batches import Batch, to_arrays, to_graph, write_batch
from oddnodes.experiments.task_graph import masked_graph

seed = identifier(snakemake.params.seed, "{graph}/{mask}".format(**snakemake.wildcards))
masked = {}
for replicate, arrays in Batch(snakemake.input.graphs).items():
    graph = masked_graph(to_graph(arrays), generator(seed, replicate), **snakemake.params.missing)
    masked[replicate] = to_arrays(graph)
write_batch(masked, snakemake.output.masked)
