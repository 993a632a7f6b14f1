from oddnodes.pipeline.figures import redraw
from oddnodes.pipeline.steps import logged

with logged(snakemake.log[0]):
    redraw(snakemake.params.figures)
