"""Reading what the pipeline has cached, for notebooks and scripts."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError, naming
from pricelearn.core.settings import suggestion
from pricelearn.core.spreadsheet import read_csv
from pricelearn.core.storage import PathLike
from pricelearn.drawing.chart import split_name
from pricelearn.drawing.chart_files import load_chart
from pricelearn.paper.calibration.market import Calibration
from pricelearn.simulation.runs import DETAILS, Collection, sampled_periods

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Results:
    """A results folder, as the last run left it.

    Parameters
    ----------
    folder : str or path, optional
        By default $PRICELEARN_RESULTS, or else the nearest results folder found from the working
        directory upwards: "results", or where there is none, the "results-quick" of a quick run.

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

    def customers(self, name: str) -> pd.DataFrame:
        """What each policy did for 1,000 evenly spaced customers of each run of experiment `name`.

        The columns are "policy", "seed", "period", "price", "sold", "exploring", "regret",
        "oracle_revenue", and the features "x1", "x2" and so on. Under one seed, every policy meets
        the same customers.
        """
        runs = self.runs(name)
        if not runs.sample:
            raise InputError(f"{name} was stored by an earlier release: run snakemake again")
        index = pd.MultiIndex.from_product(
            [list(runs.policies), range(runs.seeds), sampled_periods(runs.horizon)],
            names=["policy", "seed", "period"],
        )
        details = runs.sample["details"].reshape(len(index), -1)
        features = np.tile(np.concatenate(runs.sample["features"]), (len(runs.policies), 1))
        columns = [*DETAILS, *(f"x{number + 1}" for number in range(runs.n_features))]
        table = pd.DataFrame(np.hstack([details, features]), index, columns)
        return table.astype({"sold": bool, "exploring": bool}).reset_index()

    def calibration(self, name: str) -> Calibration:
        """The calibrated market `name`.

        It has a `report`, the standardised features as `contexts`, the clusters' `model.centres`,
        and a method `market()`.
        """
        return Calibration.load(self._existing(f"calibrations/{name}.npz"))

    def table(self, name: str) -> pd.DataFrame:
        """The table `name`, such as "regret", as a DataFrame."""
        return read_csv(self._existing(f"tables/{name}.csv"))

    def plot(self, name: str, ax: "Axes | None" = None) -> "Figure":
        """Draw a figure or a panel from its stored table, and return the matplotlib figure.

        Parameters
        ----------
        name : str
            A figure such as "figure1", or a panel such as "figure2b". It has the look that the
            last run gave it.
        ax : matplotlib axes, optional
            Where to draw one panel, which then has the fonts of the caller's own figure.
        """
        # Imported here, so that reading a table does not wait for matplotlib.
        import matplotlib.pyplot as plt

        from pricelearn.drawing.layout import StyledFigure, draw_figure, draw_on

        figure, letter = self._figure_and_panel(name)
        chart, look = load_chart(self.folder / f"figures/{figure}.csv")
        with naming(name):
            if ax is not None:
                return draw_on(ax, chart, look, letter)
            return draw_figure(chart, look, letter, partial(plt.figure, FigureClass=StyledFigure))

    def figure(self, name: str) -> Any:
        """The figure `name`, such as "figure1", as an image that a notebook displays."""
        from IPython.display import Image

        return Image(self._existing(f"figures/{name}.png").read_bytes(), width=820)

    def _figure_and_panel(self, name: str) -> tuple[str, str]:
        folder = self.folder / "figures"
        stored = [str(path.relative_to(folder).with_suffix("")) for path in folder.rglob("*.csv")]
        if found := split_name(name, stored):
            return found
        raise InputError(
            f"{folder} has no table of the figure {name!r}{suggestion(name, stored)}: run "
            "snakemake first, with the target that draws it"
        )

    def _existing(self, name: str) -> Path:
        path = self.folder / name
        if not path.exists():
            raise InputError(f"{path} does not exist: run snakemake first, with its target")
        return path


def _nearest_results() -> Path:
    for parent in [Path.cwd(), *Path.cwd().parents]:
        for folder in (parent, parent / "results", parent / "results-quick"):
            if (folder / "collections").is_dir() or (folder / "calibrations").is_dir():
                return folder
    raise InputError("no results folder here or above: run snakemake first, or name the folder")
