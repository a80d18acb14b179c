"""Reading what the pipeline has cached, for notebooks and scripts."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pricelearn.comparison.experiments.experiment import Experiment, Sweep, outcomes
from pricelearn.core.errors import InputError, naming
from pricelearn.core.settings import suggestion
from pricelearn.core.spreadsheet import read_csv
from pricelearn.core.storage import PathLike
from pricelearn.drawing.chart import split_name
from pricelearn.drawing.chart_files import load_chart, stored_look
from pricelearn.paper.calibration.market import Calibration
from pricelearn.simulation.runs import Run
from pricelearn.simulation.sweeps import load_points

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

    def names(self) -> list[str]:
        """The experiments that have been run, such as "synthetic" and "experiments/main"."""
        folder = self.folder / "collections"
        stored = (path.relative_to(folder) for path in folder.rglob("[!.]*.npz"))
        return sorted(path.with_suffix("").as_posix() for path in stored)

    def runs(self, name: str) -> Experiment | Sweep:
        """The experiment `name`, as an `Experiment`, or as a `Sweep` if a setting varies in it."""
        points = load_points(self._existing("collections", name, "npz"))
        figures = self.folder / "figures"
        return outcomes(points, stored_look([figures / f"{name}.csv", figures / "figure1.csv"]))

    def customers(self, name: str) -> pd.DataFrame:
        """What each policy did for 1,000 evenly spaced customers of each run of experiment `name`.

        The columns are "policy", "seed", "period", "price", "sold", "exploring", "regret",
        "oracle_revenue", and the features "x1", "x2" and so on. Under one seed, every policy meets
        the same customers.
        """
        return self.runs(name).customers()

    def episodes(self, name: str) -> pd.DataFrame:
        """A row for each policy, seed and episode of Algorithm 1 in the experiment `name`.

        The columns are "policy", "seed", "episode" (from 1), its "periods" and
        "exploration_periods", its "regret", "mean_error", "noise_error" and "newton_failures",
        which counts customers. "mean_error" is the root mean square error of the fitted mean, over
        the first 1,000 customers that it priced. "noise_error" is the largest gap between the
        fitted and the true F, at those offsets within the policy's `window` where the true F is
        between 0.001 and 0.999. Both are NaN unless the market is one of ours that has one mean
        and one noise. Policies that are not variants of Algorithm 1 have no rows.
        """
        return self.runs(name).episodes()

    def rerun(self, name: str, policy: str, seed: int | None = None, value: object = None) -> Run:
        """Repeat a stored run in this process, where a debugger works, and return its `Run`.

        This imports and runs the code that the run names, so use it only on results that you trust.
        It warns if the regret is not the stored one, as after an edit to that code.

        Parameters
        ----------
        name, policy : str
            The experiment, and one of its policies.
        seed : int, optional
            By default the experiment's first.
        value : optional
            In a sweep, the value of the setting that varies, or a pair of them in a grid.
        """
        # Imported here, so that opening results imports no policy.
        from pricelearn.pipeline.repeat import repeat_run

        runs = self.runs(name)
        with naming(name):
            if isinstance(runs, Sweep):
                runs = runs[value]
            elif value is not None:
                raise InputError("nothing varies in it, so it takes no value")
            return repeat_run(runs, policy, runs.first_seed if seed is None else seed, self.folder)

    def calibration(self, name: str) -> Calibration:
        """The calibrated market `name`.

        It has a `report`, the standardised features as `contexts`, the clusters' `model.centres`,
        and a method `market()`.
        """
        return Calibration.load(self._existing("calibrations", name, "npz"))

    def table(self, name: str) -> pd.DataFrame:
        """The table `name`, such as "regret", as a DataFrame."""
        return read_csv(self._existing("tables", name, "csv"))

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
        from pricelearn.drawing.interactive import show

        figure, letter = self._figure_and_panel(name)
        chart, look = load_chart(self.folder / f"figures/{figure}.csv")
        with naming(name):
            return show(chart, look, letter, ax)

    def figure(self, name: str) -> Any:
        """The figure `name`, such as "figure1", as an image that a notebook displays."""
        from IPython.display import Image

        return Image(self._existing("figures", name, "png").read_bytes(), width=820)

    def _figure_and_panel(self, name: str) -> tuple[str, str]:
        folder = self.folder / "figures"
        stored = [str(path.relative_to(folder).with_suffix("")) for path in folder.rglob("*.csv")]
        if found := split_name(name, stored):
            return found
        raise InputError(
            f"{folder} has no table of the figure {name!r}{suggestion(name, stored)}: run "
            "snakemake first, with the target that draws it"
        )

    def _existing(self, part: str, name: str, suffix: str) -> Path:
        folder = self.folder / part
        path = folder / f"{name}.{suffix}"
        if path.exists():
            return path
        stored = [str(p.relative_to(folder).with_suffix("")) for p in folder.rglob(f"*.{suffix}")]
        if in_folders := [other for other in stored if other.endswith(f"/{name}")]:
            raise InputError(f"{path} does not exist: did you mean {in_folders[0]!r}?")
        target = Path(self.folder.name, path.relative_to(self.folder))
        raise InputError(
            f"{path} does not exist{suggestion(name, stored)}: run snakemake first, with its "
            f"target or with the file's own name, as in `snakemake --cores 2 {target}`"
        )


def _nearest_results() -> Path:
    for parent in [Path.cwd(), *Path.cwd().parents]:
        for folder in (parent, parent / "results", parent / "results-quick"):
            if (folder / "collections").is_dir() or (folder / "calibrations").is_dir():
                return folder
    raise InputError("no results folder here or above: run snakemake first, or name the folder")
