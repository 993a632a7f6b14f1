"""Run one step of a study that studies/study_table.py declares, on its networks."""

from job import snakemake

from oddnodes.experiments.jobs import load_reference
from oddnodes.experiments.pipeline.storage import load_network, write_tables

step, networks = load_reference(snakemake.params.function), map(load_network, snakemake.input)
write_tables(step(*networks, **snakemake.params.settings), snakemake.output)
