"""Judge each claim of the paper, by its criterion in claims/, on the result tables."""

from job import snakemake

from oddnodes.experiments.claims.scorecard import judge
from oddnodes.experiments.pipeline.storage import read_table, write_tables

tables = {name: read_table(path) for name, path in snakemake.input.items() if name != "probes"}
params = snakemake.params
write_tables(judge(params.absent, params.links, params.guide, **tables), snakemake.output)
