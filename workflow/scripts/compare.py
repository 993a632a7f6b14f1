"""Set each method of a sweep against one of them, on the same graphs."""

from job import snakemake

from oddnodes.experiments.pipeline.storage import read_table, write_tables
from oddnodes.experiments.summary import paired_differences

scores = [read_table(path) for path in snakemake.input.scores]
table = paired_differences(scores, snakemake.params.labels, snakemake.params.reference)
write_tables({"differences": table}, snakemake.output)
