from oddnodes.experiments.pipeline.steps.call import compute, logged

with logged(snakemake.log[0]):
    compute(snakemake.params.step, dict(snakemake.input), dict(snakemake.output))
