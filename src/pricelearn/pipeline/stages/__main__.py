"""`python -m pricelearn.pipeline.stages STAGE ...`: a job in a process of its own."""

import gc
import sys

from pricelearn.pipeline.stages.stage import run_stage

# The collector's passes over the libraries, as they load and again at exit, would take a good part
# of a job's time.
gc.set_threshold(50_000)
status = run_stage(sys.argv[1:])
gc.freeze()
sys.exit(status)
