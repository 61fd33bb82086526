"""The one error that a user can cure."""


class InputError(ValueError):
    """A file, setting or argument is wrong. The message names the cause and the cure."""
