"""Compare the paper's tables, as computed here, with the committed ones."""

from job import snakemake

from oddnodes.experiments.pipeline.verify import verify

if verify(set(snakemake.input), snakemake.params.checkout, snakemake.params.results):
    raise SystemExit("The paper's tables are not verified; see above.")
