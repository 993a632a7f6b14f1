from oddnodes.experiments.pipeline.figures import redraw
from oddnodes.experiments.pipeline.steps import logged

with logged(snakemake.log[0]):
    redraw(snakemake.params.figures)
