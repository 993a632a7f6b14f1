"""Run one step of a study of studies/study_table.py on its real networks."""

from job import snakemake

from oddnodes.experiments.jobs import load
from oddnodes.experiments.pipeline.storage import load_network, write_tables

step, networks = load(snakemake.params.function), map(load_network, snakemake.input)
write_tables(step(*networks, **snakemake.params.settings), snakemake.output)
