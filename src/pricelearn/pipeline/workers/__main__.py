"""`python -m pricelearn.pipeline.workers JOB ...`: a job in a process of its own."""

# ruff: noqa: E402
import gc
import sys

# The collector's passes over the libraries, as they load and again at exit, would take a good part
# of a job's time.
gc.set_threshold(50_000)

from pricelearn.pipeline.workers.runner import run_job

status = run_job(sys.argv[1:])
gc.freeze()
sys.exit(status)
