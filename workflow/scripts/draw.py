from oddnodes.experiments.pipeline.steps.call import logged
from oddnodes.experiments.pipeline.steps.figures import draw

with logged(snakemake.log[0]):
    draw(snakemake.params.step, dict(snakemake.input), dict(snakemake.output))
