"""Reading what the pipeline has cached, for notebooks and scripts."""

import os
from pathlib import Path
from typing import Any

from pricelearn.errors import InputError
from pricelearn.markets.calibrated import Calibration
from pricelearn.runs import Collection
from pricelearn.storage import PathLike


class Results:
    """A results folder.

    Without `folder` it is $PRICELEARN_RESULTS, or else the nearest results folder found
    from the working directory upwards.
    """

    def __init__(self, folder: PathLike | None = None) -> None:
        self.folder = Path(folder or os.environ.get("PRICELEARN_RESULTS") or _nearest_results())

    def runs(self, name: str) -> Collection:
        """Every policy's runs in an experiment, such as "synthetic" or "tournament/apples"."""
        return Collection.load(self._existing(f"collections/{name}.npz"))

    def calibration(self, name: str) -> Calibration:
        """A calibrated market, with its `report` and `market()`."""
        return Calibration.load(self._existing(f"calibrations/{name}.npz"))

    def table(self, name: str) -> Any:
        """A table as a DataFrame."""
        import pandas as pd

        return pd.read_csv(self._existing(f"tables/{name}.csv"))

    def figure(self, name: str) -> Any:
        """A figure, as an image that a notebook displays."""
        from IPython.display import Image

        return Image(self._existing(f"figures/{name}.png").read_bytes(), width=820)

    def _existing(self, name: str) -> Path:
        path = self.folder / name
        if not path.exists():
            raise InputError(f"{path} does not exist: run snakemake first")
        return path


def _nearest_results() -> Path:
    for parent in [Path.cwd(), *Path.cwd().parents]:
        for folder in (parent, parent / "results"):
            if (folder / "collections").is_dir():
                return folder
    raise InputError("no results folder here or above: run snakemake first, or name the folder")
