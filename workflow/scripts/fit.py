from oddnodes.pipeline.fits import run_batch
from oddnodes.pipeline.steps import logged

wildcards = snakemake.wildcards

with logged(snakemake.log[0]):
    run_batch(
        snakemake.params.job,
        wildcards.problem,
        wildcards.method,
        range(int(wildcards.first), int(wildcards.last) + 1),
        dict(snakemake.input),
        snakemake.output.batch,
    )
