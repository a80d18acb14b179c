"""What the Snakefile needs to know: the config, the jobs and the code behind them."""
