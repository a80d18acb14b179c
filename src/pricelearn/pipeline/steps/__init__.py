"""Jobs that need the pipeline itself. Any other job's function lies with what it computes."""
