"""What the launcher's forks find imported and ready."""

import gc
from importlib import import_module

import numba
from snakemake.cli import get_argument_parser

for name in (
    *("snakemake.workflow", "snakemake.script", "snakemake.executors.local", "snakemake.report"),
    *("snakemake.executors.dryrun", "jsonschema", "filelock", "smart_open", "nbformat"),
    *("scipy.stats", "scipy.io", "sklearn.ensemble", "sklearn.neighbors", "sklearn.metrics"),
    *("pandas", "pyarrow.compute", "networkx", "matplotlib.pyplot", "requests", "tqdm", "seaborn"),
    *("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf", "fontTools.subset"),
):
    import_module(name)

# Snakemake finds its plugins, and Numba sets itself up, at the first use.
get_argument_parser()
numba.njit(lambda: 0)()
# Else each fork's collector would touch, and so copy, all of the above.
gc.freeze()
