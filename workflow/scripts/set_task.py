"""Draw each replicate of a task on a real network, by its function in tasks/."""

from job import snakemake

from oddnodes.experiments.jobs import digest, load_reference, seeded_generator
from oddnodes.experiments.pipeline.batches import replicates, to_arrays, write_batch
from oddnodes.experiments.pipeline.storage import load_network

draw, network = load_reference(snakemake.params.function), load_network(snakemake.input.network)
seed = digest(snakemake.params.seed, snakemake.wildcards.graph)
graphs = {
    replicate: to_arrays(
        draw(seeded_generator(seed, replicate), network, **snakemake.params.design)
    )
    for replicate in replicates(snakemake.wildcards)
}
write_batch(graphs, snakemake.output.graphs)
