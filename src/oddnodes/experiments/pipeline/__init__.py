"""What the Snakemake rules call: config checks, job planning, and the files between steps."""
