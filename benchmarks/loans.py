"""Reading and calibrating the loans, at their own size and at ten times that."""

from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from benchmarks.measure import isolated, timed
from pricelearn import read_loans
from pricelearn.paper.calibration.calibrate import calibrate
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.paper.loans.stand_in import make_stand_in


def write(path, rows):
    make_stand_in(rows, 0).to_csv(path, index=False)


def read_and_calibrate(path):
    config = yaml.safe_load(Path("config/config.yaml").read_text())
    settings = CalibrationSettings(**config["markets"]["auto_loan"]["calibration"])
    reading, loans = timed(read_loans, path)
    return reading, timed(calibrate, loans, settings, str(path))[0]


def growth():
    base = None
    for rows in (208_085, 2_080_850):
        with TemporaryDirectory() as folder:
            isolated(write, Path(folder, "loans.csv"), rows)
            (reading, fitting), peak = isolated(read_and_calibrate, Path(folder, "loans.csv"))
        base = base or reading + fitting
        yield {
            "rows of the stand-in": rows,
            "seconds reading": reading,
            "seconds calibrating": fitting,
            "ratio": (reading + fitting) / base,
            "peak MB": peak,
        }
