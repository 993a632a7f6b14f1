"""From a config to the files that each target needs, and the job that makes each file."""
