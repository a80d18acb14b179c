"""What the Snakefile stands on: the config, the plan of jobs, the cache and the workers."""
