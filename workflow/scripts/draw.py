from oddnodes.pipeline.figures import draw
from oddnodes.pipeline.steps import logged

with logged(snakemake.log[0]):
    draw(snakemake.params.step, dict(snakemake.input), dict(snakemake.output))
