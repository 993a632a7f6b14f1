from oddnodes.experiments.pipeline.fits import run_batch
from oddnodes.experiments.pipeline.steps import logged

with logged(snakemake.log[0]):
    run_batch(**snakemake.params, inputs=dict(snakemake.input), target=snakemake.output.batch)
