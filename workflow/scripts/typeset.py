"""Write a result table in LaTeX."""

from job import snakemake

from oddnodes.experiments.pipeline.storage import read_table
from oddnodes.experiments.plots import latex
from oddnodes.io.atomic import write_text

typeset = getattr(latex, snakemake.params.function)
write_text(
    snakemake.output[0], typeset(read_table(snakemake.input[0]), **snakemake.params.settings)
)
