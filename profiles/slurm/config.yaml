# snakemake --profile profiles/slurm
# Add your site's slurm_account and slurm_partition under default-resources.
executor: slurm
jobs: 100
latency-wait: 60
# Memory and time follow each job's graph, and double at each retry.
retries: 2
default-resources:
  mem_mb: 1000
  runtime: 10
# Short fits go to the queue this many at a time.
group-components:
  small_fits: 8
