"""Draw each replicate's whole graph from the design's model, with the truth about it."""

from job import snakemake

from oddnodes.experiments.jobs import digest, naming_the_culprit, seeded_generator
from oddnodes.experiments.pipeline.batches import replicates, to_arrays, write_batch
from oddnodes.experiments.tasks.simulation import draw_simulation

design = snakemake.params.design
seed = digest(snakemake.params.seed, snakemake.wildcards.graph)
with naming_the_culprit(f"The model {design.get('model', 'blocks')}", snakemake.log[0]):
    graphs = {
        replicate: to_arrays(draw_simulation(seeded_generator(seed, replicate), **design))
        for replicate in replicates(snakemake.wildcards)
    }
write_batch(graphs, snakemake.output.graphs)
