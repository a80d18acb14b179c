"""`python -m pricelearn.pipeline.stages STAGE ...`: a job, run by a worker or else here."""

import gc
import sys

from pricelearn.pipeline.workers.client import delegate

# The collector's passes over the libraries, as they load and again at exit, would take a good part
# of a job's time.
gc.set_threshold(50_000)
if (status := delegate(sys.argv[1:])) is None:
    from pricelearn.pipeline.stages.stage import run_stage

    status = run_stage(sys.argv[1:])
gc.freeze()
sys.exit(status)
