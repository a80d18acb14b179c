"""What `Results.runs` and `compare` return."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from pricelearn.comparison.experiments import frames
from pricelearn.comparison.experiments.table import as_cells, experiment_table, printed_table
from pricelearn.core.errors import InputError
from pricelearn.drawing.chart import LookSettings
from pricelearn.reporting.latex import latex_table
from pricelearn.simulation.runs import Collection
from pricelearn.simulation.sweeps import Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Outcomes(ABC):
    """What an experiment offers whether or not anything varies."""

    look: LookSettings

    @abstractmethod
    def _points(self) -> Sequence[Point]: ...

    def to_frame(self) -> pd.DataFrame:
        """A row for each policy, seed and kept period, with the regret up to that period.

        The columns are "policy", "seed", "period" and "regret". A sweep has one more for each key
        that varies, here and in `customers` and `episodes`.
        """
        return self._stacked(frames.regret_frame)

    def table(self) -> pd.DataFrame:
        """A row for each policy and value, with the columns of an experiment's CSV table."""
        return experiment_table(self._points())

    def latex(self) -> str:
        """The table for a manuscript."""
        return latex_table(printed_table(self._points())) + "\n"

    def plot(self, panel: str = "", ax: "Axes | None" = None) -> "Figure":
        """Draw the figure, or the `panel` with that letter, and return the matplotlib figure.

        With `ax`, one panel is drawn on the caller's own axes.
        """
        # Imported here, so that reading a table does not wait for matplotlib.
        from pricelearn.comparison.experiments.chart import experiment_chart
        from pricelearn.drawing.interactive import show

        return show(experiment_chart(self._points()), self.look, panel, ax)

    def customers(self) -> pd.DataFrame:
        """As `Results.customers`."""
        return self._stacked(frames.customers_frame)

    def episodes(self) -> pd.DataFrame:
        """As `Results.episodes`."""
        return self._stacked(frames.episodes_frame)

    def _stacked(self, frame_of: Callable[[Collection], pd.DataFrame]) -> pd.DataFrame:
        parts = [frame_of(runs).assign(**as_cells(values)) for values, runs in self._points()]
        return pd.concat(parts, ignore_index=True)


@dataclass(frozen=True)
class Experiment(Collection, Outcomes):
    """Several policies' runs on one market, as `Results.runs` and `compare` return them.

    Attributes
    ----------
    policies : dict
        Each policy's name and title.
    periods : array
        The periods at which running totals were kept.
    horizon, seeds, first_seed : int
        The length and the number of each policy's runs, and the seed of the first.
    totals : dict
        "regret", "exploration_regret", "exploration_periods" and "oracle_revenue", each indexed by
        policy, seed and period.
    replay : bool
        Whether the market replays recorded prices. The oracle's revenue is then their sum.
    too_large : dict
        The name and title of each policy that could not run for want of memory.
    """

    look: LookSettings = field(kw_only=True, repr=False)

    def __repr__(self) -> str:
        return f"<Experiment: {', '.join(self.policies)} on {self.title}, {self.seeds} seeds>"

    def _points(self) -> Sequence[Point]:
        return [Point({}, self)]


class Sweep(Outcomes):
    """An experiment in which one or two settings vary.

    It has the methods `to_frame`, `table`, `latex`, `plot`, `customers` and `episodes` of an
    `Experiment`. `sweep[5]` is the `Experiment` at the value 5, and `sweep[5, 2]` one of a grid.

    Attributes
    ----------
    varied : list
        The keys of `vary`.
    values : list
        What may go between the brackets.
    """

    def __init__(self, points: Sequence[Point], look: LookSettings) -> None:
        self._all, self.look = points, look
        self.varied = list(points[0].values)
        rows = (tuple(point.values.values()) for point in points)
        self.values = [row if len(row) > 1 else row[0] for row in rows]

    def __getitem__(self, value: object) -> Experiment:
        if value not in self.values:
            known = ", ".join(map(repr, self.values))
            raise InputError(f"{' and '.join(self.varied)} took the values {known}, not {value!r}")
        return Experiment(**vars(self._all[self.values.index(value)].runs), look=self.look)

    # Without this, Python would iterate by trying the values 0, 1, 2 and so on.
    __iter__ = None

    def __repr__(self) -> str:
        return f"<Sweep of {' and '.join(self.varied)} over {self.values}>"

    def _points(self) -> Sequence[Point]:
        return self._all


def outcomes(points: Sequence[Point], look: LookSettings) -> Experiment | Sweep:
    if points[0].values:
        return Sweep(points, look)
    return Experiment(**vars(points[0].runs), look=look)
