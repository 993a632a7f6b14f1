from oddnodes.experiments.pipeline.figures import draw
from oddnodes.experiments.pipeline.steps import logged

with logged(snakemake.log[0]):
    draw(snakemake.params.step, dict(snakemake.input), dict(snakemake.output))
