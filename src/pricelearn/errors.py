"""The error and the warning for anything that the user can put right."""

import warnings


class InputError(ValueError):
    """A file, setting or argument is unusable. The message names it and says why."""


class DataWarning(UserWarning):
    """Rows were left out, or the data cannot support what is asked of it."""


def warn(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)
