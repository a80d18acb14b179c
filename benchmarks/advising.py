"""`pricelearn advise` on large logs, from the CSV file to the page and the prices."""

import contextlib
import io
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.measure import isolated, timed
from benchmarks.serving import outcomes
from pricelearn.cli import main

NUMBERS = list("abcdefgh")


def write(path, rows):
    rng = np.random.default_rng(0)
    X, prices = rng.random((rows, len(NUMBERS))).round(4), rng.uniform(2, 7, rows).round(2)
    log = pd.DataFrame(X, columns=NUMBERS).assign(
        region=rng.choice(["North", "South", "East", "West"], rows),
        day=np.datetime64("2025-01-01") + rng.integers(700, size=rows),
        quote=prices,
        won=outcomes(rng, X, prices).astype(int),
    )
    log.assign(h=log["h"].mask(rng.random(rows) < 0.1)).to_csv(path, index=False)


def advise(path):
    columns = ["--price", "quote", "--accepted", "won", "--features", *NUMBERS, "region", "day"]
    sys.argv = ["pricelearn", "advise", str(path), *columns, "--out", str(path.parent)]
    with contextlib.redirect_stdout(io.StringIO()):
        return timed(main)[0]


def costs():
    for rows in (10_000, 100_000, 1_000_000):
        with TemporaryDirectory() as folder:
            isolated(write, path := Path(folder, "log.csv"), rows)
            seconds, peak = isolated(advise, path)
        yield {"rows": rows, "seconds": seconds, "peak MB": peak}
