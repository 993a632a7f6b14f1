"""Gather a sweep's scores into its tidy table, and summarise that over replicates."""

from job import snakemake

from oddnodes.experiments.pipeline.storage import read_table, write_tables
from oddnodes.experiments.summary import aggregate

scores = [read_table(path) for path in snakemake.input.scores]
write_tables(aggregate(scores, snakemake.params.labels), snakemake.output)
