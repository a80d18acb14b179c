"""Reading what the pipeline has cached, for notebooks and scripts."""

import os
from pathlib import Path
from typing import Any

from pricelearn.core.errors import InputError
from pricelearn.core.storage import PathLike
from pricelearn.markets.calibrated import Calibration
from pricelearn.simulation.runs import Collection


class Results:
    """A results folder, as the last run left it.

    Parameters
    ----------
    folder : str or path, optional
        By default $PRICELEARN_RESULTS, or else the nearest results folder found from the working
        directory upwards.

    Examples
    --------
    >>> from pathlib import Path
    >>> Path("out/tables").mkdir(parents=True)
    >>> _ = Path("out/tables/regret.csv").write_text("policy,seeds\\ntdnn,20")
    >>> pl.Results("out").table("regret")["policy"].tolist()
    ['tdnn']
    """

    def __init__(self, folder: PathLike | None = None) -> None:
        named = folder or os.environ.get("PRICELEARN_RESULTS")
        self.folder = Path(named).expanduser() if named else _nearest_results()

    def runs(self, name: str) -> Collection:
        """The `Collection` of the experiment `name`, such as "synthetic" or "tournament/apples"."""
        return Collection.load(self._existing(f"collections/{name}.npz"))

    def calibration(self, name: str) -> Calibration:
        """The calibrated market `name`, with its `report`, its `contexts` and its `market()`."""
        return Calibration.load(self._existing(f"calibrations/{name}.npz"))

    def table(self, name: str) -> Any:
        """The table `name`, such as "regret", as a DataFrame."""
        from pricelearn.reporting.spreadsheet import read_csv

        return read_csv(self._existing(f"tables/{name}.csv"))

    def figure(self, name: str) -> Any:
        """The figure `name`, such as "figure1", as an image that a notebook displays."""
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
