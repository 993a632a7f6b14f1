"""What the launcher's forks find imported and ready."""

import gc
from importlib import import_module

import numba

for name in (
    *("snakemake.cli", "snakemake.script", "snakemake_executor_plugin_slurm", "jsonschema"),
    *("scipy.stats", "scipy.io", "sklearn.ensemble", "sklearn.neighbors", "sklearn.metrics"),
    *("pandas", "pyarrow.compute", "networkx", "matplotlib.pyplot", "requests", "tqdm", "seaborn"),
    *("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf", "fontTools.subset"),
):
    import_module(name)

# Numba sets itself up at its first use.
numba.njit(lambda: 0)()
# Else each fork's collector would touch, and so copy, all of the above.
gc.freeze()
