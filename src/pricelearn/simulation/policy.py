"""What every built-in policy shares: checked input, a random stream and saving."""

import inspect
import threading
import warnings
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from pricelearn.core.arrays import Array, as_column, as_contexts, as_outcomes
from pricelearn.core.errors import DataWarning, InputError
from pricelearn.core.record import State, split_state
from pricelearn.core.row_labels import in_row_order
from pricelearn.core.settings import Settings
from pricelearn.core.storage import PathLike, write_archive
from pricelearn.simulation.catalogue import POLICIES, TABLE_POLICY
from pricelearn.simulation.columns import column_names, in_known_order, name_unusable_column

# A history draws a warning if this share of it lies above `price_max`, and is left out if it also
# lies this many times above. A few prices draw a warning only then.
NEARLY_ALL, FEW_PRICES, FAR_ABOVE = 0.8, 10, 5
PER_CALL = ("cost", "price_floor", "price_cap", "price_ladder")


class NoSettings(Settings):
    pass


class Problem(Settings):
    """All that a policy is told about its market."""

    n_features: int = Field(ge=0)
    price_max: float = Field(gt=0)
    seed: int | None = Field(ge=0)


class Policy(ABC):
    """What `make_policy` and `load` return for a built-in name.

    Several threads may call it. They are served one at a time.
    """

    name: ClassVar[str]
    # A subclass narrows this annotation to its own class of settings.
    settings: Settings
    settings_type: ClassVar[type[Settings]] = NoSettings
    # The attributes that `save` writes: arrays or JSON values. They are part of the file format.
    stored: ClassVar[tuple[str, ...]] = ()
    # What a saved file means by lacking a newer setting, where that is not the default.
    implied_settings: ClassVar[dict[str, object]] = {}

    def __init_subclass__(cls) -> None:
        cls.settings_type = inspect.get_annotations(cls).get("settings", cls.settings_type)

    def __init__(
        self, n_features: int, price_max: float, seed: int | None = None, **settings: object
    ) -> None:
        where = f"policy {self.name}"
        problem = Problem.checked(
            {"n_features": n_features, "price_max": price_max, "seed": seed}, where
        )
        self.n_features, self.price_max = problem.n_features, problem.price_max
        self.seed = int(np.random.default_rng().integers(2**32)) if seed is None else int(seed)
        self.settings = self.settings_type.checked(settings, where)
        self._rng = np.random.default_rng(self.seed)
        self._columns: list[str] | None = None
        # Customers without features are given one constant column, so that no model needs a case.
        self._width = max(self.n_features, 1)
        self._lock = threading.RLock()
        self._start()

    def __setattr__(self, name: str, value: object) -> None:
        """What a built-in policy has learnt rests on its settings, so they cannot change."""
        if not name.startswith("_") and self._is_fixed(name):
            raise InputError(
                f"{name} cannot be changed by assigning to it: give a setting to make_policy, or "
                "for `adaptive` a cost or a limit to each call of price and best_price"
            )
        super().__setattr__(name, value)

    def _is_fixed(self, name: str) -> bool:
        """A user's subclass may have attributes of these names."""
        is_given = name in ("settings", *Problem.model_fields) and name in vars(self)
        is_setting = name in (*PER_CALL, *self.settings_type.model_fields)
        return (is_given or is_setting) and type(self).__module__.startswith("pricelearn.")

    def __getstate__(self) -> State:
        """A lock can be neither copied nor pickled."""
        return vars(self) | {"_lock": None}

    def __setstate__(self, state: State) -> None:
        vars(self).update(state, _lock=threading.RLock())

    def price(self, X: ArrayLike) -> Array:
        """A price in [0, price_max] for each customer.

        Parameters
        ----------
        X : array or DataFrame of shape (n, n_features)
            The customers. Named columns are matched to those of the first table that `price`
            or `update` was given.

        Returns
        -------
        array of shape (n,)
        """
        with self._lock:
            contexts = self._contexts(X)
            self._note_columns(X)
            return self._price(contexts) if len(contexts) else np.empty(0)

    def update(self, X: ArrayLike, prices: ArrayLike, sold: ArrayLike) -> None:
        """Learn from outcomes. They may come late, and for only some offers.

        Give a past log oldest first: `adaptive` reads its order as time, unless it is made with
        `without=["drift"]`.

        Parameters
        ----------
        X : array or DataFrame of shape (n, n_features)
            The customers.
        prices : array of shape (n,)
            What each was offered.
        sold : array of shape (n,)
            1 for a sale and 0 for a refusal.
        """
        with self._lock:
            contexts = self._contexts(X)
            offered = as_column(in_row_order(prices, X, "prices"), "prices", len(contexts))
            outcomes = as_outcomes(in_row_order(sold, X, "sold"), len(contexts))
            if (is_negative := offered < 0).any():
                raise InputError(f"prices must not be negative, but row {is_negative.argmax()} is")
            self._note_columns(X)
            if len(contexts) and not self._in_other_units(offered):
                self._update(contexts, offered, outcomes)

    def save(self, path: PathLike) -> None:
        """Write the policy's whole state to `path`; `pricelearn.load` reads it back.

        The file appears only when it is complete. One that it replaces keeps its permissions, a
        link is followed, and `~` means the home folder.
        """
        own = f"{type(self).__module__}:{type(self).__name__}"
        if own not in (POLICIES.get(self.name), TABLE_POLICY):
            raise InputError(
                f"{type(self).__name__} is not built in, so it could not be loaded again"
            )
        with self._lock:
            values, arrays = split_state(self._state())
            header = {
                "name": self.name,
                "n_features": self.n_features,
                "price_max": self.price_max,
                "seed": self.seed,
                "columns": self._columns,
                "settings": self.settings.model_dump(mode="json"),
                "random_state": self._rng.bit_generator.state,
                "state": values,
            }
            write_archive(path, "policy", header, arrays)

    @abstractmethod
    def batch_size(self) -> int:
        """How many customers the policy can price next before it wants their outcomes."""

    @abstractmethod
    def _start(self) -> None:
        """Set the state of a policy that has seen nothing."""

    @abstractmethod
    def _price(self, X: Array) -> Array: ...

    @abstractmethod
    def _update(self, X: Array, prices: Array, sold: Array) -> None: ...

    def _contexts(self, X: ArrayLike) -> Array:
        X = in_known_order(X, self._columns)
        try:
            contexts = as_contexts(X, self.n_features)
        except InputError:
            if hasattr(X, "iloc"):
                name_unusable_column(X)
            raise
        return contexts if self.n_features else np.zeros((len(contexts), 1))

    def _note_columns(self, X: ArrayLike) -> None:
        self._columns = self._columns or column_names(X)

    def _in_other_units(self, prices: Array) -> bool:
        """One such lot, if learnt, would mislead the policy for good."""
        if np.count_nonzero(prices > self.price_max) < NEARLY_ALL * len(prices):
            return False
        median = np.median(prices)
        far = bool(median > FAR_ABOVE * self.price_max)
        if far or len(prices) >= FEW_PRICES:
            warnings.warn(
                f"nearly all of these prices are above price_max ({self.price_max:g}); their "
                f"median is {median:g}. Are they in another unit, such as cents? "
                + ("These outcomes were left out." if far else "They were learnt as they are."),
                DataWarning,
                stacklevel=3,
            )
        return far

    def _state(self) -> State:
        return {key: getattr(self, f"_{key}") for key in self.stored}

    def _restore(self, state: State) -> None:
        for key in self.stored:
            setattr(self, f"_{key}", state[key])

    def _uniform_prices(self, count: int) -> Array:
        return self._rng.uniform(0, self.price_max, count)
