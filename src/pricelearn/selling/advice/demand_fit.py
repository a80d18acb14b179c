"""A model of demand fitted to a log, which prices customers as people hold them."""

from collections.abc import Sequence
from numbers import Real

import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, warn
from pricelearn.core.storage import PathLike
from pricelearn.selling.advice.saved_fit import FitRecord, write_fit
from pricelearn.selling.advice.table_policy import TablePolicy
from pricelearn.selling.advice.verdict import Verdict
from pricelearn.selling.logs.customer_table import CustomerTable, Given, GivenCustomers, Overrides
from pricelearn.selling.logs.roles import LimitSettings


class DemandFit:
    """What `fit_demand` returns. Customers are a path, a DataFrame, or a dictionary of columns.

    Attributes
    ----------
    verdict : str
        "act", "test" or "stop". Read it first.
    reason : str
        Why, in plain words.
    gain, gain_low, gain_high : float or None
        The gain over the logged prices and its 99% interval, as shares of the logged margin. They
        are None under "stop", and where the log cannot tell.
    warnings : list of str
        All the reasons to distrust the advice.
    model : str
        The model that was chosen: "logistic", "sparse", "splines", "bending", "demand" or "trees".
        It is "constant" for a log of quantities in which nearly everyone bought.
    log_loss : dict
        The held-out log-loss of each model, and of a constant.
    """

    def __init__(self, record: FitRecord) -> None:
        self._record, self._pricer = record, record.pricer
        verdict, self.reason, self.gain, self.gain_low, self.gain_high = record.assessment
        self.verdict = str(verdict)
        self.warnings, self.model, self.log_loss = record.warnings, record.model, record.log_loss

    def __repr__(self) -> str:
        return f"<DemandFit: {self.verdict}, model {self.model!r}, {len(self.warnings)} warning(s)>"

    def sale_probability(
        self, customers: GivenCustomers, prices: Given, **reading: object
    ) -> Array:
        """The chance of a sale to each of the `customers`.

        `prices` is one price, one for each customer, or the name of a column. `reading` holds
        settings for a file. A `DataWarning` tells of prices that similar customers were not quoted.
        """
        table = CustomerTable.read(customers, self._pricer.schema, [prices], reading)
        return self._pricer.chances(table, prices)

    def recommend(
        self,
        customers: GivenCustomers,
        *,
        cost: Given = None,
        price_floor: Given = None,
        price_cap: Given = None,
        price_ladder: Sequence[float] | None = None,
        **reading: object,
    ) -> pd.DataFrame:
        """The price with the best expected margin, among those that similar customers were quoted.

        Parameters
        ----------
        customers : path, DataFrame or dict
            They need the features, and any column that holds the fit's cost, reference price, floor
            or cap. Other columns are ignored.
        cost : float, array or name of a column, optional
            It replaces the fit's cost. No price is below it. A row gets no price, and a
            `DataWarning` says so, if its cost is blank or its cost and limits allow none.
        price_floor, price_cap : float, array or name of a column, optional
            They narrow the fit's limits. For a single row, a blank or zero means no limit. A Series
            is matched to a DataFrame by its index, here and for `cost`.
        price_ladder : sequence of float, optional
            It replaces the fit's ladder.
        **reading
            Settings for a file, as for `read_offers`.

        Returns
        -------
        DataFrame
            `price`, its `sale_probability` and `expected_margin`; the `lowest_quoted` and
            `highest_quoted` price of similar customers; `unseen`, which names the features whose
            value is unlike any in the log; `limited`, which is true where there is such a feature
            or the evidence stops the price; and the `verdict`. Under "stop" every row is limited,
            and there is a `DataWarning`. The table has a DataFrame's index, or begins with a file's
            own columns as text.
        """
        # These get the checks of the fit's own limits.
        single_cap = price_cap if isinstance(price_cap, Real) else None
        own = {"price_cap": single_cap, "price_ladder": price_ladder}
        ladder = LimitSettings.checked(own, "recommend").price_ladder
        amounts = [cost, price_floor, price_cap]
        table = CustomerTable.read(customers, self._pricer.schema, amounts, reading)
        priced = self._pricer.recommend(table, Overrides(cost, price_floor, price_cap, ladder))
        self._warn_if_stopped()
        return priced.joined()

    def policy(self, *, price_max: float | None = None, seed: int | None = None) -> TablePolicy:
        """An adaptive policy that starts from the log, and takes the same tables as `recommend`.

        It has the fit's cost and limits. `price_max` is by default the cap, or else the highest
        price of the ladder or the log. `seed` is for its random prices. Under "stop" there is a
        `DataWarning`.
        """
        schema, history = self._pricer.schema, self._record.history
        roles, limits = schema.roles, schema.limits
        if roles.units or roles.offers or roles.discount or limits.columns:
            raise InputError(
                "a policy learns from single offers at a price, within fixed limits: it cannot "
                "start from a fit with units, offers, discounts, or a floor or cap in a column"
            )
        X, prices, sold = history[:, :-2], history[:, -2], history[:, -1]
        if price_max is None:
            price_max = max(limits.price_ladder or [float(limits.price_cap or prices.max())])
        policy = TablePolicy(X.shape[1], price_max, seed, **limits.model_dump(exclude_none=True))
        policy.start_from(schema, X, prices, sold)
        self._warn_if_stopped()
        return policy

    def save(self, path: PathLike) -> None:
        """Write a file for `pricelearn.load`, without pickle. `path` will hold rows of the log."""
        write_fit(path, self._record)

    def _warn_if_stopped(self) -> None:
        if self.verdict == Verdict.STOP:
            warn(f'do not use these prices, since the verdict is "stop". {self.reason}')
