from oddnodes.experiments.pipeline.steps.call import logged
from oddnodes.experiments.pipeline.steps.figures import redraw

with logged(snakemake.log[0]):
    redraw(snakemake.params.figures)
