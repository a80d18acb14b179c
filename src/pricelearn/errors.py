"""The error raised for anything that the user can put right."""


class InputError(ValueError):
    """A file, setting or argument is unusable. The message names it and says why."""
