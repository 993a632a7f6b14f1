"""Turn a data set's raw files, or a user's own, into a network."""

from job import snakemake

from oddnodes.experiments.datasets import catalogue
from oddnodes.experiments.jobs import load_reference
from oddnodes.experiments.pipeline.folders import why_unavailable
from oddnodes.experiments.pipeline.storage import save_network

name, source = snakemake.wildcards.dataset, snakemake.params.source
if problem := why_unavailable(snakemake.input.status):
    raise SystemExit(problem)
if "path" in source:
    network = load_reference("oddnodes.experiments.datasets.own:read")(name, source)
else:
    network = catalogue.load(name)
save_network(network, snakemake.output.network)
