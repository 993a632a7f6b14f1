"""What the Snakemake rules call: the plan of a run, and the files between its steps."""
