"""The error and the warning for anything that the user can put right."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, setting or argument is unusable. The message names it and says why.

    It is a `ValueError`.

    Examples
    --------
    >>> try:
    ...     pl.make_policy("dnn", n_features=-1, price_max=1)
    ... except pl.InputError as error:
    ...     print(error)
    policy dnn: n_features: Input should be greater than or equal to 0 (got -1)
    """


class TooLargeError(InputError):
    """A policy would need more memory for this many features than it is allowed."""


class DataWarning(UserWarning):
    """Rows were left out, or the data cannot support what is asked of it.

    It is a `UserWarning`, so the usual filters can silence it or make it an error.

    Examples
    --------
    >>> import warnings
    >>> policy = pl.make_policy("dnn", n_features=1, price_max=1, seed=0)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     policy.update([[0.5]], [0.3], [1])  # an offer that it never made
    >>> caught[0].category is pl.DataWarning
    True
    """


def warn(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put the name of what was being read before any error."""
    try:
        yield
    except (InputError, OSError) as error:
        raise InputError(f"{source}: {error}") from None


@contextmanager
def collected(messages: list[str]) -> Iterator[None]:
    """Add each `DataWarning` to `messages`, and do not show it."""
    with warnings.catch_warnings(record=True, action="always", category=DataWarning) as caught:
        yield
    for warning in caught or []:
        if warning.category is DataWarning:
            messages.append(str(warning.message))
        else:
            warnings.showwarning(
                warning.message, warning.category, warning.filename, warning.lineno
            )


@contextmanager
def during(work: str) -> Iterator[None]:
    """Say what was being done when any error came. One from a user's code keeps its type."""
    try:
        yield
    except InputError as error:
        error.args = (f"{work}: {error}",)
        raise
    except Exception as error:
        error.add_note(f"It happened in {work}.")
        raise
