"""Draw each replicate of a task on a real network, by its function in tasks/."""

from job import snakemake

from oddnodes.experiments.jobs import generator, identifier, load
from oddnodes.experiments.pipeline.batches import replicates, to_arrays, write_batch
from oddnodes.experiments.pipeline.storage import load_network

draw, network = load(snakemake.params.function), load_network(snakemake.input.network)
seed = identifier(snakemake.params.seed, snakemake.wildcards.graph)
graphs = {
    replicate: to_arrays(draw(generator(seed, replicate), network, **snakemake.params.design))
    for replicate in replicates(snakemake.wildcards.batch)
}
write_batch(graphs, snakemake.output.graphs)
